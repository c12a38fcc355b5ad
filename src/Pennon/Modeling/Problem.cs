using Pennon.Modeling;
using Pennon.Problems;

namespace Pennon;

/// <summary>An optimisation problem, ready to solve. It is immutable, so concurrent solves may share one.</summary>
public sealed partial class Problem
{
    internal Problem(ProblemData data) => Stored = data;

    /// <summary>The number of scalar variables.</summary>
    public int VariableCount => Stored.Listing?.Count ?? Stored.VariableCount;

    /// <summary>Whether the objective is maximised.</summary>
    public bool IsMaximization => Stored.Maximize;

    /// <summary>The problem's sizes and sparsity.</summary>
    public ProblemStructure Structure => new(Stored);

    /// <summary>The data as they are held, where a large matrix variable is one partial block.</summary>
    internal ProblemData Stored { get; }

    /// <summary>The data with a variable for every entry of a matrix variable, worked out on request.</summary>
    internal ProblemData Data => field ??= Stored.Listing?.Expand(Stored) ?? Stored;

    /// <summary>A sentence on the expression that breaks the proof of convexity; null if it is proven.</summary>
    public string? WhyNotConvex() =>
        Stored.Objection ?? (Objections.HasConvexQuadratic(Stored) ? null : Objections.ToObjective(IsMaximization));

    /// <summary>A variable's name in the file or the model, or else x1, x2 and so on.</summary>
    /// <param name="index">Its position in <see cref="PrimalDualPoint.X"/>.</param>
    public string VariableName(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, VariableCount);
        return Stored.Listing?.NameAt?.Invoke(index) ?? Stored.VariableName(index);
    }

    /// <summary>A row's name in the file or the model, or else its position, from 1.</summary>
    /// <param name="index">Its position in <see cref="PrimalDualPoint.RowMultipliers"/>.</param>
    public string RowName(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Stored.Rows.RowCount);
        return Stored.RowName(index);
    }
}
