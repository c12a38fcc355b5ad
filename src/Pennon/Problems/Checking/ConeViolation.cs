using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>How far a matrix is from semidefinite: minus its smallest eigenvalue, or zero.</summary>
internal static class ConeViolation
{
    /// <summary>A violation that is found from a shift may be too large by this share of the shift.</summary>
    public const double Uncertainty = 0.01;

    // Above this order, a few Cholesky factorisations cost less than one tridiagonal reduction.
    private const int LargestOrderForEigenvalues = 120;

    // An eigenvalue is uncertain by this share of the largest entry. A factorisation is not, where the entries' sizes
    // differ only by a scaling of the rows.
    private const double Rounding = 1e-15;

    /// <summary>The violation of a symmetric matrix, which <paramref name="fill"/> writes as often as needed.</summary>
    /// <param name="workers">The threads to use.</param>
    /// <param name="work">A matrix of the right order, overwritten.</param>
    /// <param name="fill">Writes the matrix into its argument.</param>
    /// <param name="expected">A guess at an upper bound; it only saves time.</param>
    /// <param name="logDeterminant">NaN unless the matrix is positive definite.</param>
    public static double OfMatrix(
        Workers workers, DenseMatrix work, Action<DenseMatrix> fill, double expected, out double logDeterminant)
    {
        fill(work);
        var size = Vectors.MaxAbs(work.Data.AsSpan(work.Offset, work.Rows * work.Rows));
        logDeterminant = double.NaN;
        if (!double.IsFinite(size))
            return double.PositiveInfinity;
        if (size == 0)
            return 0;
        if (Dense.TryCholesky(workers, work))
        {
            logDeterminant = 0;
            for (var j = 0; j < work.Rows; j++)
                logDeterminant += 2 * Math.Log(work[j, j]);
            return 0;
        }

        if (work.Rows <= LargestOrderForEigenvalues && !(expected > 0 && expected < Rounding * size))
        {
            fill(work);
            return Math.Max(0, -SymmetricEigen.Smallest(workers, work));
        }

        return ByShifts(workers, new NegatedInverse(work), Factors, size, expected);

        bool Factors(double shift)
        {
            fill(work);
            work.AddToDiagonal(shift);
            return Dense.TryCholesky(workers, work);
        }
    }

    /// <summary>A factorisation of the shifted matrix proves a bound, and inverse iteration finds the value.</summary>
    /// <param name="workers">The threads to use.</param>
    /// <param name="negatedInverse">Minus the inverse of what was factorised last.</param>
    /// <param name="factors">Factorises the matrix plus a shift, if that is positive definite.</param>
    /// <param name="size">The matrix's largest entry.</param>
    /// <param name="expected">The first shift, if it is positive.</param>
    public static double ByShifts(
        Workers workers, ISymmetricOperator negatedInverse, Func<double, bool> factors, double size, double expected)
    {
        for (var shift = expected > 0 ? expected : Rounding * size;
            double.IsFinite(shift);
            shift = Math.Max(100 * shift, Rounding * size))
        {
            if (!factors(shift))
                continue;

            // A shift that has overshot by far blurs the value.
            var violation = ValueAt(shift);
            return expected > 0 && violation > expected && violation < shift / 10 && factors(2 * violation)
                ? ValueAt(2 * violation)
                : violation;
        }

        return double.PositiveInfinity;

        double ValueAt(double shift) =>
            Math.Clamp(shift + (1 / Lanczos.SmallestEigenvalue(workers, negatedInverse, 0)), 0, shift);
    }

    /// <summary>
    /// The violation of D^-1/2 M D^-1/2, for the matrix M that <paramref name="fill"/> writes and the diagonal D of
    /// <paramref name="sizes"/>, if any. A row of size zero must itself be zero.
    /// </summary>
    public static double OfScaledMatrix(
        Workers workers, DenseMatrix work, Action<DenseMatrix> fill, double[]? sizes, double expected)
    {
        if (sizes is null)
            return OfMatrix(workers, work, fill, expected, out _);
        var factors = Array.ConvertAll(sizes, size => 1 / Math.Sqrt(size));
        return OfMatrix(workers, work, WriteScaled, expected, out _);

        void WriteScaled(DenseMatrix into)
        {
            fill(into);
            for (var j = 0; j < factors.Length; j++)
            {
                var column = into.Column(j);
                for (var i = 0; i < factors.Length; i++)
                    column[i] = column[i] == 0 ? 0 : column[i] * factors[i] * factors[j];
                column[j] = sizes[j] == 0 && column[j] == 0 ? 1 : column[j];
            }
        }
    }

    /// <summary>An upper bound on a symmetric matrix's violation from Gershgorin's discs, in one pass.</summary>
    public static double Bound(DenseMatrix matrix)
    {
        var worst = 0.0;
        for (var j = 0; j < matrix.Columns; j++)
        {
            var radius = -Math.Abs(matrix[j, j]);
            foreach (var value in matrix.Column(j))
                radius += Math.Abs(value);
            worst = Math.Max(worst, radius - matrix[j, j]);
        }

        return worst;
    }

    private sealed class NegatedInverse(DenseMatrix factor) : ISymmetricOperator
    {
        public int Order => factor.Rows;

        public void Apply(ReadOnlySpan<double> x, Span<double> y)
        {
            Vectors.Scale(-1, x, y);
            Dense.SolveTriangular(factor, Op.None, y);
            Dense.SolveTriangular(factor, Op.Transpose, y);
        }
    }
}
