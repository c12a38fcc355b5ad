using System.Text.Json;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

// The matrices: arrays of rows, or objects with a factor or with entries.
internal ref partial struct JsonSolutionReader
{
    private void ReadMultipliers(string field, PointMatrix[] matrices)
    {
        var rule = $"{field} needs {matrices.Length} symmetric matrices of the problem's orders, each an array of rows "
            + "or an object with a factor or entries.";
        Expect(JsonTokenType.StartArray, rule);
        foreach (ref var matrix in matrices.AsSpan())
            matrix = ReadMatrix(field, matrix.Order, rule, out _);
        Expect(JsonTokenType.EndArray, rule);
    }

    private void ReadMatrixVariables(string field, PointData point)
    {
        var rule = $"{field} needs the problem's {Problem.Listing!.Matrices.Length} large matrix variables.";
        Expect(JsonTokenType.StartArray, rule);
        foreach (var listed in Problem.Listing.Matrices)
        {
            var (block, matrix) = (Problem.Blocks[listed.Block], ReadMatrix(field, listed.Order, rule, out var bounds));
            for (var t = 0; t < block.TermCount; t++)
            {
                var (j, (row, column, _)) = (block.Variables[t], block.Entries[t]);
                point.X[j] = PointMatrix.Complete(ref matrix, row, column);
                point.Bounds[j] = bounds?[row, column] ?? 0;
            }

            point.Completions[listed.Block] = matrix;
        }

        Expect(JsonTokenType.EndArray, rule);
    }

    private PointMatrix ReadMatrix(string field, int order, string rule, out PointMatrix? bounds)
    {
        bounds = null;
        if (_json.Read() && _json.TokenType == JsonTokenType.StartArray)
            return ReadWhole(field, order, rule);
        if (_json.TokenType != JsonTokenType.StartObject)
            throw Error(rule);
        (PointMatrix? Factor, SparseMatrix? Entries, string? Others) held = default;
        while (_json.Read() && _json.TokenType == JsonTokenType.PropertyName)
        {
            var name = TextInput.Decode(_json.ValueSpan);
            if (name == CompactMatrices.Factor)
                held.Factor = ReadFactor(order);
            else if (name == CompactMatrices.Entries)
                held.Entries = ReadEntries(name, order);
            else if (name == CompactMatrices.Bounds)
                bounds = new SparseSymmetricMatrix(ReadEntries(name, order));
            else if (name == CompactMatrices.Others && _json.Read() && _json.TokenType == JsonTokenType.String)
                held.Others = TextInput.Decode(_json.ValueSpan);
            else
                _json.Skip();
        }

        return held switch
        {
            ({ } factor, null, _) => factor,
            (null, { } entries, CompactMatrices.Zero) => new SparseSymmetricMatrix(entries),
            (null, { } entries, CompactMatrices.Completion) => PartialMatrix.Of(entries)
                ?? throw Error("entries that are to be completed must form a chordal pattern."),
            _ => throw Error(
                $"a matrix in {field} needs either a factor, or entries with \"others\": \"zero\" or \"completion\"."),
        };
    }

    private DenseMatrix ReadWhole(string field, int order, string rule)
    {
        var matrix = Allocate(order, order, rule);
        for (var j = 0; j < order; j++)
        {
            ReadArray(field, matrix.Column(j));
            for (var i = 0; i < j; i++)
                matrix[i, j] = Symmetry.Holds(matrix[i, j], matrix[j, i]) ? matrix[j, i] : throw Error(rule);
        }

        Expect(JsonTokenType.EndArray, rule);
        return matrix;
    }

    private FactoredMatrix ReadFactor(int order)
    {
        var rule = $"a factor needs {order} rows of one length here, to suit the problem.";
        Expect(JsonTokenType.StartArray, rule);
        var ahead = _json;
        var rank = 0;
        for (ahead.Read(); ahead.Read() && ahead.TokenType == JsonTokenType.Number;)
            rank++;
        var factor = new FactoredMatrix(Allocate(rank, order, rule));
        for (var i = 0; i < order; i++)
            ReadArray("each row of the factor", factor.Row(i));
        Expect(JsonTokenType.EndArray, rule);
        return factor;
    }

    // The diagonal is always on the pattern.
    private SparseMatrix ReadEntries(string field, int order)
    {
        var rule = $"{field} needs triples of a row, a column and a value, with 0 <= column <= row < {order}.";
        var (lower, seen, entry) = (new SparseBuilder(order), new HashSet<long>(), new double[3]);
        for (var i = 0; i < order; i++)
            lower.Add(i, i, 0);
        Expect(JsonTokenType.StartArray, rule);
        while (_json.Read() && _json.TokenType == JsonTokenType.StartArray)
        {
            ReadNumbers(entry, rule);
            var (row, column) = ((int)entry[0], (int)entry[1]);
            if (row != entry[0] || column != entry[1] || column < 0 || column > row || row >= order)
                throw Error(rule);
            if (!seen.Add(((long)row * order) + column))
                throw Error($"{field} gives the entry ({row}, {column}) twice.");
            lower.Add(row, column, entry[2]);
        }

        return _json.TokenType == JsonTokenType.EndArray ? lower.Build(order, order) : throw Error(rule);
    }

    // Each number takes two bytes of the file at least, so a small file cannot ask for much memory.
    private readonly DenseMatrix Allocate(int rows, int columns, string rule)
    {
        if ((long)rows * columns > _text.Length / 2)
            throw Error(rule);
        Limits.RequireMemory(_path, (double)sizeof(double) * rows * columns);
        return new DenseMatrix(rows, columns);
    }
}
