namespace Pennon.Cli;

/// <summary>
/// The options that set <see cref="SolverOptions"/>. A new one needs only its entry in <see cref="All"/>.
/// </summary>
internal static class SolverFlags
{
    /// <summary>Thirty years; a TimeSpan cannot hold every number that users type for "no limit".</summary>
    private const double LongestSeconds = 1e9;

    public static readonly SolverFlag[] All =
    [
        new("--method", "NAME", "auto (default), pbm, ipm, hsd, dual or lowrank",
            (options, text) => options with { Method = MethodNamed(text) }),
        new("--tol", "NUMBER", "the largest error of an optimal solution (default 1e-7)",
            (options, text) => options with { Tolerance = Arguments.Number(text) }),
        new("--precision", "NAME", "auto (default), standard (doubles alone) or extended (32 digits)",
            (options, text) => options with { Precision = PrecisionNamed(text) }),
        new("--threads", "N", "threads to use (default: one for each processor)",
            (options, text) => options with { Threads = Arguments.Integer(text) }),
        new("--time-limit", "SECONDS", "stop the solve after this long, with the best point",
            (options, text) => options with { TimeLimit = Duration(text) }),
        new("--max-steps", "N", "stop after this many Newton steps (default 1000)",
            (options, text) => options with { MaxNewtonSteps = Arguments.Integer(text) }),
        new("--no-explain", null, "do not look for the constraints or variables to blame",
            (options, _) => options with { Explain = false }),
        new("--newton", "NAME", "how the Newton system is solved: auto (default), factored or matrix-free",
            (options, text) => options with { NewtonSolver = NewtonSolverNamed(text) }),
        new("--blas", "LIBRARY", "use a system BLAS for large matrices: a name, a path, or auto to search",
            (options, text) => options with { SystemBlas = text == "auto" ? "" : text }),
        new("--direction", "NAME", "ipm, hsd: the search direction, auto (default), hkm, nt, aho or gt",
            (options, text) => options with { Direction = DirectionNamed(text) }),
        new("--no-corrector", null, "ipm, hsd: leave out Mehrotra's corrector",
            (options, _) => options with { Corrector = false }),
        new("--project", null, "ipm, hsd: project each step onto the multipliers' equations",
            (options, _) => options with { ProjectFeasibility = true }),
        new("--primal-newton", null, "pbm: take Newton steps in the variables alone",
            (options, _) => options with { PenaltyStep = PenaltyStep.Primal }),
        new("--smooth-cones", null, "pbm: smooth each second-order cone into a scalar constraint",
            (options, _) => options with { SmoothCones = true }),
    ];

    public static SolverOptions Read(Arguments arguments)
    {
        var options = new SolverOptions();
        foreach (var flag in All)
        {
            try
            {
                if (arguments[flag] is { } text)
                    options = flag.Apply(options, text);
            }
            catch (ArgumentException error)
            {
                throw new UsageException($"{flag.Name}: {UsageException.MessageOf(error)}");
            }
        }

        return options;
    }

    private static SolveMethod MethodNamed(string text) => Vocabulary.MethodNamed(text)
        ?? throw new ArgumentException($"'{text}' is not a method. Use auto, pbm, ipm, hsd, dual or lowrank.");

    private static NewtonSolver NewtonSolverNamed(string text) => text.ToLowerInvariant() switch
    {
        "auto" => NewtonSolver.Automatic,
        "factored" => NewtonSolver.Factored,
        "matrix-free" => NewtonSolver.MatrixFree,
        _ => throw new ArgumentException($"'{text}' is not a Newton solver. Use auto, factored or matrix-free."),
    };

    private static Precision PrecisionNamed(string text) => text.ToLowerInvariant() switch
    {
        "auto" => Precision.Automatic,
        "standard" => Precision.Standard,
        "extended" => Precision.Extended,
        _ => throw new ArgumentException($"'{text}' is not a precision. Use auto, standard or extended."),
    };

    private static SearchDirection DirectionNamed(string text) => text.ToLowerInvariant() switch
    {
        "auto" => SearchDirection.Automatic,
        "hkm" => SearchDirection.Hkm,
        "nt" => SearchDirection.Nt,
        "aho" => SearchDirection.Aho,
        "gt" => SearchDirection.Gt,
        _ => throw new ArgumentException($"'{text}' is not a direction. Use auto, hkm, nt, aho or gt."),
    };

    private static TimeSpan Duration(string text) => Arguments.Number(text) is >= 0 and var seconds
        ? TimeSpan.FromSeconds(Math.Min(seconds, LongestSeconds))
        : throw new ArgumentException($"the limit is {text}, but must be zero or more.");
}

/// <summary>An option with its effect. It refuses a value with an ArgumentException.</summary>
internal sealed record SolverFlag(
    string Name, string? Placeholder, string Summary, Func<SolverOptions, string, SolverOptions> Apply)
    : Option(Name, Placeholder, Summary);
