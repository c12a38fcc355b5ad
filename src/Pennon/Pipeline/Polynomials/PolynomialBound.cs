namespace Pennon;

/// <summary>What a relaxation says of a <see cref="PolynomialProblem"/>.</summary>
public sealed class PolynomialBound
{
    internal PolynomialBound(int order, Solution solution) => (Order, Solution) = (order, solution);

    /// <summary>
    /// No point of the set has a lower objective, within the errors of <see cref="Solution"/>. It is infinity if the
    /// set is proven empty, and minus infinity if this order has no bound or the solve found none.
    /// </summary>
    public double Value => Solution.Status switch
    {
        SolveStatus.Optimal or SolveStatus.NearOptimal => Solution.Objective,
        SolveStatus.Unbounded => double.PositiveInfinity,
        _ => double.NegativeInfinity,
    };

    /// <summary>
    /// Points of the set, by the indeterminates' names, that were checked to attain the bound. If there is one, the
    /// bound is the global minimum.
    /// </summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>> Minimizers { get; internal set; } = [];

    /// <summary>The order of the relaxation.</summary>
    public int Order { get; }

    /// <summary>The solve that maximised the bound.</summary>
    public Solution Solution { get; }
}
