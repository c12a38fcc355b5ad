using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// The coefficients of a file, each under a few non-negative indices and with the line it came from. Programs disagree
/// on whether a repeated entry adds up or replaces, so it is refused. An entry of a symmetric matrix and its equal
/// mirror image are one entry.
/// </summary>
internal sealed class EntryTable
{
    /// <summary>A compressed file repeats within 32 KB, which is fewer entries than this.</summary>
    private const int RecentEntries = 4096;

    // Spares a small file the first few doublings.
    private const int FirstCapacity = 64;

    private readonly string _path, _advice;
    private readonly int[][] _indices;
    private double[] _values = [];

    // Negative for an entry that the file gave above the diagonal.
    private int[] _lines = [];

    /// <param name="indexCount">The number of indices of each entry.</param>
    /// <param name="path">The file that is read, for messages.</param>
    /// <param name="advice">What to add to the message about a duplicate.</param>
    public EntryTable(int indexCount, string path = "", string advice = "")
    {
        (_path, _advice, _indices) = (path, advice, new int[indexCount][]);
        for (var level = 0; level < indexCount; level++)
            _indices[level] = [];
    }

    public int Count { get; private set; }

    public int Index(int level, int entry) => _indices[level][entry];

    public double Value(int entry) => _values[entry];

    public int Line(int entry) => Math.Abs(_lines[entry]);

    public void Add(ReadOnlySpan<int> indices, double value, int line = 0, bool isMirrored = false)
    {
        if (Count == _values.Length)
            Grow();
        for (var level = 0; level < indices.Length; level++)
            _indices[level][Count] = indices[level];
        (_values[Count], _lines[Count]) = (value, isMirrored ? -line : line);
        Count++;
    }

    /// <summary>One of the indices, of all entries. They may be renumbered in place.</summary>
    public Span<int> Indices(int level) => _indices[level].AsSpan(0, Count);

    /// <summary>
    /// The entries in the order of their indices, found in time linear in their count and largest index.
    /// </summary>
    public int[] Sorted()
    {
        // Most files are in order but for their first index.
        var order = SortBy(0, CountingSort.Identity(Count));
        if (IsSorted(order))
            return order;
        for (var level = _indices.Length - 1; level >= 0; level--)
            order = SortBy(level, order);
        return order;
    }

    /// <summary>The distinct nonzero entries, in the order of their indices.</summary>
    public ReadOnlySpan<int> Distinct()
    {
        var order = Sorted();
        int kept = 0, previous = -1, repeats = 0;
        foreach (var entry in order)
        {
            repeats = previous >= 0 && Compare(previous, entry) == 0 ? repeats + 1 : 0;
            if (repeats > 0)
            {
                var isMirrorImage = repeats == 1 && (_lines[previous] < 0) != (_lines[entry] < 0);
                if (_values[previous] != _values[entry] || !(isMirrorImage || _values[entry] == 0))
                    throw Conflict(previous, entry);
            }
            else if (_values[entry] != 0)
            {
                order[kept++] = entry;
            }

            previous = entry;
        }

        return order.AsSpan(0, kept);
    }

    /// <summary>The vector of a table with one index, times <paramref name="scale"/>.</summary>
    public double[] ToVector(int length, double scale = 1)
    {
        var vector = new double[length];
        foreach (var entry in Distinct())
            vector[Index(0, entry)] = scale * Value(entry);
        return vector;
    }

    /// <summary>The matrix of a table indexed by row and column.</summary>
    public SparseMatrix ToMatrix(int rowCount, int columnCount)
    {
        var entries = Distinct();
        var (start, columns, values) = (new int[rowCount + 1], new int[entries.Length], new double[entries.Length]);
        for (var p = 0; p < entries.Length; p++)
        {
            start[Index(0, entries[p]) + 1]++;
            (columns[p], values[p]) = (Index(1, entries[p]), Value(entries[p]));
        }

        for (var i = 0; i < rowCount; i++)
            start[i + 1] += start[i];
        return new SparseMatrix(columnCount, start, columns, values);
    }

