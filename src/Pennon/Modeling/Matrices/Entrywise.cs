namespace Pennon.Modeling;

/// <summary>
/// Scalar functions of each entry. A matrix stays sparse if zero gives zero, and mirror entries that were one
/// expression still are.
/// </summary>
internal static class Entrywise
{
    public static VectorExpression Apply(VectorExpression vector, Func<Expression, Expression> function) =>
        Guard.NotNull(vector).Map(function);

    public static MatrixExpression Apply(MatrixExpression matrix, Func<Expression, Expression> function) =>
        Combine(matrix, "", matrix, (entry, _) => function(entry));

    public static MatrixExpression Combine(
        MatrixExpression left, string use, MatrixExpression right, Func<Expression, Expression, Expression> function)
    {
        Guard.NotNull(left).RequireShapeOf(right, use);
        var (a, b, width) = (left.Entries, right.Entries, left.ColumnCount);
        var keys = ReferenceEquals(a, b) ? a.Keys : [.. a.Keys.Union(b.Keys).Order()];
        var size = (long)left.RowCount * width;
        var atZero = keys.Length < size ? function(Algebra.Zero, Algebra.Zero) : Algebra.Zero;
        if (!ReferenceEquals(atZero, Algebra.Zero))
            keys = [.. Enumerable.Range(0, checked((int)size)).Select(k => MatrixEntries.Key(k / width, k % width))];

        var (values, result) = (new Expression[keys.Length], new MatrixEntriesBuilder(keys.Length));
        for (var k = 0; k < keys.Length; k++)
        {
            var (i, j) = ((int)(keys[k] >> 32), (int)keys[k]);
            var mirror = i > j && IsMirrored(a, i, j) && IsMirrored(b, i, j)
                ? Array.BinarySearch(keys, MatrixEntries.Key(j, i))
                : -1;
            values[k] = mirror >= 0 ? values[mirror] : function(left[i, j], right[i, j]);
            result.Add(i, j, 1, values[k]);
        }

        return new(left.RowCount, width, result);
    }

    public static MatrixExpression Multiply(MatrixExpression left, MatrixExpression right)
    {
        Guard.NotNull(left).RequireShapeOf(right, nameof(Functions.Hadamard));
        var (a, b, product) = (left.Entries, right.Entries, new MatrixEntriesBuilder());
        for (var p = 0; p < a.Count; p++)
        {
            if (b.Find(a.Row(p), a.Column(p)) is var q and >= 0)
                product.Add(a.Row(p), a.Column(p), a.Weights[p] * b.Weights[q], a.Terms[p] * b.Terms[q]);
        }

        return new(left.RowCount, left.ColumnCount, product);
    }

    private static bool IsMirrored(MatrixEntries entries, int i, int j) =>
        (entries.Find(i, j), entries.Find(j, i)) is ( >= 0 and var p, >= 0 and var q)
        && ReferenceEquals(entries.Terms[p], entries.Terms[q]) && entries.Weights[p] == entries.Weights[q];
}
