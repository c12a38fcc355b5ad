using System.Text.Json;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// Reads the point of a JSON solution. Only <c>x</c> is required, and unknown fields are passed over.
/// </summary>
internal ref struct JsonSolutionReader(ProblemData problem, string path, ReadOnlySpan<byte> text)
{
    private readonly ReadOnlySpan<byte> _text = text;
    private Utf8JsonReader _json =
        new(text, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });

    public static PointData Read(ProblemData problem, string path)
    {
        try
        {
            return new JsonSolutionReader(problem, path, ReadText(path)).ReadPoint();
        }
        catch (JsonException error)
        {
            throw new ProblemFormatException(path, (int)(error.LineNumber ?? -1) + 1, "this is not valid JSON.", error);
        }
    }

    /// <summary>A zero point, if there is memory for its matrices.</summary>
    public static PointData Allocate(ProblemData problem, string path)
    {
        var bytes = 0.0;
        foreach (var block in problem.Blocks)
            bytes += (double)sizeof(double) * block.Order * block.Order;
        Limits.RequireMemory(path, bytes);
        return PointData.Zero(problem) with
        {
            Blocks = Array.ConvertAll(problem.Blocks, block => (PointMatrix)new DenseMatrix(block.Order, block.Order)),
        };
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
        var point = Allocate(problem, path);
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
        return hasMultipliers ? point : new PointData(point.X, [], [], [], []);
    }

    /// <summary>Whether the field was a part of the point.</summary>
    private bool ReadField(string field, PointData point)
    {
        switch (field)
        {
            case "x" or "bound_multipliers":
                ReadByVariable(field, field == "x" ? point.X : point.Bounds);
                return true;
            case "x_imaginary" when problem.ComplexVariables is { } complex:
                ReadComplexPart(field, complex.Imaginary, point.X);
                return false;
            case "row_multipliers" or "cone_multipliers":
                ReadArray(field, field == "row_multipliers" ? point.Rows : point.Cones);
                return true;
            case "matrix_multipliers":
                ReadMatrices(field, Array.ConvertAll(point.Blocks, block => block.ToWhole()));
                return true;
            case "format_version":
                Expect(JsonTokenType.Number, "format_version must be a number.");
                if (!_json.TryGetInt32(out var version) || version != JsonSolutionWriter.FormatVersion)
                    throw Error($"this release reads format_version {JsonSolutionWriter.FormatVersion} only.");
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
        if (problem.ComplexVariables is { } complex)
        {
            ReadComplexPart(field, complex.Real, values);
            return;
        }

        var variables = problem.FileVariables;
        var listed = variables is null ? values : new double[variables.Length];
        ReadArray(field, listed);
        for (var k = 0; k < variables?.Length; k++)
            values[variables[k]] = listed[k];
    }

    private void ReadArray(string field, Span<double> values)
    {
        var rule = $"{field} needs an array of {values.Length} finite numbers here, to suit the problem.";
        Expect(JsonTokenType.StartArray, rule);
        foreach (ref var value in values)
        {
            Expect(JsonTokenType.Number, rule);
            if (!NumberParser.TryParse(_json.ValueSpan, out value) || !double.IsFinite(value))
                throw Error(rule);
        }

        Expect(JsonTokenType.EndArray, rule);
    }

    private void ReadMatrices(string field, DenseMatrix[] matrices)
    {
        var rule =
            $"{field} needs {matrices.Length} symmetric matrices of the problem's orders, each an array of rows.";
        Expect(JsonTokenType.StartArray, rule);
        foreach (var matrix in matrices)
        {
            Expect(JsonTokenType.StartArray, rule);
            for (var j = 0; j < matrix.Columns; j++)
            {
                ReadArray(field, matrix.Column(j));
                for (var i = 0; i < j; i++)
                    matrix[i, j] = Symmetry.Holds(matrix[i, j], matrix[j, i]) ? matrix[j, i] : throw Error(rule);
            }

            Expect(JsonTokenType.EndArray, rule);
        }

        Expect(JsonTokenType.EndArray, rule);
    }

    private void Expect(JsonTokenType type, string rule)
    {
        if (!_json.Read() || _json.TokenType != type)
            throw Error(rule);
    }

    private readonly ProblemFormatException Error(string cause) =>
        new(path, _text[..(int)_json.TokenStartIndex].Count((byte)'\n') + 1, cause);
}
