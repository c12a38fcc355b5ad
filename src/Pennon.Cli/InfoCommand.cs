using System.Text.Json;

namespace Pennon.Cli;

/// <summary><c>pennon info FILE</c>.</summary>
internal static class InfoCommand
{
    // The longest label and two spaces.
    private const int LabelWidth = 17;

    private static readonly Option Json = new("--json", null, "print one JSON object");

    public static Command Definition => new("info", "Describe a problem, and how it would be solved.", ["FILE"], Run)
    {
        Options = [Json],
        Details = """
            FILE is any file that 'pennon solve' reads. This presolves and plans, but takes no Newton step, so
            it also suits a problem that is too large for this machine.

            Examples:
              pennon info truss.dat-s.gz
              pennon info portfolio.qps --json
            """,
    };

    private static ExitCode Run(Arguments arguments, Terminal terminal)
    {
        var problem = ProblemFile.Read(arguments.Operands[0]);
        SolvePlan? plan = null;
        string? obstacle = null;
        try
        {
            plan = Solver.Plan(problem);
        }
        catch (Exception error)
            when (error is ArgumentException or InsufficientMemoryException or NotFiniteNumberException)
        {
            obstacle = error.Message;
        }

        if (arguments.Has(Json))
            WriteJson(problem, plan, obstacle, terminal.Output);
        else
            WriteText(problem, plan, obstacle, terminal.Output);
        return ExitCode.Success;
    }

    private static void WriteText(Problem problem, SolvePlan? plan, string? obstacle, Channel channel)
    {
        void Row(string label, string text) => channel.WriteLine(label.PadRight(LabelWidth) + text);

        var sizes = new ProblemSizes(problem.Structure);
        var convexity = plan is null ? "" : plan.IsConvex ? ", convex" : ", not known to be convex";
        Row("problem", $"{sizes.Kind} {(problem.IsMaximization ? "maximisation" : "minimisation")}{convexity}");
        foreach (var (label, text) in sizes.Lines())
            Row(label, text);
        channel.WriteLine();
        if (plan is null)
        {
            Row("no plan", obstacle!);
            return;
        }

        foreach (var (k, finding) in plan.Findings.DefaultIfEmpty("nothing to remove").Index())
            Row(k == 0 ? "presolve finds" : "", finding);
        if (plan.Findings.Count > 0)
            Row("and leaves", ProblemSummary.PartsOf(plan.Presolved));
        var matrices = plan.Presolved.SizesOf(ConstraintKind.Semidefinite).Length;
        if (plan.SparseMatrixCount > 0)
            Row("sparse blocks", $"{plan.SparseMatrixCount} of {matrices}");
        var storage = plan.IsMatrixFree ? "matrix-free" : plan.IsNewtonSparse ? "sparse" : "dense";
        var flops = plan.Methods[0] == SolveMethod.LowRank
            ? ""
            : $", {Figures.Error(plan.NewtonFlops)} flops to factorise";
        Row("Newton system", $"{Figures.Count(plan.NewtonUnknowns, "unknown")}, {storage}{flops}");
        Row("method", $"{Vocabulary.NameOf(plan.Methods[0])}, because {plan.Reason}");
        if (plan.Methods.Count > 1)
            Row("if it stalls", string.Join(", then ", plan.Methods.Skip(1).Select(Vocabulary.NameOf)));
        Row("memory",
            $"about {Figures.Bytes(plan.MemoryBytes)}, " +
            (plan.MemoryBytes > plan.AvailableBytes ? "which is more than the " : "of the ") +
            $"{Figures.Bytes(plan.AvailableBytes)} available");
    }

    private static void WriteJson(Problem problem, SolvePlan? plan, string? obstacle, Channel channel)
    {
        using (var json = new Utf8JsonWriter(channel.Stream))
        {
            json.WriteStartObject();
            json.WriteString("sense", problem.IsMaximization ? "max" : "min");
            WriteSizes("problem", problem.Structure, json);
            if (plan is null)
                json.WriteString("no_plan", obstacle);
            else
                WritePlan(plan, json);
            json.WriteEndObject();
        }

        channel.WriteLine();
    }

    private static void WritePlan(SolvePlan plan, Utf8JsonWriter json)
    {
        json.WriteBoolean("convex", plan.IsConvex);
        WriteTexts("findings", plan.Findings, json);
        WriteSizes("presolved", plan.Presolved, json);
        json.WriteNumber("sparse_blocks", plan.SparseMatrixCount);
        json.WriteNumber("newton_unknowns", plan.NewtonUnknowns);
        json.WriteBoolean("newton_sparse", plan.IsNewtonSparse);
        json.WriteBoolean("matrix_free", plan.IsMatrixFree);
        json.WriteNumber("newton_flops", Math.Round(plan.NewtonFlops));
        json.WriteString("method", Vocabulary.NameOf(plan.Methods[0]));
        json.WriteString("reason", plan.Reason);
        WriteTexts("fallbacks", plan.Methods.Skip(1).Select(Vocabulary.NameOf), json);
        json.WriteNumber("memory_bytes", Math.Ceiling(plan.MemoryBytes));
        json.WriteNumber("available_bytes", plan.AvailableBytes);
    }

    private static void WriteSizes(string field, ProblemStructure problem, Utf8JsonWriter json)
    {
        var sizes = new ProblemSizes(problem);
        json.WriteStartObject(field);
        json.WriteString("kind", sizes.Kind);
        json.WriteNumber("variables", problem.VariableCount);
        json.WriteNumber("bounded_variables", problem.BoundedVariableCount);
        json.WriteNumber("equalities", sizes.Equalities);
        json.WriteNumber("inequalities", sizes.Inequalities);
        WriteGroups("cones", sizes.Cones, json);
        WriteGroups("blocks", sizes.Blocks, json);
        json.WriteNumber("nonlinear_functions", problem.NonlinearFunctionCount);
        json.WriteNumber("quadratic_entries", problem.QuadraticEntryCount);
        json.WriteNumber("coefficients", problem.CoefficientCount);
        json.WriteEndObject();
    }

    private static void WriteGroups(string field, SizeGroup[] groups, Utf8JsonWriter json)
    {
        json.WriteStartArray(field);
        foreach (var (size, count) in groups)
        {
            json.WriteStartObject();
            json.WriteNumber("size", size);
            json.WriteNumber("count", count);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteTexts(string field, IEnumerable<string> texts, Utf8JsonWriter json)
    {
        json.WriteStartArray(field);
        foreach (var text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }
}
