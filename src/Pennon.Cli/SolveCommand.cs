using System.Runtime.CompilerServices;

namespace Pennon.Cli;

/// <summary><c>pennon solve FILE...</c>.</summary>
internal static class SolveCommand
{
    private static readonly Option
        Start = new("--start", "SOLUTION", "start from a stored solution"),
        Output = new("--solution", "PATH", "store the solution: .json, or .sol for an SDPA problem"),
        Compact = new("--compact", null, "store a large matrix in a .json solution as its factor or some entries"),
        Page = new("--report", "PATH", "write an HTML page on the convergence, errors, time and structure"),
        Json = new("--json", null, "print the result as one JSON object, and the log to standard error"),
        Quiet = new("--quiet", null, "print no log"),
        Verbose = new("--verbose", null, "on a terminal, print a row for each step in place of the live line");

    public static Command Definition => new("solve", "Solve the problem in each file.", ["FILE"], Run)
    {
        Options = [Start, Output, Compact, Page, Json, Quiet, Verbose, .. SolverFlags.All, Distributed.Flag],
        Repeats = true,
        Details = """
            FILE is SDPA (.dat-s, .dat), MPS (.mps, .qps), CPLEX LP (.lp), SeDuMi (.mat), CBF (.cbf) or AMPL
            (.nl), with or without .gz. Several files give one table, or with --json one object a line. Ctrl-C
            stops the solve and returns the best point so far.

            Exit code: 0 optimal, 1 any other status, 2 bad usage or input.

            Examples:
              pennon solve truss.dat-s.gz
              pennon solve portfolio.qps --tol 1e-9 --solution today.json
              pennon solve portfolio.qps --start today.json --json --quiet
              pennon solve antenna.mat --report antenna.html
              pennon solve problems/*.cbf --time-limit 60
            """,
    };

    public static ExitCode Run(
        Arguments arguments, Terminal terminal, Func<Problem, SolverOptions, CancellationToken, Solution> solve,
        bool writes)
    {
        var (options, name) = (SolverFlags.Read(arguments), Path.GetFileName(arguments.Operands[0]));
        if (arguments.Has(Compact) && ExtensionOf(arguments[Output] ?? "") != ".json")
            throw new UsageException($"{Compact.Name} needs {Output.Name} with a .json file.");
        var problem = ProblemFile.Read(arguments.Operands[0]);
        if (arguments[Start] is { } start)
            options = options with { Start = SolutionFile.Read(problem, start) };
        if (writes && arguments[Output] is { } planned)
            SolutionFile.RequireWritable(problem, planned);
        var record = writes && arguments[Page] is { } page ? BeginRecord(page, name, options) : null;

        using var interruption = new Interruption();
        Solution solution;
        using (BeginLog(arguments, terminal, ProblemSummary.Of(problem, name), ref options))
            solution = solve(problem, record?.Listening(options) ?? options, interruption.Token);
        if (arguments.Has(Json))
            SolutionFile.WriteSummary(solution, terminal.Output.Stream);
        else
            Report.WriteText(problem, solution, terminal.Output, afterLog: !arguments.Has(Quiet));
        if (writes && arguments[Output] is { } compact && arguments.Has(Compact))
            SolutionFile.WriteCompact(problem, solution, compact);
        else if (writes && arguments[Output] is { } path)
            SolutionFile.Write(problem, solution, path);
        record?.WritePage(problem, solution, arguments[Page]!);
        return solution.Status == SolveStatus.Optimal ? ExitCode.Success : ExitCode.NotOptimal;
    }

    private static ExitCode Run(Arguments arguments, Terminal terminal) =>
        arguments.Operands.Count > 1 ? RunBatch(arguments, terminal)
        : arguments.Has(Distributed.Flag) ? Distributed.Run(arguments, terminal)
        : Run(arguments, terminal, Solver.Solve, writes: true);

    private static string ExtensionOf(string path) => Path
        .GetExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path).ToLowerInvariant();

    private static Channel LogChannel(Arguments arguments, Terminal terminal) =>
        arguments.Has(Json) ? terminal.Error : terminal.Output;

    /// <summary>Makes the options feed the log, and returns what must end with the solve.</summary>
    private static ProgressLine? BeginLog(
        Arguments arguments, Terminal terminal, string summary, ref SolverOptions options)
    {
        if (arguments.Has(Quiet))
            return null;
        var channel = LogChannel(arguments, terminal);
        channel.WriteLine(summary);

        // An MPI launcher gives each rank a terminal, even if its own output goes to a file.
        if (!arguments.Has(Verbose) && !arguments.Has(Distributed.Flag) && channel.IsLive)
            return BeginLiveLine(channel, ref options);
        var log = new IterationLog(channel);
        options = options with { Progress = log.Step, Log = log.Note };
        return null;
    }

    // These three stay out of line, so that a plain solve pays nothing for them.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ProgressLine BeginLiveLine(Channel channel, ref SolverOptions options)
    {
        var line = new ProgressLine(channel, options.Tolerance);
        options = options with { Progress = line.Step, Log = line.Note };
        return line;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static SolveRecord BeginRecord(string path, string name, SolverOptions options)
    {
        // No problem or solution file has this extension, so a slip cannot overwrite one.
        if (ExtensionOf(path) is not (".html" or ".htm"))
            throw new UsageException($"{Page.Name}: the report is a web page, but {path} does not end in .html.");
        OutputFile.RequireWritable(path);
        return new SolveRecord(name, options.Tolerance);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ExitCode RunBatch(Arguments arguments, Terminal terminal)
    {
        if (Array.Find([Start, Output, Compact, Page, Verbose, Distributed.Flag], arguments.Has) is { } option)
            throw new UsageException($"{option.Name} suits one FILE, but there are {arguments.Operands.Count}.");
        var channel = LogChannel(arguments, terminal);
        return new Batch(arguments.Operands, SolverFlags.Read(arguments), terminal)
        {
            AsJson = arguments.Has(Json),
            Live = !arguments.Has(Quiet) && channel.IsLive ? channel : null,
        }.Run();
    }
}
