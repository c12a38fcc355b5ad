namespace Pennon.LinearAlgebra;

/// <summary>
/// A principal submatrix of the inverse of a sparse matrix. Columns are solved for in the order of elimination, each
/// only from its own step on, and symmetry gives the rest.
/// </summary>
/// <param name="factor">The matrix's factor.</param>
/// <param name="steps">The steps that eliminate its rows, ascending.</param>
/// <param name="result">Takes both triangles.</param>
internal readonly unsafe struct InverseSubmatrix(FactorValues factor, int[] steps, DenseMatrix result)
{
    // Entries this much smaller than the smallest on the diagonal become zero, so that products of a few stay normal.
    private const double NegligibleShare = 1e-60;

    public void Compute(Workers workers)
    {
        var blocks = (steps.Length + BlockRow.Length - 1) / BlockRow.Length;
        workers.For(blocks, this, static (self, block, lane) => self.Solve(block * BlockRow.Length, lane));
        Dense.MirrorLower(result);
    }

    private void Solve(int first, Workers lane)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        lane.ThrowIfStopped();
        var (order, begin) = (factor.Layout.Ordering.Length, steps[first]);
        var (count, solver) = (Math.Min(BlockRow.Length, steps.Length - first), BlockSolver.Of(lane, order));
        var x = (double*)solver.Rows;
        var least = double.MaxValue;
        new Span<BlockRow>(solver.Rows + begin, order - begin).Clear();
        for (var k = 0; k < count; k++)
        {
            x[((nint)steps[first + k] * BlockRow.Length) + k] = 1;
            least = Math.Min(least, factor.Reciprocals[steps[first + k]]);
        }

        solver.Forward(factor, begin, order);
        solver.Backward(factor, order, Math.Max(NegligibleShare * least * least, FactorValues.Negligible), begin);
        for (var i = first; i < steps.Length; i++)
        {
            for (var k = 0; k < count; k++)
                result[i, first + k] = x[((nint)steps[i] * BlockRow.Length) + k];
        }
    }
}
