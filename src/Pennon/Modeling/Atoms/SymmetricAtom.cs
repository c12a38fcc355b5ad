using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>A function of a symmetric matrix, whose stored lower entries are its first arguments.</summary>
/// <param name="matrix">The matrix.</param>
/// <param name="slope">The slope in a diagonal entry.</param>
internal abstract class SymmetricAtom(SymmetricEntries matrix, int slope) : Atom
{
    public SymmetricEntries Entries => matrix;

    protected MatrixExpression Matrix => matrix.Matrix;

    protected int Order => matrix.Order;

    public override int Slope(int k, Interval[] a) =>
        k < matrix.Terms.Length && matrix.Rows[k] == matrix.Columns[k] ? slope * Math.Sign(matrix.Weights[k]) : 0;

    /// <summary>The eigenvalues, ascending, and the eigenvectors as columns.</summary>
    protected (double[] Values, DenseMatrix Vectors) Spectrum(ReadOnlySpan<double> a)
    {
        var (values, vectors) = (new double[Order], matrix.LowerTriangle(a));
        using var workers = new Workers();
        SymmetricEigen.Decompose(workers, vectors, values);
        return (values, vectors);
    }
}
