namespace Pennon.LinearAlgebra;

/// <summary>
/// The entries of Z = (L L')^-1 on the pattern of L, in about twice the flops of the factorisation. From the last
/// supernode to the first, with U = L21 L11^-1: Z21 = -Z22 U and Z11 = (L11 L11')^-1 - U' Z21 (Takahashi's equations).
/// The rows below a supernode form a clique, so all of Z22 lies in panels that are already known.
/// </summary>
internal sealed class SelectedInverse(FactorValues factor)
{
    private readonly SupernodeLayout _layout = factor.Layout;
    private readonly CliqueEntries _cliques = new(factor.Layout);
    private readonly double[] _ratios = new double[factor.Layout.MaxPanel];

    /// <summary>The result, laid out as the factor is.</summary>
    public double[] Panels { get; } = new double[factor.Layout.ValueCount];

    public void Compute(Workers workers)
    {
        for (var s = _layout.Count - 1; s >= 0; s--)
            InvertPanel(workers, _layout.Nodes[s]);
    }

    private void InvertPanel(Workers workers, in Supernode node)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var (width, below) = (node.Width, node.Height - node.Width);
        var (lower, inverse) =
            (factor.Panel(node), new DenseMatrix(Panels, node.ValueOffset, node.Height, width, node.Height));
        var (pivots, corner) = (lower.Slice(0, 0, width, width), inverse.Slice(0, 0, width, width));
        Dense.InvertFromCholesky(workers, pivots, corner);
        if (below == 0)
            return;

        var (ratios, side) = (new DenseMatrix(_ratios, 0, below, width, below), inverse.Slice(width, 0, below, width));
        lower.Slice(width, 0, below, width).CopyTo(ratios);
        Dense.SolveTriangular(workers, Side.Right, Op.None, pivots, ratios);
        Dense.Multiply(workers, -1, _cliques.Gather(Panels, node), Op.None, ratios, Op.None, 0, side);
        for (var j = 0; j < width; j++)
        {
            foreach (ref var entry in side.Column(j))
                entry = Math.Abs(entry) < FactorValues.Negligible ? 0 : entry;
        }

        Dense.MultiplyLower(workers, -1, ratios, Op.Transpose, side, Op.None, 1, corner);
    }
}
