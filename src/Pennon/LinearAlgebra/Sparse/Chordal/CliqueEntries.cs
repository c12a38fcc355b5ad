namespace Pennon.LinearAlgebra;

/// <summary>
/// The rows below a supernode form a clique, so their square lies in later panels. This moves it between any matrix
/// that is laid out as the factor is, and a dense one.
/// </summary>
internal sealed class CliqueEntries(SupernodeLayout layout)
{
    private readonly double[] _clique = new double[checked(layout.MaxHeight * layout.MaxHeight)];
    private readonly int[] _places = new int[layout.MaxHeight];

    /// <summary>The dense matrix for the rows below a supernode. All share their storage.</summary>
    public DenseMatrix Work(in Supernode node) => DenseMatrix.Square(_clique, node.Height - node.Width);

    /// <summary>Fills both triangles of <see cref="Work"/>.</summary>
    public DenseMatrix Gather(double[] panels, in Supernode node)
    {
        Move(panels, node, isGather: true);
        Dense.MirrorLower(Work(node));
        return Work(node);
    }

    /// <summary>Adds the lower triangle of <see cref="Work"/>.</summary>
    public void AddWorkTo(double[] panels, in Supernode node) => Move(panels, node, isGather: false);

    private void Move(double[] panels, in Supernode node, bool isGather)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var clique = Work(node);
        var rows = layout.Rows.AsSpan(node.RowOffset + node.Width, clique.Rows);
        var places = _places.AsSpan(0, rows.Length);
        for (var j = 0; j < rows.Length;)
        {
            var owner = layout.Nodes[layout.NodeOf[rows[j]]];
            var ownRows = layout.Rows.AsSpan(owner.RowOffset, owner.Height);
            for (int i = j, place = rows[j] - owner.First; i < rows.Length; i++)
            {
                while (ownRows[place] != rows[i])
                    place++;
                places[i] = place;
            }

            for (; j < rows.Length && places[j] < owner.Width; j++)
            {
                var stored = panels.AsSpan(owner.ValueOffset + (places[j] * owner.Height), owner.Height);
                var dense = clique.Column(j);
                for (var i = j; i < rows.Length && isGather; i++)
                    dense[i] = stored[places[i]];
                for (var i = j; i < rows.Length && !isGather; i++)
                    stored[places[i]] += dense[i];
            }
        }
    }
}
