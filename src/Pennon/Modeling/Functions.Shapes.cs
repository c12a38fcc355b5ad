using System.Runtime.CompilerServices;
using Pennon.Modeling;

// The first argument tells the overloads apart.
#pragma warning disable RS0026

namespace Pennon;

// Joining, reshaping, and operations along an axis.
public static partial class Functions
{
    /// <summary>
    /// A matrix from rows of matrices, vectors and scalars, as in <c>Blocks([X, x], [x, 1])</c>. A vector is a column
    /// or a row, whichever fits, and 0 is a block of zeros of any shape.
    /// </summary>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Blocks(params BlockEntry[][] rows) =>
        BlockLayout.Assemble(Array.ConvertAll(Guard.NotNull(rows), ValuesOf));

    /// <summary>Matrices side by side. A vector is a column.</summary>
    public static MatrixExpression HStack(params BlockEntry[] parts) =>
        BlockLayout.Assemble([[.. ValuesOf(parts).Select(
            part => part is VectorExpression vector ? BlockLayout.AsColumn(vector) : part)]]);

    /// <summary>Matrices one below another. A vector is a row.</summary>
    public static MatrixExpression VStack(params BlockEntry[] parts) =>
        BlockLayout.Assemble(Array.ConvertAll<object?, object?[]>(
            ValuesOf(parts), part => [part is VectorExpression vector ? BlockLayout.AsRow(vector) : part]));

    /// <summary>One vector of all the entries of the parts. A matrix gives one row after another.</summary>
    public static VectorExpression Concat(params BlockEntry[] parts) => new([.. ValuesOf(parts).SelectMany(
        (part, k) => part switch
        {
            Expression scalar => [scalar],
            VectorExpression vector => vector.Entries,
            MatrixExpression matrix => matrix.Flatten().Entries,
            _ => throw Guard.Mistake($"Part {k} of {nameof(Concat)} is null."),
        })]);

    /// <summary>The matrix that has these entries, one row after another. It undoes <c>Flatten</c>.</summary>
    public static MatrixExpression Reshape(VectorExpression x, int rowCount, int columnCount) =>
        Reshape(BlockLayout.AsRow(x), rowCount, columnCount);

    /// <summary>The matrix of another shape that has the same entries, one row after another.</summary>
    public static MatrixExpression Reshape(MatrixExpression x, int rowCount, int columnCount)
    {
        var size = (long)Guard.NotNull(x).RowCount * x.ColumnCount;
        if (rowCount < 0 || columnCount < 0 || (long)rowCount * columnCount != size)
            throw Guard.Mistake($"{nameof(Reshape)} cannot make a {rowCount}x{columnCount} matrix of {size} entries.");
        var (entries, moved) = (x.Entries, new MatrixEntriesBuilder(x.Entries.Count));
        for (var k = 0; k < entries.Count; k++)
        {
            var (row, column) = Math.DivRem(((long)entries.Row(k) * x.ColumnCount) + entries.Column(k), columnCount);
            moved.Add((int)row, (int)column, entries.Weights[k], entries.Terms[k]);
        }

        return new(rowCount, columnCount, moved);
    }

    /// <summary>The Kronecker product, whose block [i, j] is left[i, j] times right.</summary>
    public static MatrixExpression Kronecker(MatrixExpression left, MatrixExpression right)
    {
        var (a, b) = (Guard.NotNull(left).Entries, Guard.NotNull(right).Entries);
        var (height, width) = ((long)left.RowCount * right.RowCount, (long)left.ColumnCount * right.ColumnCount);
        if (Math.Max(Math.Max(height, width), (long)a.Count * b.Count) > Array.MaxLength)
            throw Guard.Mistake($"The Kronecker product of {left} and {right} is too large to hold.");
        var product = new MatrixEntriesBuilder(a.Count * b.Count);
        for (var p = 0; p < a.Count; p++)
        {
            var (top, first) = (a.Row(p) * right.RowCount, a.Column(p) * right.ColumnCount);
            for (var q = 0; q < b.Count; q++)
                product.Add(top + b.Row(q), first + b.Column(q), a.Weights[p] * b.Weights[q], a.Terms[p] * b.Terms[q]);
        }

        return new((int)height, (int)width, product);
    }

    /// <summary>The sums along an axis: 0 gives one for each column, and 1 one for each row.</summary>
    public static VectorExpression Sum(MatrixExpression matrix, int axis)
    {
        var lines = IsDownwards(matrix, axis) ? matrix.Transpose() : matrix;
        return lines * new VectorExpression([.. Enumerable.Repeat(Algebra.One, lines.ColumnCount)]);
    }

    /// <summary>The differences x[i + 1] - x[i], or for a higher order the differences of those.</summary>
    public static VectorExpression Diff(VectorExpression x, int order = 1)
    {
        RequireDifferences(Guard.NotNull(x).Count, order);
        for (var k = 0; k < order; k++)
            x = x[1..] - x[..^1];
        return x;
    }

    /// <summary>The differences between neighbouring rows for axis 0, or between columns for axis 1.</summary>
    public static MatrixExpression Diff(MatrixExpression x, int order = 1, int axis = 0)
    {
        var isDownwards = IsDownwards(x, axis);
        RequireDifferences(isDownwards ? x.RowCount : x.ColumnCount, order);
        for (var k = 0; k < order; k++)
            x = isDownwards ? x[1.., ..] - x[..^1, ..] : x[.., 1..] - x[.., ..^1];
        return x;
    }

    private static object?[] ValuesOf(BlockEntry[] parts) => Array.ConvertAll(Guard.NotNull(parts), p => p?.Value);

    private static bool IsDownwards(MatrixExpression matrix, int axis)
    {
        Guard.NotNull(matrix);
        return axis is 0 or 1
            ? axis == 0
            : throw Guard.Mistake($"There is no axis {axis}.", "Axis 0 runs down a column, and 1 along a row.");
    }

    private static void RequireDifferences(int count, int order)
    {
        if (order < 0 || order > count)
            throw Guard.Mistake($"{nameof(Diff)} of {count} entries needs an order from 0 to {count}, not {order}.");
    }
}
