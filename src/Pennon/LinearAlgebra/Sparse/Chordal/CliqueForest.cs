using static Pennon.LinearAlgebra.Forest;

namespace Pennon.LinearAlgebra;

/// <summary>
/// The maximal cliques of the chordal graph that an elimination fills in, by their sizes alone, so that they can be
/// merged and priced in time linear in the order. A clique is its own vertices and a separator, which it shares with
/// its parent.
/// </summary>
internal sealed class CliqueForest
{
    private readonly EliminationTree _tree;

    // A clique goes by the last step that it owns. Every other step points towards that one.
    private readonly int[] _link;
    private readonly int[] _own;

    public CliqueForest(EliminationTree tree)
    {
        var order = tree.Parent.Length;
        (_tree, _link, _own) = (tree, CountingSort.Identity(order), new int[order]);
        for (var step = 0; step < order; step++)
        {
            _own[step]++;
            if (tree.Parent[step] is var parent and not None && _own[parent] == 0
                && tree.Counts[step] == tree.Counts[parent] + 1)
                (_link[step], _own[parent]) = (parent, _own[step]);
        }
    }

    /// <summary>
    /// Joins cliques to their parents while that lowers the sum of their costs, the greatest saving first.
    /// </summary>
    /// <param name="cost">A clique's cost, from its size and its separator's.</param>
    /// <returns>The sum of the costs that is left.</returns>
    public double Merge(Func<int, int, double> cost)
    {
        double CostOf(int clique, int more = 0) => cost(_own[clique] + Separator(clique) + more, Separator(clique));
        double Growth(int child) => ParentOf(child) is var parent and not None
            ? CostOf(parent, _own[child]) - CostOf(parent) - CostOf(child)
            : 0;

        var queue = new PriorityQueue<int, double>();
        for (var clique = 0; clique < _link.Length; clique++)
        {
            if (_link[clique] == clique && Growth(clique) is var growth and < 0)
                queue.Enqueue(clique, growth);
        }

        while (queue.TryDequeue(out var child, out var promised))
        {
            // Either clique may have grown since.
            var growth = Growth(child);
            if (growth <= promised)
                _own[_link[child] = ParentOf(child)] += _own[child];
            else if (growth < 0)
                queue.Enqueue(child, growth);
        }

        var total = 0.0;
        for (var clique = 0; clique < _link.Length; clique++)
            total += _link[clique] == clique ? CostOf(clique) : 0;
        return total;
    }

    /// <summary>Lists the cliques, each before its parent.</summary>
    /// <param name="graph">The graph that was eliminated.</param>
    public Clique[] ToCliques(Graph graph)
    {
        var (order, ordering) = (_link.Length, _tree.Ordering);
        var (position, seen, members) = (Inverse(ordering), Unset(order), new List<int>?[order]);
        var (inherited, cliques) = (new List<int>?[order], new List<Clique>());
        for (var step = 0; step < order; step++)
        {
            var steps = members[Find(step)] ??= [];
            steps.Add(step);
            if (_link[step] != step)
                continue;

            // What is eliminated after a clique's last step and meets one of its steps lies in its separator.
            var (own, met) = (steps.Count, inherited[step] ?? []);
            for (var k = 0; k < own; k++)
            {
                foreach (var neighbor in graph.Neighbors(ordering[steps[k]]))
                    met.Add(position[neighbor]);
            }

            foreach (var other in met)
            {
                if (other > step && seen[other] != step)
                    steps.Add(other);
                seen[other] = step;
            }

            if (ParentOf(step) is var parent and not None)
                (inherited[parent] ??= []).AddRange(steps[own..]);
            cliques.Add(new Clique(Array.ConvertAll(steps.ToArray(), member => ordering[member]), own));
            members[step] = inherited[step] = null;
        }

        return cliques.ToArray();
    }

    private int Separator(int clique) => _tree.Counts[clique] - 1;

    private int ParentOf(int clique) => _tree.Parent[clique] == None ? None : Find(_tree.Parent[clique]);

    private int Find(int step)
    {
        while (_link[step] != step)
            step = _link[step] = _link[_link[step]];
        return step;
    }
}

/// <summary>A clique of a chordal graph, in a list where the separator of each lies within one later clique.</summary>
/// <param name="Vertices">Its own vertices, which no later clique holds, and then its separator.</param>
/// <param name="OwnCount">How many are its own.</param>
internal sealed record Clique(int[] Vertices, int OwnCount);
