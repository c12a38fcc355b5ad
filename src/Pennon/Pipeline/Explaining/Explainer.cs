using System.Runtime.CompilerServices;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>The step after a solve that did not end optimal, which says why.</summary>
internal static class Explainer
{
    // Out of line, so that an optimal solve loads none of this.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Solution Explain(
        ProblemData problem, Solution solution, SolveContext context, CancellationToken cancellationToken)
    {
        var parts = new Parts(problem);
        var explanation = solution.Status switch
        {
            SolveStatus.Infeasible => new ConflictSearch(parts, solution, context, cancellationToken).Run(),
            SolveStatus.Unbounded => Runaways.Of(parts, solution.Point.Stored.X),
            _ => WorstConstraint.Of(parts, solution, context),
        };
        if (explanation is not null && context.Options.Log is { } log)
            log(string.Concat(explanation.ToString().Select(c => char.IsControl(c) ? '?' : c)));
        return new Solution(solution) { Explanation = explanation, Elapsed = context.Elapsed };
    }
}
