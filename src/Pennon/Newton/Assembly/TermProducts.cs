using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>The product L F R of one sparse symmetric matrix F, for the assembly and for the diagonal alone.</summary>
internal static class TermProducts
{
    /// <summary>&lt;L F R, G&gt; from the entries of F and G.</summary>
    public static double EntryByEntry(
        ReadOnlySpan<MatrixEntry> f, ReadOnlySpan<MatrixEntry> g, DenseMatrix left, DenseMatrix right)
    {
        var sum = 0.0;
        foreach (var (a, b, own) in f)
        {
            foreach (var (c, d, other) in g)
            {
                var both = (left[c, a] * right[d, b]) + (left[c, b] * right[d, a]) + (left[d, a] * right[c, b])
                    + (left[d, b] * right[c, a]);
                sum += (a == b ? own / 2 : own) * (c == d ? other / 2 : other) * both;
            }
        }

        return sum;
    }

    /// <summary>L F R by two dense products, in the lane's first work matrix.</summary>
    public static DenseMatrix WholeProduct(
        Workers lane, ReadOnlySpan<MatrixEntry> f, DenseMatrix left, DenseMatrix right)
    {
        var (product, half) = (BlockScratch.Matrix(lane, left.Rows), BlockScratch.Matrix(lane, left.Rows, 1));
        product.Clear();
        foreach (var (row, column, value) in f)
            product[row, column] = product[column, row] = value;
        Dense.Multiply(lane, 1, left, Op.None, product, Op.None, 0, half);
        Dense.Multiply(lane, 1, half, Op.None, right, Op.None, 0, product);
        return product;
    }
}
