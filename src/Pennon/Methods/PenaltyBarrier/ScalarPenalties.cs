using Pennon.Conic;
using Pennon.Newton;

namespace Pennon.Methods.PenaltyBarrier;

/// <summary>The scalar inequalities' part of the augmented Lagrangian.</summary>
/// <param name="rows">The inequalities.</param>
/// <param name="hard">
/// The rows that get the logarithmic branch alone: a nonlinear problem's bounds, outside which its
/// functions may be undefined.
/// </param>
internal sealed class ScalarPenalties(RowRange rows, RowRange hard)
{
    // A multiplier iterate keeps this share of its value, instead of limiting everyone's step.
    private const double KeptShare = 0.05;

    public double Penalty { get; set; }

    public double Value(double[] slack, double[] multiplier)
    {
        var sum = 0.0;
        foreach (var i in rows)
            sum += hard.Contains(i)
                ? -Barrier(multiplier[i]) * Math.Log(slack[i])
                : QuadraticLogarithmic.Value(slack[i], multiplier[i], Penalty);
        return sum;
    }

    public void Implied(double[] slack, double[] multiplier, double[] implied)
    {
        foreach (var i in rows)
            implied[i] = hard.Contains(i)
                ? Barrier(multiplier[i]) / slack[i]
                : QuadraticLogarithmic.Implied(slack[i], multiplier[i], Penalty);
    }

    public void SetWeights(double[] slack, double[] multiplier, double[] iterate, NewtonWeights weights)
    {
        foreach (var i in rows)
            weights.Rows[i] = hard.Contains(i)
                ? iterate[i] / slack[i]
                : QuadraticLogarithmic.Curvature(slack[i], multiplier[i], Penalty, iterate[i]);
    }

    public void RaiseMultipliers(double[] multiplier, double floor)
    {
        var least = QuadraticLogarithmic.MultiplierFor(floor, Penalty);
        foreach (var i in rows)
            multiplier[i] = multiplier[i] > least ? multiplier[i] : least;
    }

    /// <summary>
    /// The largest step up to a limit that crosses no hard bound, and takes no other slack from the logarithmic branch
    /// to a violation of more than the penalty: Newton's model knows nothing of what lies there.
    /// </summary>
    public double StepToBoundary(double[] slack, double[] direction, double limit)
    {
        foreach (var i in rows)
        {
            var room = hard.Contains(i) ? slack[i]
                : QuadraticLogarithmic.IsLogarithmic(slack[i], Penalty) ? slack[i] + Penalty
                : double.PositiveInfinity;
            if (room + (limit * direction[i]) < 0)
                limit = -room / direction[i];
        }

        return limit;
    }

    /// <summary>Keeps the multiplier iterate positive under a step of the given length.</summary>
    public void Clip(double[] iterate, double[] direction, double step)
    {
        foreach (var i in rows)
            direction[i] = Math.Max(direction[i], (KeptShare - 1) * iterate[i] / step);
    }

    private double Barrier(double multiplier) => multiplier * Penalty / 4;
}
