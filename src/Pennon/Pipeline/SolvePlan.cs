using Pennon.LinearAlgebra;
using Pennon.Pipeline;
using Pennon.Problems;

namespace Pennon;

/// <summary>What a solve would do: its presolve and plan, with no Newton matrix allocated and no step taken.</summary>
public sealed class SolvePlan
{
    private SolvePlan(ProblemStructure presolved) => Presolved = presolved;

    /// <summary>The problem that the method would see.</summary>
    public ProblemStructure Presolved { get; }

    /// <summary>The structure that presolve found and used, in words.</summary>
    public IReadOnlyList<string> Findings { get; private init; } = [];

    /// <summary>Whether the problem is proven convex.</summary>
    public bool IsConvex { get; private init; }

    /// <summary>How many matrix constraints would be factorised as sparse matrices.</summary>
    public int SparseMatrixCount { get; private init; }

    /// <summary>The order of the Newton matrix.</summary>
    public int NewtonUnknowns { get; private init; }

    /// <summary>Whether the Newton matrix would be factorised as a sparse matrix.</summary>
    public bool IsNewtonSparse { get; private init; }

    /// <summary>Whether conjugate gradients would go first.</summary>
    public bool IsMatrixFree { get; private init; }

    /// <summary>The time of one factorisation, in flops of the dense kernel.</summary>
    public double NewtonFlops { get; private init; }

    /// <summary>The first method, then those that would take over if it stalled.</summary>
    public IReadOnlyList<SolveMethod> Methods { get; private init; } = [];

    /// <summary>Why the first method comes first, as the words after "because".</summary>
    public string Reason { get; private init; } = "";

    /// <summary>The first method's working memory, without the runtime and the problem's data.</summary>
    public double MemoryBytes { get; private init; }

    /// <summary>The memory that a solve may use on this machine.</summary>
    public double AvailableBytes { get; } = MemoryBudget.Available;

    internal static SolvePlan Of(ProblemData problem)
    {
        string? obstacle = null;
        var options = new SolverOptions { Log = line => obstacle = line };
        using var workers = new Workers(options.Threads);
        var context = new SolveContext(options, workers, new AnalysisCache(), CancellationToken.None);
        if (new Incumbent(problem, context).HasCrossedBounds())
            throw new ArgumentException(obstacle);
        var partial = problem.Listing is null ? null : new PartialSolve(problem, context);
        problem = partial?.Reduced ?? problem;
        if (LowRankProblem.For(problem, context) is { } lowRank)
            return Of(lowRank, partial);
        var prepared = new PreparedProblem(problem, StartingPoint.Of(problem, null), context);
        var (methods, reason) = MethodChoice.Automatic(prepared);
        return new SolvePlan(new ProblemStructure(prepared.Presolver.Reduced))
        {
            Findings = [.. prepared.Presolver.Findings.Prepend(partial?.Summary).OfType<string>().Distinct()],
            IsConvex = prepared.IsConvex,
            SparseMatrixCount = prepared.Form.Cone.Blocks.Count(block => block.Pattern is not null),
            NewtonUnknowns = prepared.Plan.Unknowns,
            IsNewtonSparse = prepared.Plan.IsSparse,
            IsMatrixFree = prepared.IsMatrixFree,
            NewtonFlops = prepared.Plan.Flops,
            Methods = methods,
            Reason = reason,
            MemoryBytes = MemoryBudget.Needed(prepared, methods[0]),
        };
    }

    // The methods that would take over are planned only if it comes to that.
    private static SolvePlan Of(LowRankProblem problem, PartialSolve? partial) =>
        new(new ProblemStructure(problem.Presolver.Reduced))
        {
            Findings = [.. problem.Presolver.Findings.Prepend(partial?.Summary).OfType<string>().Distinct()],
            IsConvex = true,
            SparseMatrixCount = problem.Presolver.Reduced.Blocks.Length,
            NewtonUnknowns = (int)Math.Min(problem.Unknowns, int.MaxValue),
            IsMatrixFree = true,
            Methods = [SolveMethod.LowRank, SolveMethod.Auto],
            Reason = LowRankProblem.Reason,
            MemoryBytes = problem.Bytes,
        };
}
