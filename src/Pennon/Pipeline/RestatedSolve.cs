using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>Solves a problem's <see cref="Restatement"/>, from and to points of the problem as it is stated.</summary>
internal static class RestatedSolve
{
    // From so near, Newton's method needs fewer steps than this unless it is at a kink.
    private const int PolishingSteps = 8;

    public static Solution Run(
        ProblemData stated, SolverOptions options, AnalysisCache cache, IRanks? ranks,
        CancellationToken cancellationToken)
    {
        var (restated, complete) = (stated.Restatement!.Problem!, stated.Restatement.Complete!);
        options.Log?.Invoke(FormattableString.Invariant(
            $"Restated exactly, with {restated.VariableCount - stated.VariableCount} more variables"));

        // A point has no multipliers for the further rows, so only its variables are of use.
        if (options.Start is { } start)
            options = options with { Start = new PrimalDualPoint(complete(StartingPoint.Of(stated, start.Data).X)) };
        var solution = Solver.Solve(new Problem(restated), options, cache, ranks, cancellationToken);
        solution = new Solution(solution, new PrimalDualPoint(solution.Point.Data.Head(stated)));
        return solution.Status == SolveStatus.Optimal && restated.Cones.Length > 0
            && options.Method is SolveMethod.Auto or SolveMethod.PenaltyBarrier
            ? Polish(stated with { Restatement = null }, solution, options, ranks, cancellationToken)
            : solution;
    }

    /// <summary>
    /// A cone's multiplier points along the norm's gradient only to the square root of the tolerance. Away from the
    /// kink, a few steps on the stated problem make the point stationary for its own functions.
    /// </summary>
    private static Solution Polish(
        ProblemData stated, Solution solution, SolverOptions options, IRanks? ranks,
        CancellationToken cancellationToken)
    {
        options = options.After(solution) with { Start = solution.Point };
        if (FollowUp.TryPolish(stated, options, PolishingSteps, ranks, cancellationToken) is not { } polished)
            return solution;
        var better = polished.Status == SolveStatus.Optimal
            ? new Solution(polished) { IsLocal = solution.IsLocal }
            : solution;
        return better.WithCostsOf(solution, polished);
    }
}
