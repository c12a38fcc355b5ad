using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.Nonlinear;

/// <summary>
/// The terms of the merit that keep a barrier from driving the point away where it could grow for nothing. They vanish
/// with the barrier's weight μ.
/// </summary>
internal sealed class Tether(StandardForm form, Linearization linear, ISlackPenalty penalty)
{
    // A scalar slack pays this share of μ for each multiple of its first size (Wächter and Biegler, 3.7).
    private const double SlackPrice = 1e-5;

    private readonly double[] _prices = form.Cone.NewMultiplier();
    private double[] _centre = [];

    /// <summary>D in the term (x - centre)' D (x - centre) / 2; null if there is no such term.</summary>
    public double[]? Proximity { get; private set; }

    /// <summary>Takes the present slacks as the units in which their growth is charged.</summary>
    public void PriceSlacks()
    {
        foreach (var i in form.Cone.Inequalities)
            _prices[i] = SlackPrice / Math.Max(1, penalty.Slack[i]);
    }

    /// <summary>
    /// Charges a weight for each squared relative move from a centre. The variables before a first one go free, and so
    /// do those of affine blocks, whose barrier is their natural measure.
    /// </summary>
    public void Anchor(ReadOnlySpan<double> centre, double weight, int first = 0)
    {
        (_centre, Proximity) = (centre.ToArray(), Proximity ?? new double[centre.Length]);
        for (var j = first; j < centre.Length; j++)
            Proximity[j] = weight / (1 + (centre[j] * centre[j]));
        foreach (var block in form.Map.Blocks)
        {
            foreach (var j in block.IsAffine(centre.Length) ? block.Variables : [])
                Proximity[j] = 0;
        }
    }

    /// <summary>(x - centre)' D (x - centre).</summary>
    public double SquaredDistance(double[] x)
    {
        var sum = 0.0;
        for (var j = 0; j < Proximity?.Length; j++)
            sum += Proximity[j] * (x[j] - _centre[j]) * (x[j] - _centre[j]);
        return sum;
    }

    public double Value(double[] x) => Price(penalty.Slack) + (SquaredDistance(x) / 2);

    public double Slope(double[] x, Direction step)
    {
        var slope = Price(step.Slack);
        for (var j = 0; j < Proximity?.Length; j++)
            slope += Proximity[j] * (x[j] - _centre[j]) * step.X[j];
        return slope;
    }

    public void SubtractGradient(double[] x, double[] target)
    {
        linear.Map.Rows.AddTransposeProduct(-penalty.BarrierWeight, _prices, target);
        for (var j = 0; j < Proximity?.Length; j++)
            target[j] -= Proximity[j] * (x[j] - _centre[j]);
    }

    private double Price(double[] slack) =>
        penalty.BarrierWeight * Vectors.Dot(form.Cone.Scalars.Of(slack), _prices);
}
