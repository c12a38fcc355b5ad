namespace Pennon.LinearAlgebra;

/// <summary>
/// The entries of Y = Z D Z on the pattern of L, where Z = (L L')^-1 and D lies on that pattern: the Hessian of
/// -log det, in about six times the flops of the factorisation (Andersen, Dahl and Vandenberghe, 2013).
/// </summary>
/// <remarks>
/// It is minus the derivative of the <see cref="SelectedInverse"/>. With P = L11 L11' and U = L21 L11^-1, a pass up the
/// tree turns D into the derivatives K of the fronts: V = (K21 - U K11) P^-1 is that of U, and the rows below lose
/// K21 U' + U K21' - U K11 U'. A pass down gives Y21 = Z22 V - Y22 U and Y11 = P^-1 K11 P^-1 + V' Z21 - U' Y21.
/// </remarks>
internal sealed class ProjectedHessian(FactorValues factor, SelectedInverse inverse)
{
    private readonly SupernodeLayout _layout = factor.Layout;
    private readonly CliqueEntries _cliques = new(factor.Layout);
    private readonly double[] _ratios = new double[factor.Layout.MaxPanel];
    private readonly double[] _work = new double[factor.Layout.MaxPanel];

    /// <summary>D before <see cref="Apply"/>, and Y after it, laid out as the factor is.</summary>
    public double[] Panels { get; } = new double[factor.Layout.ValueCount];

    /// <summary>The selected inverse must be that of the present factor.</summary>
    public void Apply(Workers workers)
    {
        workers.ThrowIfStopped();
        for (var s = 0; s < _layout.Count; s++)
            Eliminate(workers, _layout.Nodes[s]);
        for (var s = _layout.Count - 1; s >= 0; s--)
            Invert(workers, _layout.Nodes[s]);
    }

    private static DenseMatrix Corner(double[] panels, in Supernode node) =>
        new(panels, node.ValueOffset, node.Width, node.Width, node.Height);

    private static DenseMatrix Below(double[] panels, in Supernode node) =>
        new(panels, node.ValueOffset + node.Width, node.Height - node.Width, node.Width, node.Height);

    private static DenseMatrix Like(DenseMatrix shape, double[] storage) =>
        new(storage, 0, shape.Rows, shape.Columns, shape.Rows);

    // Leaves P^-1 K11 P^-1 and V in the panel.
    private void Eliminate(Workers workers, in Supernode node)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var (corner, side, pivots) = (Corner(Panels, node), Below(Panels, node), Corner(factor.Data, node));
        Dense.MirrorLower(corner);
        if (side.Rows > 0 && !(IsZero(corner) && IsZero(side)))
        {
            var (ratios, update) = (Ratios(workers, node), _cliques.Work(node));
            Dense.Multiply(workers, -0.5, ratios, Op.None, corner, Op.None, 1, side);
            Dense.MultiplyLower(workers, -1, side, Op.None, ratios, Op.Transpose, 0, update);
            Dense.MultiplyLower(workers, -1, ratios, Op.None, side, Op.Transpose, 1, update);
            _cliques.AddWorkTo(Panels, node);
            Dense.Multiply(workers, -0.5, ratios, Op.None, corner, Op.None, 1, side);
            Dense.SolveTriangular(workers, Side.Right, Op.Transpose, pivots, side);
            Dense.SolveTriangular(workers, Side.Right, Op.None, pivots, side);
        }

        Dense.SolveTriangular(workers, Side.Left, Op.None, pivots, corner);
        Dense.SolveTriangular(workers, Side.Right, Op.Transpose, pivots, corner);
        Dense.SolveTriangular(workers, Side.Left, Op.Transpose, pivots, corner);
        Dense.SolveTriangular(workers, Side.Right, Op.None, pivots, corner);
    }

    private void Invert(Workers workers, in Supernode node)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var (corner, side) = (Corner(Panels, node), Below(Panels, node));
        if (side.Rows == 0)
            return;
        var (ratios, change) = (Ratios(workers, node), Like(side, _work));
        if (!IsZero(side))
        {
            side.CopyTo(change);
            Dense.Multiply(workers, 1, change, Op.Transpose, Below(inverse.Panels, node), Op.None, 1, corner);
            Dense.Multiply(workers, 1, _cliques.Gather(inverse.Panels, node), Op.None, change, Op.None, 0, side);
        }

        Dense.Multiply(workers, -1, _cliques.Gather(Panels, node), Op.None, ratios, Op.None, 1, side);
        Dense.Multiply(workers, -1, ratios, Op.Transpose, side, Op.None, 1, corner);
    }

    private DenseMatrix Ratios(Workers workers, in Supernode node)
    {
        var ratios = Like(Below(factor.Data, node), _ratios);
        Below(factor.Data, node).CopyTo(ratios);
        Dense.SolveTriangular(workers, Side.Right, Op.None, Corner(factor.Data, node), ratios);
        return ratios;
    }

    // A sparse D reaches only the paths from its entries to the root.
    private static bool IsZero(DenseMatrix matrix)
    {
        for (var j = 0; j < matrix.Columns; j++)
        {
            if (Vectors.MaxAbs(matrix.Column(j)) != 0)
                return false;
        }

        return true;
    }
}
