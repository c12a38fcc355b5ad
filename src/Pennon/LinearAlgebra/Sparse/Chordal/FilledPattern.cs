namespace Pennon.LinearAlgebra;

/// <summary>The chordal pattern of a factor in the caller's indices, and where each entry lies in its panels.</summary>
internal sealed class FilledPattern
{
    public FilledPattern(SymbolicFactor symbolic)
    {
        var (layout, entries) = (symbolic.Layout, new SparseBuilder(checked((int)symbolic.NonZeros)));
        foreach (var node in layout.Nodes.AsSpan(0, layout.Count))
        {
            for (var j = 0; j < node.Width; j++)
            {
                for (var i = j; i < node.Height; i++)
                {
                    entries.AddLower(
                        layout.Ordering[layout.Rows[node.RowOffset + i]],
                        layout.Ordering[node.First + j],
                        node.ValueOffset + i + (j * node.Height));
                }
            }
        }

        Lower = entries.Build(symbolic.Order, symbolic.Order);
        Places = new int[Lower.Count];
        for (var p = 0; p < Places.Length; p++)
            Places[p] = (int)Lower.Values[p];
    }

    /// <summary>The lower triangle. Its values mean nothing.</summary>
    public SparseMatrix Lower { get; }

    public int[] Places { get; }

    /// <summary>values += scale times the matrix that some panels hold.</summary>
    public void Add(double scale, double[] panels, Span<double> values)
    {
        for (var p = 0; p < Places.Length; p++)
            values[p] += scale * panels[Places[p]];
    }
}
