using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>Decides whether a block's slack is stored by its pattern.</summary>
internal static class SlackPattern
{
    // Below this order, dense kernels beat any sparse structure.
    private const int SmallestSparseOrder = 48;

    // A sparse product runs at about a sixth of the dense rate, and counts both triangles.
    private const double DensestSparseSlack = 0.07;

    /// <summary>The lower triangle of S(x), diagonal included; null if it is better stored in full.</summary>
    public static SparseMatrix? Of(MatrixBlock block)
    {
        var limit = DensestSparseSlack * block.Order * block.Order;
        var largest = block.Constant.Length;
        for (var t = 0; t < block.TermCount; t++)
            largest = Math.Max(largest, block.Term(t).Length);
        if (block.Order < SmallestSparseOrder || largest > limit)
            return null;

        var pattern = block.Pattern();
        return pattern.Count <= limit ? pattern : null;
    }
}
