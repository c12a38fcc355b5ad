using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>
/// Solves a model whose large matrix variables have come to hold every entry, so that its variables are only stored in
/// another order than they are listed in.
/// </summary>
internal static class PermutedSolve
{
    public static Solution Run(
        ProblemData problem, SolverOptions options, AnalysisCache cache, IRanks? ranks,
        CancellationToken cancellationToken)
    {
        var listing = problem.Listing!;
        if (options.Start is { } start)
            options = options with { Start = new PrimalDualPoint(ListedPoint.Store(start, problem)) };
        var solution = Solver.Solve(
            new Problem(problem with { Listing = null }), options, cache, ranks, cancellationToken);
        foreach (var culprit in solution.Explanation?.Culprits ?? [])
        {
            if (culprit.Kind == CulpritKind.Variable)
                culprit.Index = culprit.FileIndex = listing.Positions[culprit.Index];
        }

        return new Solution(solution, new PrimalDualPoint(solution.Point.Stored, listing));
    }
}
