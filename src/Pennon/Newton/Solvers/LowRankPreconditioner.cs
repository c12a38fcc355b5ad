using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>
/// The preconditioner of Habibi, Kočvara and Stingl, "Loraine". Where a multiplier tends to a low rank, the weights of
/// the largest block split into L = L0 + U U' and R = R0 + R1, with a few huge eigenvalues in the second parts. Those
/// are kept whole, and the rest of the Newton matrix by its diagonal D:
/// P = D + B (I ⊗ (R + R0)) B', where row t of B holds F_t U. Without such a split, P is the matrix's own diagonal.
/// </summary>
internal sealed class LowRankPreconditioner
{
    // The small matrix has rank times order unknowns. With this share of the Newton matrix's, it costs a 27th as much.
    private const double LargestShare = 1.0 / 3;
    private const int MostUnknowns = 8000;

    // Eigenvalues stand apart if the least of them is this many times the next.
    private const double LeastGap = 5;

    // Floors of the diagonal, which only keep an empty row's reciprocal finite.
    private const double RelativeFloor = 1e-30, AbsoluteFloor = 1e-100;

    // Eigenvalues below this share of the largest are noise, and may be negative.
    private const double Rounding = 1e-16;

    private readonly ConstraintMap _map;
    private readonly RowTerms _terms;
    private readonly int _block;
    private readonly int _mostRank;
    private readonly double[] _reciprocals;
    private SparseMatrix? _products;
    private DenseMatrix _factor;
    private double[] _small = [];

    public LowRankPreconditioner(ConstraintMap map, RowTerms terms)
    {
        (_map, _terms, _reciprocals) = (map, terms, new double[map.ColumnCount]);
        for (var k = 0; k < map.Blocks.Length; k++)
            _block = map.Blocks[k].Order > map.Blocks[_block].Order ? k : _block;
        if (map.Blocks.Length > 0 && Block.Order is var order)
            _mostRank = Math.Min(order / 2, (int)Math.Min(MostUnknowns, LargestShare * map.ColumnCount) / order);
    }

    /// <summary>The number of eigenvalues that are kept whole.</summary>
    public int Rank { get; private set; }

    /// <summary>The predicted time of one application, in the units of <see cref="StepCosts"/>.</summary>
    public double Cost => _products is null ? 0
        : (StepCosts.PerFactorEntry * Math.Pow(_factor.Rows, 2)) + (2 * StepCosts.PerEntry * _products.Count);

    private MatrixBlock Block => _map.Blocks[_block];

    private Workers Workers => _map.Cone.Workers;

    /// <summary>Takes in weights that the terms have taken in too. False if they are not finite.</summary>
    /// <param name="weights">The weights.</param>
    /// <param name="maySplit">Whether the last solves were long enough to repay two eigendecompositions.</param>
    public bool TryPrepare(NewtonWeights weights, bool maySplit)
    {
        if (maySplit && _mostRank > 0 && TrySplit(weights))
            return true;
        (_products, Rank) = (null, 0);
        return TryInvertDiagonal(weights, null);
    }

    /// <summary>result = P^-1 residual, by the formula of Sherman, Morrison and Woodbury.</summary>
    public void Apply(double[] residual, double[] result)
    {
        Vectors.Multiply(residual, _reciprocals, result);
        if (_products is null)
            return;
        Array.Clear(_small);
        _products.AddTransposeProduct(1, result, _small);
        Dense.SolveTriangular(_factor, Op.None, _small);
        Dense.SolveTriangular(_factor, Op.Transpose, _small);
        for (var j = 0; j < result.Length; j++)
            result[j] -= _reciprocals[j] * _products.RowDot(j, _small);
    }

    private bool TryInvertDiagonal(NewtonWeights weights, (int Block, DenseMatrix Left, DenseMatrix Right)? replaced)
    {
        HessianDiagonal.Write(_map, _terms, weights, _reciprocals, replaced);
        var largest = Vectors.MaxAbs(_reciprocals);
        for (var i = 0; i < _reciprocals.Length; i++)
            _reciprocals[i] = 1 / Math.Max(_reciprocals[i], Math.Max(RelativeFloor * largest, AbsoluteFloor));
        return double.IsFinite(largest);
    }

