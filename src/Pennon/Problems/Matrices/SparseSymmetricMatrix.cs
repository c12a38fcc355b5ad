using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>
/// A matrix that is zero off its pattern, as a slack is. A sparse Cholesky factorisation of the matrix plus a shift
/// proves that no eigenvalue lies below minus that shift.
/// </summary>
internal sealed class SparseSymmetricMatrix(SparseMatrix lower) : EntryMatrix(lower)
{
    // Below this order, or above this share of entries, a dense factorisation is done before a sparse one is planned.
    private const int SmallestOrder = 400;
    private const double DensestShare = 0.05;

    public override double this[int row, int column] => PositionOf(row, column) is var p and >= 0 ? Lower.Values[p] : 0;

    /// <summary>Whether a block's values are better held by their pattern.</summary>
    public static bool Suits(MatrixBlock block) =>
        block.Order >= SmallestOrder && block.LogDetWeight == 0
        && (double)block.Constant.Length + block.Entries.Length <= DensestShare * block.Order * block.Order;

    /// <summary>S(v), with the constant multiplied by <paramref name="constantWeight"/>.</summary>
    public static SparseSymmetricMatrix Of(MatrixBlock block, ReadOnlySpan<double> v, double constantWeight = 1)
    {
        var builder = new SparseBuilder(block.Order + block.Constant.Length + block.Entries.Length);
        for (var i = 0; i < block.Order; i++)
            builder.Add(i, i, 0);
        for (var t = -1; t < block.TermCount; t++)
        {
            var weight = t < 0 ? constantWeight : v[block.Variables[t]];
            foreach (var (row, column, value) in t < 0 ? block.Constant : block.Term(t))
                builder.Add(row, column, weight * value);
        }

        return new SparseSymmetricMatrix(builder.Build(block.Order, block.Order));
    }

    public override EntryMatrix WithValues(double[] values) => new SparseSymmetricMatrix(Lower.WithValues(values));

    public override DenseMatrix ToWhole() => Scattered();

    /// <summary>The trace inner product, which reads the other matrix only where this one is not zero.</summary>
    public double Inner(PointMatrix other)
    {
        var sum = new CompensatedSum(0);
        for (var i = 0; i < Order; i++)
        {
            for (var p = Lower.RowStart[i]; p < Lower.RowStart[i + 1]; p++)
            {
                if (Lower.Values[p] != 0)
                    sum.Add((Lower.Columns[p] == i ? 1 : 2) * Lower.Values[p], other[i, Lower.Columns[p]]);
            }
        }

        return sum.Value;
    }

    public override double Violation(MatrixWork work, double expected, double[]? sizes = null)
    {
        var matrix = sizes is null ? Lower : InUnitsOf(sizes);
        var size = Vectors.MaxAbs(matrix.Values);
        if (!double.IsFinite(size))
            return double.PositiveInfinity;
        if (DiscBound(matrix) == 0)
            return 0;

        // A slack near a solution is singular, so the first try has the shift that is allowed.
        var factor = ShiftedCholesky.Of(work.Workers, Lower);
        var violation = ConeViolation.ByShifts(work.Workers, factor, Factors, size, expected);
        return violation > 0 && violation < ConeViolation.Uncertainty * expected && Factors(0) ? 0 : violation;

        bool Factors(double shift) => factor.TryFactor(matrix, shift);
    }

    public override double? HurriedViolation(MatrixWork work) =>
        Order > WholeMatrix.LargestHurriedOrder
        && !(ShiftedCholesky.KnownFlops(work.Workers, Lower) <= Math.Pow(WholeMatrix.LargestHurriedOrder, 3) / 3)
            ? DiscBound(Lower)
            : null;

    // An upper bound on the violation, from Gershgorin's discs.
    private static double DiscBound(SparseMatrix lower)
    {
        var radii = new double[lower.RowCount];
        lower.Magnitudes().AddSymmetricProduct(1, Vectors.Filled(radii.Length, 1), radii);
        var worst = 0.0;
        for (var i = 0; i < radii.Length; i++)
            worst = Math.Max(worst, radii[i] - (2 * Math.Max(0, lower.ValuesOf(i)[^1])));
        return worst;
    }

    private SparseMatrix InUnitsOf(double[] sizes)
    {
        var scaled = ((EntryMatrix)Scaled(1, Array.ConvertAll(sizes, size => 1 / Math.Sqrt(size)))).Lower;
        for (var i = 0; i < Order; i++)
            scaled.ValuesOf(i)[^1] += sizes[i] == 0 ? 1 : 0;
        return scaled;
    }
}
