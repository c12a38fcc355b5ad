namespace Pennon.Examples;

/// <summary>An undirected graph on the vertices 0 to Order - 1.</summary>
internal sealed record Graph(int Order, IReadOnlyList<(int From, int To)> Edges)
{
    public static Graph Petersen { get; } = new(10,
    [
        .. Cycle(5).Edges,
        .. Enumerable.Range(0, 5).Select(i => (i, i + 5)),
        .. Enumerable.Range(0, 5).Select(i => (i + 5, ((i + 2) % 5) + 5)),
    ]);

    public static Graph Cycle(int order) =>
        new(order, [.. Enumerable.Range(0, order).Select(i => (i, (i + 1) % order))]);

    public static Graph Random(int seed, int order, double density)
    {
        var random = new Random(seed);
        var pairs = Enumerable.Range(0, order).SelectMany(i => Enumerable.Range(0, i).Select(j => (i, j)));
        return new(order, [.. pairs.Where(_ => random.NextDouble() < density)]);
    }

    /// <summary>A grid that wraps around both ways, with one of the two diagonals in each cell.</summary>
    public static Graph TriangulatedTorus(int seed, int rows, int columns)
    {
        var (random, edges) = (new Random(seed), new List<(int, int)>());
        for (var vertex = 0; vertex < rows * columns; vertex++)
        {
            var (below, step) = ((vertex + columns) % (rows * columns), (vertex + 1) % columns == 0 ? 1 - columns : 1);
            edges.AddRange((vertex, below), (vertex, vertex + step));
            edges.Add(random.Next(2) == 0 ? (vertex, below + step) : (vertex + step, below));
        }

        return new(rows * columns, edges);
    }

    /// <summary>The number of edges whose ends are on different sides.</summary>
    public int Cut(bool[] side) => Edges.Count(edge => side[edge.From] != side[edge.To]);
}