    /// <summary>Splits off the leading entries whose first index is <paramref name="first"/>.</summary>
    public ReadOnlySpan<int> Take(scoped ref ReadOnlySpan<int> entries, int first)
    {
        var count = 0;
        while (count < entries.Length && Index(0, entries[count]) == first)
            count++;
        var taken = entries[..count];
        entries = entries[count..];
        return taken;
    }

    /// <summary>
    /// One block of a table indexed by block, matrix, column and row, from its distinct entries. Matrix 0 is the
    /// constant, and matrix j + 1 belongs to variable j.
    /// </summary>
    public MatrixBlock ToBlock(int order, ReadOnlySpan<int> entries)
    {
        int constants = 0, terms = 0;
        for (int k = 0, last = 0; k < entries.Length; last = Index(1, entries[k++]))
        {
            constants += Index(1, entries[k]) == 0 ? 1 : 0;
            terms += Index(1, entries[k]) != last ? 1 : 0;
        }

        var (variables, starts) = (new int[terms], new int[terms + 1]);
        for (int k = constants, term = -1; k < entries.Length; k++)
        {
            var variable = Index(1, entries[k]) - 1;
            if (term < 0 || variables[term] != variable)
                variables[++term] = variable;
            starts[term + 1] = k + 1 - constants;
        }

        return new MatrixBlock(
            order, EntriesOf(entries[..constants]), variables, starts, EntriesOf(entries[constants..]));
    }

    /// <summary>Writes a line of indices and value for each of the entries.</summary>
    public void Write(int[] entries, TextOutput output)
    {
        foreach (var entry in entries)
        {
            foreach (var indices in _indices)
                output.Write(indices[entry]).Write(' ');
            output.Write(_values[entry]).Write('\n');
        }
    }

    private MatrixEntry[] EntriesOf(ReadOnlySpan<int> entries)
    {
        var result = new MatrixEntry[entries.Length];
        for (var k = 0; k < result.Length; k++)
            result[k] = new MatrixEntry(Index(3, entries[k]), Index(2, entries[k]), Value(entries[k]));
        return result;
    }

    private int[] SortBy(int level, int[] order)
    {
        var (indices, largest) = (_indices[level], 0);
        for (var entry = 0; entry < Count; entry++)
            largest = Math.Max(largest, indices[entry]);
        return CountingSort.By(indices, largest + 1, order);
    }

    private bool IsSorted(int[] order)
    {
        for (var k = 1; k < order.Length; k++)
        {
            if (Compare(order[k - 1], order[k]) > 0)
                return false;
        }

        return true;
    }

    private int Compare(int first, int second)
    {
        foreach (var indices in _indices)
        {
            if (indices[first] != indices[second])
                return indices[first] - indices[second];
        }

        return 0;
    }

    private void Grow()
    {
        if (Count > RecentEntries)
            RefuseRepetition();
        var capacity = Math.Max(FirstCapacity, checked(2 * Count));

        // The indices, the value, the line, and two orders while sorting.
        Limits.RequireMemory(_path, (double)capacity * ((sizeof(int) * (_indices.Length + 3)) + sizeof(double)));
        for (var level = 0; level < _indices.Length; level++)
            Array.Resize(ref _indices[level], capacity);
        Array.Resize(ref _values, capacity);
        Array.Resize(ref _lines, capacity);
    }

    // A bomb of repeated entries is stopped now, and not after gigabytes. Two alike may be mirror images.
    private void RefuseRepetition()
    {
        for (int entry = Count - 2, alike = 0; entry >= Count - RecentEntries; entry--)
        {
            if (Compare(entry, Count - 1) == 0 && ++alike == 2 && _lines[entry] != 0)
                throw Conflict(entry, Count - 1);
        }
    }

    private ProblemFormatException Conflict(int first, int second) => new(
        _path,
        Line(second),
        $"this entry is a duplicate of one on line {Line(first)}, and programs disagree on whether the two add up. " +
        $"Give each entry once.{_advice}");
}
