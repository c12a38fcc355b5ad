using MathNet.Numerics.LinearAlgebra;
using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>
/// A symmetric matrix at a point, in one of four forms: <see cref="WholeMatrix"/>, <see cref="FactoredMatrix"/>,
/// <see cref="PartialMatrix"/> or <see cref="SparseSymmetricMatrix"/>. Only the first takes memory in the square of
/// its order, and each proves by itself how nearly semidefinite it is.
/// </summary>
internal abstract class PointMatrix
{
    public abstract int Order { get; }

    /// <summary>Whether every number that it holds is finite.</summary>
    public abstract bool IsFinite { get; }

    public abstract double this[int row, int column] { get; }

    public static implicit operator PointMatrix(DenseMatrix matrix) => new WholeMatrix(matrix);

    public static PointMatrix Zero(int order) => new FactoredMatrix(new DenseMatrix(0, order));

    /// <summary>An entry. If only the matrix's completion has it, that takes the matrix's place.</summary>
    public static double Complete(ref PointMatrix matrix, int row, int column)
    {
        if (matrix is PartialMatrix && double.IsNaN(matrix[row, column]))
            matrix = matrix.ToWhole();
        return matrix[row, column];
    }

    /// <summary>The trace inner product with a sparse symmetric matrix.</summary>
    public virtual double Inner(ReadOnlySpan<MatrixEntry> entries)
    {
        var sum = 0.0;
        foreach (var (row, column, value) in entries)
            sum += (row == column ? value : 2 * value) * this[row, column];
        return sum;
    }

    /// <summary>The matrix in a form that has every entry.</summary>
    public virtual PointMatrix Completed() => this;

    /// <summary>Both triangles, to be read only: they may be the matrix's own storage.</summary>
    public abstract DenseMatrix ToWhole();

    /// <summary>A copy of the whole matrix, for the user.</summary>
    /// <exception cref="InsufficientMemoryException">No array can hold it.</exception>
    public Matrix<double> ToMatrix()
    {
        var whole = (long)Order * Order <= Array.MaxLength ? ToWhole() : throw new InsufficientMemoryException(
            $"A matrix of order {Order} is too large to hold whole. Read its entries or its factor.");
        return Matrix<double>.Build.Dense(Order, Order, (i, j) => whole[i, j]);
    }

    /// <summary>A new matrix, scale D M D, for a positive scale and the diagonal D, which is I if null.</summary>
    public abstract PointMatrix Scaled(double scale, double[]? diagonal = null);

    /// <summary>Minus the smallest eigenvalue, or zero.</summary>
    /// <param name="work">The threads and the storage to use.</param>
    /// <param name="expected">A guess at an upper bound; it only saves time.</param>
    /// <param name="sizes">
    /// If given, row and column i are first divided by the root of size i. A row of size zero must itself be zero.
    /// </param>
    public abstract double Violation(MatrixWork work, double expected, double[]? sizes = null);

    /// <summary>An upper bound on the violation where the violation itself would take long; otherwise null.</summary>
    public virtual double? HurriedViolation(MatrixWork work) => null;
}
