using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Extended;

/// <summary>
/// A constraint "A x + b lies in a symmetric cone" in any precision, with its iterate: a slack s, which need not equal
/// A x + b, and a multiplier y. A Newton step is ds = A dx + (A x + b - s) and dy = target - W ds.
/// </summary>
internal abstract class RealCone<T>
    where T : struct, IReal<T>
{
    public T[] Slack { get; set; } = [];

    public T[] Multiplier { get; set; } = [];

    /// <summary>s'y over the barrier parameter, on the central path.</summary>
    public abstract int Degree { get; }

    /// <summary>The largest magnitude in A.</summary>
    public abstract double LargestCoefficient { get; }

    /// <summary>A x, or A x + b.</summary>
    public abstract T[] Evaluate(T[] x, bool withConstant);

    /// <summary>result += A' y.</summary>
    public abstract void AddAdjoint(T[] y, T[] result);

    /// <summary>Finds W for the iterate. False if rounding has taken that out of the cone.</summary>
    public abstract bool TryScale();

    /// <summary>matrix += A' W A.</summary>
    public abstract void AddHessian(RealCholesky<T> matrix);

    /// <summary>W ds.</summary>
    public abstract T[] Weigh(T[] ds);

    /// <summary>The target that leads to the central point of parameter mu, after a predictor's steps.</summary>
    public abstract T[] Target(T mu, T[] ds, T[] dy);

    /// <summary>
    /// The least eigenvalues of the steps relative to the iterate; at -1, a step ends on the boundary.
    /// </summary>
    public abstract (double Slack, double Multiplier) LeastRates(T[] ds, T[] dy);

    /// <summary>Sets the iterate to the central pair with s - ratio y = difference and parameter mu.</summary>
    public abstract void Center(T[] difference, double ratio, double mu);

    public abstract T[] MultiplierIn(PointData point);

    public abstract void WriteMultiplier(RealPoint<T> point);

    /// <summary>The s with s - ratio y = difference and s y = mu, for numbers.</summary>
    protected static double CentralSlack(double difference, double ratio, double mu)
    {
        var root = Math.Sqrt((difference * difference) + (4 * ratio * mu));
        return difference > 0 ? (difference + root) / 2 : 2 * ratio * mu / (root - difference);
    }
}
