using System.Globalization;
using System.Text;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// Writes a solution as JSON. It is done by hand, as loading System.Text.Json slows every small solve.
/// </summary>
internal static class JsonSolutionWriter
{
    /// <summary>Rises only when a field changes its meaning; new fields may come at any time.</summary>
    public const int FormatVersion = 1;

    /// <summary>The version of a file in which a matrix is a factor or a list of entries.</summary>
    public const int CompactVersion = 2;

    /// <summary>Writes each matrix as it is held. Where all are whole, that is the usual file.</summary>
    public static void WriteCompact(Problem problem, Solution solution, TextOutput output)
    {
        var (stored, point) = (problem.Stored, solution.Point.Stored);
        if (solution.Extended is not null
            || (stored.Listing is null && Array.TrueForAll(point.Blocks, block => block is WholeMatrix)))
        {
            Write(problem.Data, solution, output);
            return;
        }

        WriteHead(CompactVersion, solution, output);
        var names = stored.VariableNames;
        if (stored.Listing is { } listing)
        {
            var scalars = CompactMatrices.Scalars(stored);
            double[] Scalars(double[] values) => values.Length == 0 ? [] : Array.ConvertAll(scalars, j => values[j]);
            point = ListedPoint.Store(solution.Point, stored);
            JsonMatrixWriter.WriteVariables(stored, point, output.Write($",\n  \"{CompactMatrices.Variables}\": "));
            point = point with { X = Scalars(point.X), Bounds = Scalars(point.Bounds) };
            names = listing.NameAt is { } nameAt ? Array.ConvertAll(scalars, j => nameAt(listing.Positions[j])) : null;
        }

        WriteNames("variable_names", names, output);
        WriteNames("row_names", stored.RowNames, output);
        WritePoint(stored, point, "", output, isCompact: true);
        output.Write("\n}\n");
    }

    public static void Write(ProblemData problem, Solution solution, TextOutput output)
    {
        var point = solution.Point.Data;
        WriteHead(FormatVersion, solution, output);
        WriteNames("variable_names", problem.VariableNames, output);
        WriteNames("row_names", problem.RowNames, output);
        WritePoint(problem, point, "", output);
        if (solution.Extended?.Remainder.Data is { } remainder)
        {
            var (high, low) = (InFileOrder(problem, point.X), InFileOrder(problem, remainder.X));
            WriteNames("x_extended", [.. high.Select((x, j) => new ExtendedNumber(x, low[j]).ToString())], output);
            WritePoint(problem, remainder, "_remainder", output);
        }

        output.Write("\n}\n");
    }

    /// <summary>Writes the fields that the command's <c>--json</c> shares with the file, without braces.</summary>
    public static void WriteSummary(Solution solution, TextOutput output, string separator)
    {
        TextOutput Field(string name) => output.Write(separator).Write('"').Write(name).Write("\": ");

        var errors = solution.Errors;
        output.Write("\"status\": \"").Write(Vocabulary.NameOf(solution.Status)).Write('"');
        WriteNumber(solution.Objective, Field("objective"));
        WriteNumber(solution.DualObjective, Field("dual_objective"));
        if (solution.Extended is { } extended)
        {
            WriteString(extended.Objective.ToString(), Field("objective_extended"));
            WriteString(extended.DualObjective.ToString(), Field("dual_objective_extended"));
        }

        Field("local").Write(solution.IsLocal ? "true" : "false");
        Field("method").Write('"').Write(Vocabulary.NameOf(solution.Method)).Write('"');
        Field("precision").Write(solution.Precision == Precision.Extended ? "\"extended\"" : "\"standard\"");
        Field("iterations").Write(solution.Iterations);
        Field("newton_steps").Write(solution.NewtonSteps);
        Field("seconds").Write(solution.Elapsed.TotalSeconds);
        WriteArray(
            [
                errors.Stationarity, errors.MultiplierCone, errors.Equality, errors.Inequality, errors.Gap,
                errors.Complementarity,
            ],
            Field("errors"));
        WriteStrings(solution.Notes, Field("notes"));
        if (solution.Explanation is { } explanation)
            WriteExplanation(explanation, solution.Status, Field("explanation"));
    }

