using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>The lower triangle of a matrix of expressions that was found to be symmetric.</summary>
internal sealed class SymmetricEntries
{
    private readonly MatrixExpression _matrix;
    private readonly bool _isEmbedding;

    /// <param name="matrix">The matrix.</param>
    /// <param name="use">What needs the symmetry, for messages.</param>
    /// <param name="isEmbedding">The matrix is the real form of a complex one.</param>
    public SymmetricEntries(MatrixExpression matrix, string use, bool isEmbedding = false)
    {
        Require(matrix, use, isEmbedding);
        (_matrix, _isEmbedding) = (matrix, isEmbedding);
        if (Order == 0)
            throw Guard.Mistake($"{use} needs a matrix of order 1 or more, but got an empty one.");
        var entries = matrix.Entries;
        int[] lower = [.. Enumerable.Range(0, entries.Count).Where(k => entries.Row(k) >= entries.Column(k))];
        (Rows, Columns) = (Array.ConvertAll(lower, entries.Row), Array.ConvertAll(lower, entries.Column));
        (Weights, Terms) =
            (Array.ConvertAll(lower, k => entries.Weights[k]), Array.ConvertAll(lower, k => entries.Terms[k]));
    }

    public MatrixExpression Matrix => _matrix;

    public int Order => _matrix.RowCount;

    public int[] Rows { get; }

    public int[] Columns { get; }

    public double[] Weights { get; }

    public Expression[] Terms { get; }

    public override string ToString() => ModelText.Of(_matrix);

    /// <summary>New parameter values can break the symmetry.</summary>
    public void RecheckSymmetry(Label label)
    {
        if (Array.Exists(_matrix.Entries.Terms, term => term.HasParameter))
            Require(_matrix, $"With the present parameter values, {label}", _isEmbedding);
    }

    /// <summary>The matrix's lower triangle, from values that begin with those of its terms.</summary>
    public DenseMatrix LowerTriangle(ReadOnlySpan<double> terms)
    {
        var matrix = new DenseMatrix(Order, Order);
        for (var k = 0; k < Terms.Length; k++)
            matrix[Rows[k], Columns[k]] = Weights[k] * terms[k];
        return matrix;
    }

    public static void Require(MatrixExpression matrix, string use, bool isEmbedding = false)
    {
        Guard.NotNull(matrix).RequireSquare(use);
        if (matrix.Source.DenseRows is { } rows && SymmetryProbe.IsExactlySymmetric(rows))
            return;
        var at = SymmetryProbe.FindAsymmetry(matrix.Entries);
        if (at < 0)
            return;
        var (i, j, n) = (matrix.Entries.Row(at), matrix.Entries.Column(at), matrix.RowCount / 2);
        if (isEmbedding)
        {
            throw Guard.Mistake(
                $"{use} needs a Hermitian matrix, but [{i % n}, {j % n}] is not the conjugate of [{j % n}, {i % n}].",
                "If the Hermitian part is meant, write 0.5 * (M + M.ConjugateTranspose()).");
        }

        throw Guard.Mistake(
            $"{use} needs a symmetric matrix, but entry [{i}, {j}] is {matrix[i, j]} and [{j}, {i}] is {matrix[j, i]}.",
            "If the symmetric part is meant, write 0.5 * (M + M.Transpose()).");
    }
}
