using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>A maximal clique, of which the first <paramref name="Shared"/> members are in earlier cliques.</summary>
internal sealed record SequencedClique(int[] Members, int Shared);

/// <summary>
/// The maximal cliques of a chordal pattern, each meeting all earlier ones inside one of them. They are found from the
/// pattern alone, by maximum cardinality search (Tarjan and Yannakakis, 1984), which also proves it chordal.
/// </summary>
internal sealed class CliqueSequence
{
    private readonly int[] _components;

    private CliqueSequence(int order) => _components = new int[order];

    public List<SequencedClique> Cliques { get; } = [];

    /// <summary>Null unless the pattern of this lower triangle is chordal and has all of the diagonal.</summary>
    public static CliqueSequence? Of(SparseMatrix lower)
    {
        var (graph, sequence) = (lower.Symmetric(), new CliqueSequence(lower.RowCount));
        var (members, shared, component) = (new List<int>(), 0, 0);
        var isVisited = new bool[lower.RowCount];
        foreach (var (vertex, visitedNeighbors) in Search(graph, isVisited))
        {
            var isNew = visitedNeighbors != members.Count;
            if (isNew)
            {
                sequence.Cliques.Add(new SequencedClique([.. members], shared));
                members.Clear();
                (shared, component) = (visitedNeighbors, component + (visitedNeighbors == 0 ? 1 : 0));
            }

            foreach (var neighbor in isNew ? graph.ColumnsOf(vertex) : [])
            {
                if (isVisited[neighbor] && !TryJoin(graph, members, neighbor))
                    return null;
            }

            if (!TryJoin(graph, members, vertex))
                return null;
            sequence._components[vertex] = component;
        }

        sequence.Cliques.Add(new SequencedClique([.. members], shared));
        return sequence;
    }

    public bool AreConnected(int first, int second) => _components[first] == _components[second];

    private static bool TryJoin(SparseMatrix graph, List<int> clique, int vertex)
    {
        clique.Add(vertex);
        foreach (var member in clique)
        {
            if (graph.PositionOf(vertex, member) < 0)
                return false;
        }

        return true;
    }

    // Always visits a vertex with the most visited neighbours. A vertex's entries in lower buckets go stale.
    private static IEnumerable<(int Vertex, int VisitedNeighbors)> Search(SparseMatrix graph, bool[] isVisited)
    {
        var counts = new int[graph.RowCount];
        List<Stack<int>> buckets = [new(CountingSort.Identity(counts.Length))];
        for (var top = 0; top >= 0;)
        {
            if (!buckets[top].TryPop(out var vertex))
            {
                top--;
                continue;
            }

            if (isVisited[vertex])
                continue;
            yield return (vertex, counts[vertex]);
            isVisited[vertex] = true;
            if (++top == buckets.Count)
                buckets.Add([]);
            for (var p = graph.RowStart[vertex]; p < graph.RowStart[vertex + 1]; p++)
            {
                if (!isVisited[graph.Columns[p]])
                    buckets[++counts[graph.Columns[p]]].Push(graph.Columns[p]);
            }
        }
    }
}