    private bool TrySplit(NewtonWeights weights)
    {
        var (shape, n) = (_map.Cone.Blocks[_block], Block.Order);
        if (!double.IsFinite(
            Vectors.MaxAbs(shape.Entries(weights.Left)) + Vectors.MaxAbs(shape.Entries(weights.Right))))
            return false;
        var (left, lefts) = Decompose(shape.Multiplier(weights.Left));
        (Rank, var gap) = (0, LeastGap);
        for (var rank = 1; rank <= _mostRank; rank++)
            (Rank, gap) =
                lefts[^rank] > gap * lefts[^(rank + 1)] ? (rank, lefts[^rank] / lefts[^(rank + 1)]) : (Rank, gap);
        if (Rank == 0)
            return false;

        var (right, rights) = Decompose(shape.Multiplier(weights.Right));
        var (leftCap, rightCap) = (lefts[^(Rank + 1)], rights[^(Rank + 1)]);
        var (rest, rightRest) =
            (Compose(left, lefts, value => Math.Min(value, leftCap)),
                Compose(right, rights, value => Math.Min(value, rightCap)));
        if (!TryInvertDiagonal(weights, (_block, rest, rightRest)))
            return false;
        for (var j = n - Rank; j < n; j++)
            Vectors.Scale(Math.Sqrt(lefts[j] - leftCap), left.Column(j), left.Column(j));
        _products = Products(left.Slice(0, n - Rank, n, Rank));
        return TryFactor(_products, Compose(right, rights, value => 1 / (value + Math.Min(value, rightCap))));
    }

    private (DenseMatrix Vectors, double[] Values) Decompose(DenseMatrix matrix)
    {
        var (vectors, values) = (matrix.Clone(), new double[matrix.Rows]);
        SymmetricEigen.Decompose(Workers, vectors, values);
        return (vectors, Array.ConvertAll(values, value => Math.Max(value, Rounding * values[^1])));
    }

    private DenseMatrix Compose(DenseMatrix vectors, double[] values, Func<double, double> function)
    {
        var (scaled, result) =
            (BlockScratch.Matrix(Workers, values.Length), new DenseMatrix(values.Length, values.Length));
        for (var j = 0; j < values.Length; j++)
            Vectors.Scale(function(values[j]), vectors.Column(j), scaled.Column(j));
        Dense.MultiplyLower(Workers, 1, scaled, Op.None, vectors, Op.Transpose, 0, result);
        Dense.MirrorLower(result);
        return result;
    }

    // B, with entry (i, p) of F_t U in column i * rank + p.
    private SparseMatrix Products(DenseMatrix leading)
    {
        var builder = new SparseBuilder(2 * Rank * Block.Entries.Length);
        for (var t = 0; t < Block.TermCount; t++)
        {
            foreach (var (row, column, value) in Block.Term(t))
            {
                for (var p = 0; p < Rank; p++)
                {
                    builder.Add(Block.Variables[t], (row * Rank) + p, value * leading[column, p]);
                    if (row != column)
                        builder.Add(Block.Variables[t], (column * Rank) + p, value * leading[row, p]);
                }
            }
        }

        return builder.Build(_map.ColumnCount, Rank * Block.Order);
    }

    // (R + R0)^-1 ⊗ I + B' D^-1 B.
    private bool TryFactor(SparseMatrix products, DenseMatrix inverse)
    {
        if (_factor.Rows != products.ColumnCount)
            (_factor, _small) = (new(products.ColumnCount, products.ColumnCount), new double[products.ColumnCount]);
        _factor.Clear();
        for (var j = 0; j < _factor.Rows; j++)
        {
            for (var i = j; i < _factor.Rows; i += Rank)
                _factor[i, j] = inverse[i / Rank, j / Rank];
        }

        for (var t = 0; t < products.RowCount; t++)
        {
            for (int p = products.RowStart[t], end = products.RowStart[t + 1]; p < end; p++)
            {
                var column = _factor.Column(products.Columns[p]);
                for (var q = p; q < end; q++)
                    column[products.Columns[q]] += _reciprocals[t] * products.Values[p] * products.Values[q];
            }
        }

        return Dense.TryCholesky(Workers, _factor);
    }
}
