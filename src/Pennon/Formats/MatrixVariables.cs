using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// Positive semidefinite matrix variables. After the file's other variables is listed the lower triangle of each
/// matrix, column by column. Of a large matrix with sparse data, only the diagonal and the entries in use are stored.
/// </summary>
internal sealed class MatrixVariables
{
    /// <summary>A variable's cost, bounds, place in the file and entry in its block.</summary>
    private const int BytesPerVariable = 56;

    /// <summary>Variables that cost some 50 MB; more must be backed by data.</summary>
    private const int HarmlessVariables = 1_000_000;

    /// <summary>Below this order, a variable for every entry costs a few megabytes and milliseconds.</summary>
    private const int SmallestPartialOrder = 400;

    /// <summary>A matrix with a larger share of its entries in use is in proportion to its data when whole.</summary>
    private const double FullestPartial = 0.25;

    private readonly string _path;
    private readonly int _scalarCount;
    private readonly ListedMatrix[] _matrices;
    private readonly bool[] _isPartial;

    // The position of each stored variable, ascending; null while all are stored.
    private int[]? _positions;

    public MatrixVariables(string path, int line, int scalarCount, int[] orders)
    {
        (_path, _scalarCount, Orders) = (path, scalarCount, orders);
        (_matrices, _isPartial) = (new ListedMatrix[orders.Length], new bool[orders.Length]);
        long total = scalarCount;
        for (var k = 0; k < orders.Length; total += ListedMatrix.SizeOf(orders[k++]))
            _matrices[k] = new ListedMatrix(k, orders[k], (int)total, ByRows: false);
        if (total > Array.MaxLength / 2)
            throw new ProblemFormatException(
                path, line, $"the file declares {total} variables, and the limit is 2^30.");
        ListedCount = (int)total;
    }

    public int[] Orders { get; }

    /// <summary>The number of stored variables, scalar ones included.</summary>
    public int VariableCount => _positions?.Length ?? ListedCount;

    public int ListedCount { get; }

    /// <summary>Whether <see cref="Store"/> needs to be told the positions in use.</summary>
    public bool MayBePartial => Array.Exists(Orders, order => order >= SmallestPartialOrder);

    /// <summary>Null if all variables are stored.</summary>
    public VariableListing? Listing => _positions is null
        ? null
        : new(ListedCount, _positions, Array.FindAll(_matrices, matrix => _isPartial[matrix.Block]));

    public static int SizeOf(int order) => (int)ListedMatrix.SizeOf(order);

    /// <summary>Whether a block is just a matrix variable whose triangle starts at <paramref name="first"/>.</summary>
    public static bool IsMatrixVariable(MatrixBlock block, int first)
    {
        if (block.IsPartial)
            return block.Variables[0] == first && block.Variables[^1] == first + block.TermCount - 1;
        if (block.Constant.Length > 0 || block.TermCount != ListedMatrix.SizeOf(block.Order))
            return false;
        for (int j = 0, t = 0; j < block.Order; j++)
        {
            for (var i = j; i < block.Order; i++, t++)
            {
                if (block.Variables[t] != first + t || block.Term(t) is not [var entry]
                    || entry != new MatrixEntry(i, j, 1))
                    return false;
            }
        }

        return true;
    }

    /// <summary>The position of entry (i, j), or (j, i), of a matrix.</summary>
    public int PositionOf(int matrix, int i, int j) => _matrices[matrix].PositionOf(i, j);

    /// <summary>The stored variable at a position in use.</summary>
    public int VariableAt(int position) =>
        _positions is null || position < _scalarCount ? position : Array.BinarySearch(_positions, position);

    /// <summary>Refuses sizes that the data cannot back. Call it before allocating by variable.</summary>
    public void RequireData(int line, long coefficients)
    {
        Limits.RequireData(_path, line, _scalarCount, "variables", coefficients);
        var rows = 0L;
        foreach (var order in Orders)
            rows += order;
        if (ListedCount - _scalarCount > HarmlessVariables && rows > coefficients)
            throw Limits.TooFewData(_path, line, rows, "rows of matrix variables", coefficients);
    }

    /// <summary>Settles which variables are stored, and refuses more than the memory can hold.</summary>
    /// <param name="used">The positions that the data name, in any order, which is changed; null to store all.</param>
    public void Store(List<int>? used)
    {
        var entries = used is null ? null : EntriesInUse(used);
        long count = ListedCount;
        for (var k = 0; k < entries?.Length; k++)
        {
            _isPartial[k] = Orders[k] >= SmallestPartialOrder && entries[k].Count <= FullestPartial * _matrices[k].Size;
            count -= _isPartial[k] ? _matrices[k].Size - entries[k].Count : 0;
        }

        Limits.RequireMemory(_path, (double)BytesPerVariable * count);
        if (count == ListedCount)
            return;
        var positions = new List<int>((int)count);
        positions.AddRange(CountingSort.Identity(_scalarCount));
        foreach (var matrix in _matrices)
        {
            positions.AddRange(
                _isPartial[matrix.Block] ? entries![matrix.Block] : Enumerable.Range(matrix.First, matrix.Size));
        }

        _positions = positions.ToArray();
    }

    /// <summary>The constraint that a matrix is positive semidefinite.</summary>
    public MatrixBlock BlockOf(int k)
    {
        var (matrix, first) = (_matrices[k], VariableAt(_matrices[k].First));
        if (!_isPartial[k])
            return (matrix with { First = first }).WholeBlock();
        var block = new MatrixBlockBuilder(matrix.Order);
        for (var j = first; j < _positions!.Length && _positions[j] < matrix.First + matrix.Size; j++)
        {
            var (row, column) = matrix.EntryAt(_positions[j]);
            block.Add(j, row, column, 1);
        }

        return block.Build() with { IsPartial = true };
    }

    // For each matrix, the distinct positions of its diagonal and of its entries in use, ascending.
    private List<int>[] EntriesInUse(List<int> used)
    {
        foreach (var matrix in _matrices)
        {
            for (var i = 0; i < matrix.Order; i++)
                used.Add(matrix.PositionOf(i, i));
        }

        used.Sort();
        var entries = Array.ConvertAll(_matrices, _ => new List<int>());
        for (int p = 0, k = -1; p < used.Count; p++)
        {
            if (k + 1 < _matrices.Length && used[p] >= _matrices[k + 1].First)
                k++;
            if (k >= 0 && (p == 0 || used[p] != used[p - 1]))
                entries[k].Add(used[p]);
        }

        return entries;
    }
}
