using System.Text.Json;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// Reads the point of a JSON solution. Only <c>x</c> is required, and unknown fields are passed over.
/// </summary>
internal ref partial struct JsonSolutionReader(ProblemData problem, string path, ReadOnlySpan<byte> text)
{
    private readonly ReadOnlySpan<byte> _text = text;
    private readonly string _path = path;
    private Utf8JsonReader _json = new(text, Lenient);

    private static JsonReaderOptions Lenient =>
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private ProblemData Problem { get; } = problem;

    public static PrimalDualPoint Read(Problem problem, string path)
    {
        try
        {
            var text = ReadText(path);
            var data = problem.Stored.Listing is not null && HasMatrixVariables(text) ? problem.Stored : problem.Data;
            return new PrimalDualPoint(new JsonSolutionReader(data, path, text).ReadPoint(), data.Listing);
        }
        catch (JsonException error)
        {
            throw new ProblemFormatException(path, (int)(error.LineNumber ?? -1) + 1, "this is not valid JSON.", error);
        }
    }

    private static bool HasMatrixVariables(ReadOnlySpan<byte> text)
    {
        var json = new Utf8JsonReader(text, Lenient);
        for (json.Read(); json.Read() && json.TokenType == JsonTokenType.PropertyName; json.Skip())
        {
            if (TextInput.Decode(json.ValueSpan) == CompactMatrices.Variables)
                return true;
        }

        return false;
    }

    private static ReadOnlySpan<byte> ReadText(string path)
    {
        ReadOnlySpan<byte> bytes = InputFile.ReadAll(path);
        if (LineReader.WideEncodingOf(bytes) is { } wide)
            bytes = System.Text.Encoding.UTF8.GetBytes(wide.GetString(bytes));
        return bytes is [0xEF, 0xBB, 0xBF, ..] ? bytes[3..] : bytes;
    }

    private PointData ReadPoint()
    {
        var point = PointData.Zero(Problem) with
        {
            Completions = new PointMatrix?[Problem.Listing is null ? 0 : Problem.Blocks.Length],
        };
        bool hasVariables = false, hasMultipliers = false;
        Expect(JsonTokenType.StartObject, "a solution must be a JSON object.");
        while (_json.Read() && _json.TokenType == JsonTokenType.PropertyName)
        {
            var field = TextInput.Decode(_json.ValueSpan);
            hasVariables |= field == "x";
            hasMultipliers |= ReadField(field, point) && field != "x";
        }

        if (!hasVariables)
            throw Error("the field x is missing.");
        if (_json.Read())
            throw Error("the file goes on after the solution.");
        return hasMultipliers ? point : new PointData(point.X, [], [], [], []) { Completions = point.Completions };
    }

    /// <summary>Whether the field was a part of the point.</summary>
    private bool ReadField(string field, PointData point)
    {
        switch (field)
        {
            case "x" or "bound_multipliers":
                ReadByVariable(field, field == "x" ? point.X : point.Bounds);
                return true;
            case "x_imaginary" when Problem.ComplexVariables is { } complex:
                ReadComplexPart(field, complex.Imaginary, point.X);
                return false;
            case "row_multipliers" or "cone_multipliers":
                ReadArray(field, field == "row_multipliers" ? point.Rows : point.Cones);
                return true;
            case "matrix_multipliers":
                ReadMultipliers(field, point.Blocks);
                return true;
            case CompactMatrices.Variables when Problem.Listing is not null:
                ReadMatrixVariables(field, point);
                return false;
            case "format_version":
                Expect(JsonTokenType.Number, "format_version must be a number.");
                if (!_json.TryGetInt32(out var version) || version is < 1 or > JsonSolutionWriter.CompactVersion)
                    throw Error($"this release reads format_version 1 to {JsonSolutionWriter.CompactVersion} only.");
                return false;
            default:
                _json.Skip();
                return false;
        }
    }

    private void ReadComplexPart(string field, SparseMatrix part, double[] values)
    {
        var listed = new double[part.RowCount];
        ReadArray(field, listed);
        ComplexVariables.SetPart(part, listed, values);
    }

    private void ReadByVariable(string field, double[] values)
    {
        if (Problem.ComplexVariables is { } complex)
        {
            ReadComplexPart(field, complex.Real, values);
            return;
        }

        var variables = Problem.Listing is null ? Problem.FileVariables : CompactMatrices.Scalars(Problem);
        var listed = variables is null ? values : new double[variables.Length];
        ReadArray(field, listed);
        for (var k = 0; k < variables?.Length; k++)
            values[variables[k]] = listed[k];
    }

    private void ReadArray(string field, Span<double> values)
    {
        var rule = $"{field} needs an array of {values.Length} finite numbers here, to suit the problem.";
        Expect(JsonTokenType.StartArray, rule);
        ReadNumbers(values, rule);
    }

    private void ReadNumbers(Span<double> values, string rule)
    {
        foreach (ref var value in values)
        {
            Expect(JsonTokenType.Number, rule);
            if (!NumberParser.TryParse(_json.ValueSpan, out value) || !double.IsFinite(value))
                throw Error(rule);
        }

        Expect(JsonTokenType.EndArray, rule);
    }

    private void Expect(JsonTokenType type, string rule)
    {
        if (!_json.Read() || _json.TokenType != type)
            throw Error(rule);
    }

    private readonly ProblemFormatException Error(string cause) =>
        new(_path, _text[..(int)_json.TokenStartIndex].Count((byte)'\n') + 1, cause);
}
