namespace Pennon.Cli;

/// <summary>
/// <c>pennon STUB -AMPL [KEY=VALUE]...</c>, as AMPL, Pyomo and JuMP call a solver. They read the outcome from STUB.sol,
/// and take any exit code but 0 for a crash.
/// </summary>
internal static class AmplCommand
{
    public const string Usage = "STUB -AMPL [KEY=VALUE]...";

    /// <summary>The message is one line, which callers show as it is.</summary>
    private const int CulpritsShown = 5;

    public static string HelpPage => $"""
        Solve STUB.nl and write STUB.sol, for AMPL, Pyomo and JuMP.

        Usage: pennon {Usage}

        Keys, which may also be set in the environment variable {AmplOptions.Variable}:
        {AmplOptions.HelpPage}

        The message in STUB.sol has the status, or the cause of a failure.

        Exit code: 0 whatever the status; 2 for a bad key, or if STUB.sol cannot be written.

        Example:
          pennon diet -AMPL tol=1e-9 outlev=1
        """;

    // AMPL shows the message of the .sol file, so printing it too would show it twice.
    private static string Name => $"Pennon {Program.Version}: ";

    public static ExitCode Run(string stub, string[] words, string? environment, Terminal terminal)
    {
        var hasExtension = stub.EndsWith(".nl", StringComparison.OrdinalIgnoreCase) && !File.Exists(stub + ".nl");
        var (model, target) = hasExtension ? (stub, stub[..^3] + ".sol") : (stub + ".nl", stub + ".sol");
        var writer = new AmplSolutionWriter(model);
        OutputFile.RequireWritable(target);
        try
        {
            var options = AmplOptions.Parse(environment, words);
            var problem = ProblemFile.Read(model);
            var solution = Solve(problem, Path.GetFileName(model), options, terminal.Output);
            writer.Write(problem, solution, Name + MessageFor(solution), target);
        }
        catch (Exception error) when (Program.MessageFor(error) is { } cause)
        {
            writer.WriteRefusal(Name + Figures.Printable(cause), target);

            // Like other AMPL solvers, stop at a bad key. Pyomo shows no message of a failure, but it shows the log.
            if (error is UsageException)
                throw;
            if (error is ProblemFormatException or DllNotFoundException)
                terminal.Error.WriteLine("pennon: " + cause);
        }

        return ExitCode.Success;
    }

    private static Solution Solve(Problem problem, string name, AmplOptions settings, Channel channel)
    {
        var options = settings.Solver;
        if (settings.PrintsLog)
        {
            var log = new IterationLog(channel);
            log.Note(ProblemSummary.Of(problem, name));
            options = options with { Progress = log.Step, Log = log.Note };
        }

        using var interruption = new Interruption();
        var solution = Solver.Solve(problem, options, interruption.Token);
        if (settings.PrintsLog)
            Report.WriteText(problem, solution, channel, afterLog: true);
        return solution;
    }

    private static string MessageFor(Solution solution) =>
        Vocabulary.NameOf(solution.Status).Replace('_', ' ')
        + Report.ExplanationOf(solution).Replace("--max-steps", "max_steps").Replace("--method", "method")
        + (double.IsNaN(solution.Objective) ? "" : "; objective " + Figures.Format(solution.Objective, "G12"))
        + "; " + Figures.Count(solution.NewtonSteps, "Newton step")
        + string.Concat(solution.Notes.Select(note => "; " + Figures.Printable(note)))
        + (solution.Explanation is { } explanation ? ". " + CauseOf(explanation) : "");

    private static string CauseOf(Explanation explanation) =>
        $"{explanation.Summary}: "
        + string.Join("; ", explanation.Culprits.Take(CulpritsShown).Select(item => Figures.Printable(item.ToString())))
        + (explanation.Culprits.Count - CulpritsShown is > 0 and var more ? $"; and {Figures.Whole(more)} more" : "");
}
