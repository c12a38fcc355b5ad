using Pennon.Modeling;

namespace Pennon;

public static partial class Functions
{
    /// <summary>The identity matrix.</summary>
    public static MatrixExpression Identity(int order)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        return Diagonal([.. Enumerable.Repeat(Algebra.One, order)]);
    }

    /// <summary>The matrix with the given diagonal.</summary>
    public static MatrixExpression Diagonal(VectorExpression diagonal) =>
        MatrixExpression.Sparse(
            Guard.NotNull(diagonal).Count, diagonal.Count, diagonal.Select((entry, i) => (i, i, entry)));

    /// <summary>The outer product, left times the transpose of right.</summary>
    public static MatrixExpression Outer(VectorExpression left, VectorExpression right) =>
        MatrixExpression.Create([left]).Transpose() * MatrixExpression.Create([right]);

    /// <summary>V D V', where D has the given diagonal.</summary>
    public static MatrixExpression LowRank(MatrixExpression v, VectorExpression diagonal) =>
        v * Diagonal(diagonal) * v.Transpose();

    /// <summary>A matrix from rows of blocks, as in <c>Blocks([A, B], [B.Transpose(), C])</c>.</summary>
    public static MatrixExpression Blocks(params ReadOnlySpan<MatrixExpression[]> rows) =>
        BlockLayout.Assemble(Array.ConvertAll<MatrixExpression[], object?[]>(
            rows.ToArray(), row => [.. Guard.NotNull(row)]));

    /// <summary>A complex matrix from rows of blocks.</summary>
    public static ComplexMatrixExpression Blocks(params ReadOnlySpan<ComplexMatrixExpression[]> rows)
    {
        var all = rows.ToArray();
        MatrixExpression Part(Converter<ComplexMatrixExpression, MatrixExpression> part) =>
            Blocks(Array.ConvertAll(all, row => Array.ConvertAll(row, block => part(Guard.NotNull(block)))));
        return new(Part(block => block.Real), Part(block => block.Imaginary));
    }

    /// <summary>The sum of all entries.</summary>
    public static Expression Sum(MatrixExpression matrix) =>
        Algebra.Sum(Guard.NotNull(matrix).Entries.Terms, matrix.Entries.Weights);

    /// <summary>The sum of the squares of all entries: the square of the Frobenius norm.</summary>
    public static Expression SumSquares(MatrixExpression matrix) => Dot(matrix, matrix);

    /// <summary>The sum of the diagonal. The trace of a product costs no more than <c>Dot</c>.</summary>
    public static Expression Trace(MatrixExpression matrix)
    {
        Guard.NotNull(matrix).RequireSquare(nameof(Trace));
        return matrix.Source.Factors is var (left, right)
            ? MatrixSource.Inner(left, right, transposed: true)
            : Sum(matrix.Diagonal());
    }

    /// <summary>The inner product tr(left' right).</summary>
    public static Expression Dot(MatrixExpression left, MatrixExpression right)
    {
        Guard.NotNull(left).RequireShapeOf(right, nameof(Dot));
        return MatrixSource.Inner(left.Source, right.Source, transposed: false);
    }

    /// <summary>
    /// The real inner product Re tr(left* right). For Hermitian matrices it is the trace of their product.
    /// </summary>
    public static Expression Dot(ComplexMatrixExpression left, ComplexMatrixExpression right) =>
        Dot(Guard.NotNull(left).Real, Guard.NotNull(right).Real) + Dot(left.Imaginary, right.Imaginary);
}
