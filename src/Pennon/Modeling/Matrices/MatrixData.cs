using CSparse.Storage;
using MathNet.Numerics.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>Converts between matrices of numbers and matrices of expressions.</summary>
internal static class MatrixData
{
    // A result with more entries than this, most of them zero, is returned as a sparse matrix.
    private const long DenseEntries = 1 << 20;

    // With fewer entries than one in so many, sparse storage saves more than half the memory.
    private const int SparseRatio = 4;

    public static MatrixExpression From(Matrix<double> matrix)
    {
        if (matrix.Storage.IsDense)
            return From(matrix.RowCount, matrix.ColumnCount, matrix.At);
        var entries = new MatrixEntriesBuilder();
        foreach (var (row, column, value) in matrix.EnumerateIndexed(Zeros.AllowSkip))
            entries.Add(row, column, value, Algebra.One);
        return new(matrix.RowCount, matrix.ColumnCount, entries);
    }

    public static MatrixExpression From(CompressedColumnStorage<double> matrix)
    {
        var entries = new MatrixEntriesBuilder(matrix.NonZerosCount);
        for (var j = 0; j < matrix.ColumnCount; j++)
        {
            for (var p = matrix.ColumnPointers[j]; p < matrix.ColumnPointers[j + 1]; p++)
                entries.Add(matrix.RowIndices[p], j, matrix.Values[p], Algebra.One);
        }

        return new(matrix.RowCount, matrix.ColumnCount, entries);
    }

    public static MatrixExpression From(int rowCount, int columnCount, Func<int, int, double> valueAt) =>
        DenseRowsOf(rowCount, columnCount, valueAt) is { } rows
            ? new(rowCount, columnCount, new MatrixSource(rows))
            : Fill(rowCount, columnCount, (entries, i, j) => entries.Add(i, j, valueAt(i, j), Algebra.One));

    public static MatrixEntries EntriesOf(double[][] rows)
    {
        var entries = new MatrixEntriesBuilder(rows.Sum(row => row.Length - row.AsSpan().Count(0.0)));
        for (var i = 0; i < rows.Length; i++)
        {
            for (var j = 0; j < rows[i].Length; j++)
                entries.Add(i, j, rows[i][j], Algebra.One);
        }

        return entries.Build();
    }

    public static MatrixExpression Of(int rowCount, int columnCount, Func<int, int, Expression> entryAt) =>
        Fill(rowCount, columnCount, (entries, i, j) => entries.Add(i, j, 1, entryAt(i, j) ?? throw Guard.Mistake(
            $"Entry [{i}, {j}] of a matrix is null. Write 0 for a zero entry.")));

    public static Matrix<double> ValueOf(MatrixExpression matrix, Func<Expression, double> valueOf)
    {
        var (entries, size) = (matrix.Entries, (long)matrix.RowCount * matrix.ColumnCount);
        var values = Enumerable.Range(0, entries.Count)
            .Select(k => (entries.Row(k), entries.Column(k), entries.Weights[k] * valueOf(entries.Terms[k])));
        return size > DenseEntries && entries.Count < size / SparseRatio
            ? Matrix<double>.Build.SparseOfIndexed(matrix.RowCount, matrix.ColumnCount, values)
            : Matrix<double>.Build.DenseOfIndexed(matrix.RowCount, matrix.ColumnCount, values);
    }

    /// <summary>Null once the rows so far are sparse, or at a number that the entries' builder will refuse.</summary>
    private static double[][]? DenseRowsOf(int rowCount, int columnCount, Func<int, int, double> valueAt)
    {
        var (rows, nonzeros) = (new double[rowCount][], 0L);
        for (var i = 0; i < rowCount; i++)
        {
            var row = rows[i] = new double[columnCount];
            for (var j = 0; j < row.Length; j++)
            {
                if (!double.IsFinite(row[j] = valueAt(i, j)))
                    return null;
                nonzeros += row[j] == 0 ? 0 : 1;
            }

            if (SparseRatio * nonzeros < (long)i * columnCount)
                return null;
        }

        return rows;
    }

    private static MatrixExpression Fill(int rowCount, int columnCount, Action<MatrixEntriesBuilder, int, int> add)
    {
        var entries = new MatrixEntriesBuilder();
        for (var i = 0; i < rowCount; i++)
        {
            for (var j = 0; j < columnCount; j++)
                add(entries, i, j);
        }

        return new(rowCount, columnCount, entries);
    }
}