    private static void WriteHead(int version, Solution solution, TextOutput output) =>
        WriteSummary(solution, output.Write("{\n  \"format_version\": ").Write(version).Write(",\n  "), ",\n  ");

    private static void WritePoint(
        ProblemData problem, PointData point, string suffix, TextOutput output, bool isCompact = false)
    {
        TextOutput Field(string name) => output.Write(",\n  \"").Write(name).Write(suffix).Write("\": ");

        WriteArray(InFileOrder(problem, point.X), Field("x"));
        if (problem.ComplexVariables is { } complex)
            WriteArray(ComplexVariables.Part(complex.Imaginary, point.X), Field("x_imaginary"));
        if (!point.HasMultipliers)
            return;
        WriteArray(InFileOrder(problem, point.Bounds), Field("bound_multipliers"));
        WriteArray(point.Rows, Field("row_multipliers"));
        WriteArray(point.Cones, Field("cone_multipliers"));
        JsonMatrixWriter.WriteAll(point.Blocks, isCompact, Field("matrix_multipliers"));
    }

    private static void WriteExplanation(Explanation explanation, SolveStatus status, TextOutput output)
    {
        WriteString(explanation.Summary, output.Write("{\"summary\": "));
        if (status == SolveStatus.Infeasible)
            output.Write(", \"irreducible\": ").Write(explanation.IsIrreducible ? "true" : "false");
        output.Write(", \"culprits\": [");
        for (var k = 0; k < explanation.Culprits.Count; k++)
        {
            var culprit = explanation.Culprits[k];
            WriteString(Vocabulary.NameOf(culprit.Kind), output.Write(k > 0 ? ", {" : "{").Write("\"kind\": "));
            WriteString(culprit.Name, output.Write(", \"index\": ").Write(culprit.FileIndex).Write(", \"name\": "));
            if (status == SolveStatus.Unbounded)
                WriteString(culprit.Side == BoundSide.Upper ? "up" : "down", output.Write(", \"direction\": "));
            else if (culprit.Side != BoundSide.None)
                WriteString(Vocabulary.NameOf(culprit.Side), output.Write(", \"side\": "));
            WriteString(culprit.ToString(), output.Write(", \"text\": "));
            output.Write('}');
        }

        output.Write("]}");
    }

    private static double[] InFileOrder(ProblemData problem, double[] values)
    {
        if (problem.ComplexVariables is { } complex)
            return ComplexVariables.Part(complex.Real, values);
        if (problem.FileVariables is not { } variables)
            return values;
        var ordered = new double[variables.Length];
        for (var k = 0; k < ordered.Length; k++)
            ordered[k] = values[variables[k]];
        return ordered;
    }

    public static void WriteNumber(double value, TextOutput output) =>
        _ = double.IsFinite(value) ? output.Write(value) : output.Write("null");

    public static void WriteArray(ReadOnlySpan<double> values, TextOutput output)
    {
        output.Write('[');
        for (var k = 0; k < values.Length; k++)
            WriteNumber(values[k], k > 0 ? output.Write(',').Write(' ') : output);
        output.Write(']');
    }

    private static void WriteNames(string field, string[]? names, TextOutput output)
    {
        if (names is not null)
            WriteStrings(names, output.Write(",\n  \"").Write(field).Write("\": "));
    }

    private static void WriteStrings(IReadOnlyList<string> texts, TextOutput output)
    {
        output.Write('[');
        for (var k = 0; k < texts.Count; k++)
            WriteString(texts[k], k > 0 ? output.Write(',').Write(' ') : output);
        output.Write(']');
    }

    private static void WriteString(string? value, TextOutput output)
    {
        var text = new StringBuilder("\"");
        foreach (var character in value ?? "")
        {
            if (character is < ' ' or '"' or '\\')
                text.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
            else
                text.Append(character);
        }

        output.Write(text.Append('"').ToString());
    }
}
