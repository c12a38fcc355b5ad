using static System.FormattableString;

namespace Pennon.Modeling;

/// <summary>Writes a model for people. Every list is cut short, so that any model fits a screen or two.</summary>
internal static class ModelText
{
    private const int MostLines = 30;
    private const int MostEntries = 3;

    public static string Of(SymbolTable symbols, List<Constraint> constraints, Expression objective, bool maximize)
    {
        var values = symbols.ParameterValues;
        string[] lines =
        [
            $"{(maximize ? "maximise" : "minimise")} {objective}",
            .. Section("subject to", constraints, constraint => $"{constraint}: {constraint.Formula()}"),
            .. Section("variables", RunsOfEqualBounds(symbols), run => Of(symbols, run)),
            .. Section(
                "parameters",
                [.. Enumerable.Range(0, values.Count)],
                k => Invariant($"{symbols.ParameterNames[k]} = {values[k]:G6}")),
        ];
        return string.Join(Environment.NewLine, lines);
    }

    /// <summary>A comparison as it was written, as far as the row tells.</summary>
    public static string Of(Row row) => row switch
    {
        { Body: BinaryNode { Operation: Operation.Linear, Number: < 0 } difference }
            when (double.IsFinite(row.Lower) ? row.Lower : row.Upper) == 0 && RelationOf(row) is { } relation =>
            $"{difference.Argument(0)} {relation} {-difference.Number * difference.Argument(1)}",
        { Body: UnaryNode { Operation: Operation.Linear, Number: -1 } negative } =>
            Of(new Row(negative.Argument(0), -row.Upper, -row.Lower)),
        _ => Bounded(row.Body.ToString(), row.Lower, row.Upper),
    };

    public static string Of(Row[] rows) =>
        string.Join(", ", rows.Take(MostEntries).Select(Of))
        + (rows.Length is > MostEntries or 0 ? $"{(rows.Length > 0 ? ", ... " : "")}({rows.Length} rows)" : "");

    /// <summary>The name of a matrix, or its entries if they are few, or else its shape.</summary>
    public static string Of(MatrixExpression matrix) =>
        matrix is { Name: null, RowCount: <= MostEntries, ColumnCount: <= MostEntries }
            ? $"[{string.Join(", ", Enumerable.Range(0, matrix.RowCount).Select(matrix.Row))}]"
            : matrix.ToString();

    private static IEnumerable<string> Section<T>(string title, List<T> items, Func<T, string> write) =>
        items.Count == 0 ? [] : items.Take(MostLines).Select(item => "  " + write(item)).Prepend(title)
            .Concat(items.Count > MostLines ? [$"  ... and {items.Count - MostLines} more"] : []);

    private static List<(int First, int Last)> RunsOfEqualBounds(SymbolTable symbols)
    {
        var (runs, names) = (new List<(int First, int Last)>(), symbols.VariableNames);
        for (var j = 0; j < symbols.VariableCount; j++)
        {
            if (j > 0 && symbols.Lower[j] == symbols.Lower[j - 1] && symbols.Upper[j] == symbols.Upper[j - 1]
                && names.RunOf(j) == names.RunOf(j - 1))
                runs[^1] = (runs[^1].First, j);
            else
                runs.Add((j, j));
        }

        return runs;
    }

    private static string Of(SymbolTable symbols, (int First, int Last) run)
    {
        var (first, last) = (symbols.VariableNames[run.First], symbols.VariableNames[run.Last]);
        var names = (run.Last - run.First) switch { 0 => first, 1 => $"{first}, {last}", _ => $"{first}, ..., {last}" };
        return Bounded(names, symbols.Lower[run.First], symbols.Upper[run.First]);
    }

    private static string? RelationOf(Row row) => row.Lower == row.Upper ? "=="
        : double.IsInfinity(row.Lower) ? "<=" : double.IsInfinity(row.Upper) ? ">=" : null;

    // Adding zero turns -0 into 0.
    private static string Bounded(string body, double lower, double upper) =>
        (double.IsFinite(lower), double.IsFinite(upper)) switch
        {
            (false, false) => $"{body} free",
            (false, true) => Invariant($"{body} <= {upper + 0.0:G6}"),
            (true, false) => Invariant($"{body} >= {lower + 0.0:G6}"),
            _ when lower == upper => Invariant($"{body} == {lower + 0.0:G6}"),
            _ => Invariant($"{lower + 0.0:G6} <= {body} <= {upper + 0.0:G6}"),
        };
}
