using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>The diagonal of the Newton matrix, without the rest of it.</summary>
internal static class HessianDiagonal
{
    // In multiplications of the dense kernel: the scattered loads for a pair of entries, and starting two products.
    private const double EntryPairCost = 200;
    private const double ProductStartCost = 1e4;

    /// <summary>Writes the diagonal, for terms that have taken in the same weights. One block may get others.</summary>
    public static void Write(
        ConstraintMap map, RowTerms terms, NewtonWeights weights, double[] diagonal,
        (int Block, DenseMatrix Left, DenseMatrix Right)? replaced = null)
    {
        Vectors.Fill(diagonal, weights.Shift);
        for (var i = 0; i < weights.Hessian?.RowCount; i++)
            diagonal[i] += weights.Hessian.PositionOf(i, i) is var p and >= 0 ? weights.Hessian.Values[p] : 0;
        for (var term = 0; term < terms.Matrix.RowCount; term++)
        {
            for (var p = terms.Matrix.RowStart[term]; p < terms.Matrix.RowStart[term + 1]; p++)
                diagonal[terms.Matrix.Columns[p]] +=
                    terms.Weights[term] * terms.Matrix.Values[p] * terms.Matrix.Values[p];
        }

        for (var k = 0; k < map.Blocks.Length; k++)
        {
            var (block, shape) = (map.Blocks[k], map.Cone.Blocks[k]);
            var (_, left, right) = replaced?.Block == k
                ? replaced.Value
                : (k, shape.Multiplier(weights.Left), shape.Multiplier(weights.Right));
            for (var t = 0; t < block.TermCount; t++)
            {
                var term = block.Term(t);
                var byEntries = EntryPairCost * term.Length * term.Length;
                diagonal[block.Variables[t]] += byEntries < Math.Pow(block.Order, 3) + ProductStartCost
                    ? TermProducts.EntryByEntry(term, term, left, right)
                    : ByProducts(map.Cone.Workers, term, left, right);
            }
        }
    }

    private static double ByProducts(
        Workers workers, ReadOnlySpan<MatrixEntry> term, DenseMatrix left, DenseMatrix right) =>
        MatrixBlock.Inner(term, Symmetrized(TermProducts.WholeProduct(workers, term, left, right)));

    private static DenseMatrix Symmetrized(DenseMatrix matrix)
    {
        Dense.Symmetrize(matrix, 0.5);
        return matrix;
    }
}
