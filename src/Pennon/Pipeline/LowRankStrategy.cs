using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>Gives the low-rank method its turn, which comes before the Newton system of any other is planned.</summary>
internal static class LowRankStrategy
{
    /// <param name="incumbent">The answer so far.</param>
    /// <param name="start">The start.</param>
    /// <param name="context">The solve.</param>
    /// <param name="others">Runs the other methods, in its place or after it has stalled.</param>
    public static void Run(Incumbent incumbent, StartingPoint start, SolveContext context, Action others)
    {
        if (LowRankProblem.For(incumbent.Problem, context) is not { } problem)
        {
            others();
            return;
        }

        var isNamed = context.Options.Method == SolveMethod.LowRank;
        if (!isNamed)
            context.Log($"Method: {MethodTable.LowRankName}, because {LowRankProblem.Reason}");
        problem.Attempt(start.Warm, incumbent);
        if (incumbent.IsSettled || context.IsOutOfSteps)
            return;
        incumbent.HasStalled = true;
        try
        {
            (isNamed ? new CertificateSearch(incumbent, start, context).Complete : others)();
        }
        catch (InsufficientMemoryException refusal)
        {
            context.Log($"Nothing else can be tried. {refusal.Message}");
        }
    }

    /// <summary>Answers a question on the side, if the method is named. Returns whether it is.</summary>
    public static bool TryAnswer(ProblemData problem, IClaimChecker checker, SolveContext context)
    {
        var named = context.Options.Method == SolveMethod.LowRank ? LowRankProblem.For(problem, context) : null;
        named?.Attempt(null, checker, isAuxiliary: true);
        return named is not null;
    }
}
