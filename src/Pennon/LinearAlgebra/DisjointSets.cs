namespace Pennon.LinearAlgebra;

/// <summary>Sets of indices that can be joined, each known by its least member.</summary>
internal sealed class DisjointSets(int size)
{
    private readonly int[] _parent = CountingSort.Identity(size);

    public int Count { get; private set; } = size;

    public int Least(int index)
    {
        while (_parent[index] != index)
            index = _parent[index] = _parent[_parent[index]];
        return index;
    }

    public void Join(int first, int second)
    {
        var (a, b) = (Least(first), Least(second));
        _parent[Math.Max(a, b)] = Math.Min(a, b);
        Count -= a == b ? 0 : 1;
    }
}
