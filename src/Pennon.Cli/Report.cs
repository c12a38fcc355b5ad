namespace Pennon.Cli;

/// <summary>The outcome of a solve, for a person.</summary>
internal static class Report
{
    // A longer list would push the result off the screen.
    private const int CulpritsShown = 20;

    // The longest label and two spaces.
    private const int LabelWidth = 16;

    public static void WriteText(Problem problem, Solution solution, Channel channel, bool afterLog)
    {
        void Row(string label, string text) => channel.WriteLine(label + Figures.Padding(label, LabelWidth) + text);

        if (afterLog)
            channel.WriteLine();
        Row("status", Vocabulary.NameOf(solution.Status) + ExplanationOf(solution));
        if (!double.IsNaN(solution.Objective))
            Row("objective", solution.Extended?.Objective.ToString() ?? Figures.Format(solution.Objective, "G12"));
        if (!double.IsNaN(solution.DualObjective))
        {
            Row("dual objective",
                solution.Extended?.DualObjective.ToString() ?? Figures.Format(solution.DualObjective, "G12"));
        }

        var errors = new List<string>();
        foreach (var error in ErrorsOf(solution))
            errors.Add(Figures.Error(error));
        Row("errors", string.Join("  ", errors));
        Row("method", string.Join(
            ", ",
            Vocabulary.NameOf(solution.Method) + (solution.Precision == Precision.Extended ? " in double-double" : ""),
            Figures.Count(solution.Iterations, "iteration"),
            Figures.Count(solution.NewtonSteps, "Newton step"), Figures.Fixed(solution.Elapsed.TotalSeconds) + " s"));
        for (var k = 0; k < solution.Notes.Count; k++)
            Row("note", Figures.Printable(solution.Notes[k]));
        if (solution.IsLocal && problem.WhyNotConvex() is { } objection)
            Row("note", Figures.Printable(objection));
        if (solution.Explanation is { } explanation)
            WriteExplanation(explanation, channel);
    }

    /// <summary>The six errors, in DIMACS order.</summary>
    public static double[] ErrorsOf(Solution solution)
    {
        var (stationarity, multiplierCone, equality, inequality, gap, complementarity) = solution.Errors;
        return [stationarity, multiplierCone, equality, inequality, gap, complementarity];
    }

    public static string ExplanationOf(Solution solution) => solution.Status switch
    {
        SolveStatus.Optimal => solution.IsLocal ? " (a local solution: the problem is not known to be convex)" : "",
        SolveStatus.NearOptimal => " (stalled short of the tolerance, with every error within 1e-3" +
            (solution.IsLocal ? "; a local solution)" : ")"),
        SolveStatus.Infeasible => solution.IsLocal
            ? " (locally: no point nearby violates the constraints less; another start may do better)"
            : " (no point meets the constraints)",
        SolveStatus.Unbounded => " (the objective improves without end)",
        SolveStatus.IterationLimit => " (the best point so far; --max-steps raises the limit)",
        SolveStatus.NumericalFailure => " (stalled far from a solution; another --method may do better)",
        _ => " (the best point so far)",
    };

    private static void WriteExplanation(Explanation explanation, Channel channel)
    {
        channel.WriteLine();
        channel.WriteLine(explanation.Summary + ":");
        foreach (var culprit in explanation.Culprits.Take(CulpritsShown))
            channel.WriteLine($"  {Vocabulary.NameOf(culprit.Kind),-14}{Figures.Printable(culprit.ToString())}");
        if (explanation.Culprits.Count - CulpritsShown is var more and > 0)
            channel.WriteLine($"  and {Figures.Whole(more)} more, which --json lists");
    }
}
