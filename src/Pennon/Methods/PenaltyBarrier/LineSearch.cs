using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.PenaltyBarrier;

/// <summary>
/// Backtracks along a Newton step until the merit function F - y'c + weight |c|²/2 has fallen enough. Here c are the
/// equalities and y their multipliers after the full step, which lets full steps pass near a solution. A step that
/// leaves part of the gradient for later minimises F less that part's product with x.
/// </summary>
internal sealed class LineSearch(AugmentedLagrangian lagrangian, StandardForm form, Linearization linear)
{
    // The share of the way to the barrier's pole that a step may go.
    private const double BarrierFraction = 0.9;

    private const double SufficientDecrease = 1e-4;
    private const double Backtrack = 0.5;
    private const double ShortestStep = 1e-12;

    // Near a solution F changes by less than its rounding error, which is about this share of its terms.
    private const double Noise = 1e-13;

    private const double LeastWeight = 1;

    private readonly double[] _start = new double[form.VariableCount];
    private readonly double[] _gradient = new double[form.VariableCount];
    private readonly double[] _equalityMultipliers = new double[form.Cone.Equalities.Count];
    private double _weight = LeastWeight;

    /// <summary>The decrease of the merit function that the last step's slope promised.</summary>
    public double Decrement { get; private set; }

    /// <summary>The part of the gradient that the step leaves.</summary>
    public double[] KeptResidual { get; } = new double[form.VariableCount];

    /// <summary>Minus the merit function's slope along a step.</summary>
    public double Descent(Direction step, double[] iterate)
    {
        Vectors.Combine(1, iterate.AsSpan(0, _equalityMultipliers.Length), 1, step.Multiplier, _equalityMultipliers);
        return -Slope(step);
    }

    /// <summary>
    /// Moves the Lagrangian's point along the step, and returns the length taken; zero if none would do.
    /// </summary>
    public double Run(Direction step, double[] iterate)
    {
        lagrangian.Columns.AsSpan(0, _start.Length).CopyTo(_start);
        Decrement = Descent(step, iterate);
        var start = Merit();
        var noise = Noise * (Math.Abs(start) + Math.Abs(lagrangian.Objective) + TermSize());
        var length = BarrierFraction * lagrangian.Barrier.Factor.StepToBoundary(step.Slack, 1 / BarrierFraction);
        for (; length > ShortestStep; length *= Backtrack)
        {
            if (lagrangian.TryMove(_start, length, step.X)
                && Merit() <= start - (SufficientDecrease * length * Math.Max(Decrement, 0)) + noise
                && linear.Differentiate(lagrangian.Columns) < 0)
                return length;
        }

        Array.Clear(step.X);
        lagrangian.TryMove(_start, 0, step.X);
        linear.Differentiate(lagrangian.Columns);
        return 0;
    }

    // Raises the weight until the step descends, as it must where the Hessian is only positive along the equalities.
    private double Slope(Direction step)
    {
        _equalityMultipliers.CopyTo(lagrangian.Implied, 0);
        Vectors.Combine(1, linear.Gradient, -1, KeptResidual, _gradient);
        linear.Map.AddAdjoint(-1, lagrangian.Implied, _gradient);
        var slope = Vectors.Dot(_gradient, step.X);
        var squares = -Vectors.Dot(lagrangian.Slack.AsSpan(0, _equalityMultipliers.Length), step.Slack);
        _weight = Math.Max(LeastWeight, _weight / 2);
        if (squares > 0 && slope > 0)
            _weight = Math.Max(_weight, 2 * slope / squares);
        return slope - (_weight * squares);
    }

    private double TermSize()
    {
        var size = 0.0;
        for (var j = 0; j < _start.Length; j++)
            size += Math.Abs(linear.Gradient[j] * _start[j]);
        for (var i = 0; i < form.Cone.RowCount; i++)
            size += Math.Abs(lagrangian.Implied[i] * form.Offset[i]);
        return size;
    }

    private double Squares() => Vectors.Dot(lagrangian.Slack.AsSpan(0, _equalityMultipliers.Length), lagrangian.Slack);

    private double Merit() =>
        lagrangian.Objective + lagrangian.Value() - Vectors.Dot(KeptResidual, lagrangian.Columns)
            - Vectors.Dot(_equalityMultipliers, lagrangian.Slack) + (_weight * Squares() / 2);
}
