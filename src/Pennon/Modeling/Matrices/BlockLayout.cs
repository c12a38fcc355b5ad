namespace Pennon.Modeling;

/// <summary>
/// Puts blocks together. Matrices and scalars fix the heights of their rows and the widths of their columns; vectors
/// and zeros then take the shapes that fit.
/// </summary>
internal sealed class BlockLayout
{
    private readonly object[][] _blocks;
    private readonly int?[] _heights;
    private readonly int?[] _widths;

    private BlockLayout(object[][] blocks) => (_blocks, _heights, _widths) =
        (blocks, new int?[blocks.Length], new int?[blocks.FirstOrDefault()?.Length ?? 0]);

    /// <param name="rows">Rows of scalars, vectors and matrices. The arrays are taken over.</param>
    public static MatrixExpression Assemble(object?[][] rows)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            if (rows[i].Length == 0 || rows[i].Length != rows[0].Length)
            {
                throw Guard.Mistake(
                    $"Row {i} has {rows[i].Length} blocks.", "Give every row the same number, and at least one.");
            }

            if (Array.IndexOf(rows[i], null) is var j and >= 0)
                throw Guard.Mistake($"Block [{i}, {j}] is null.", "Write 0 for a zero block.");
        }

        return new BlockLayout(rows!).Assemble();
    }

    public static MatrixExpression AsRow(VectorExpression vector) => MatrixExpression.Create([vector]);

    public static MatrixExpression AsColumn(VectorExpression vector) =>
        MatrixData.Of(Guard.NotNull(vector).Count, 1, (i, _) => vector.Entries[i]);

    private MatrixExpression Assemble()
    {
        var vectors = new List<(int Row, int Column)>();
        for (var i = 0; i < _heights.Length; i++)
        {
            for (var j = 0; j < _widths.Length; j++)
            {
                if (_blocks[i][j] is MatrixExpression matrix)
                    Place(i, j, matrix);
                else if (_blocks[i][j] is VectorExpression)
                    vectors.Add((i, j));
                else if (!ReferenceEquals(_blocks[i][j], Algebra.Zero))
                    Place(i, j, AsRow([(Expression)_blocks[i][j]]));
            }
        }

        while (vectors.Count > 0)
        {
            // A vector that could lie either way waits for the others. It is then a row only below the diagonal.
            var next = Math.Max(0, vectors.FindIndex(at => (_heights[at.Row] ?? _widths[at.Column]) is not null));
            var (i, j) = vectors[next];
            vectors.RemoveAt(next);
            var vector = (VectorExpression)_blocks[i][j];
            var isRow = _heights[i] is { } height ? height == 1 : _widths[j] is { } width ? width != 1 : i > j;
            Place(i, j, isRow ? AsRow(vector) : AsColumn(vector));
        }

        var (entries, top) = (new MatrixEntriesBuilder(), 0);
        for (var i = 0; i < _heights.Length; top += _heights[i++] ?? 1)
        {
            for (int j = 0, left = 0; j < _widths.Length; left += _widths[j++] ?? 1)
            {
                if (_blocks[i][j] is MatrixExpression block)
                    entries.Add(1, block.Entries, top, left);
            }
        }

        return new(top, _widths.Sum(width => width ?? 1), entries);
    }

    private void Place(int i, int j, MatrixExpression block)
    {
        var (height, width) = (_heights[i] ??= block.RowCount, _widths[j] ??= block.ColumnCount);
        if (block.RowCount != height || block.ColumnCount != width)
        {
            var given = _blocks[i][j] is VectorExpression v ? $"a vector of {v.Count} entries" : _blocks[i][j];
            throw Guard.Mistake(
                $"Block [{i}, {j}] is {given}, but its row and column need {height}x{width}.",
                given is Expression ? "Only 0 fills a larger block; multiply any other scalar by Identity(n)." : "");
        }

        _blocks[i][j] = block;
    }
}
