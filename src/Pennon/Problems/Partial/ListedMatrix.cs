namespace Pennon.Problems;

/// <summary>Where the lower triangle of a matrix variable stands among the variables that a user sees.</summary>
/// <param name="Block">Its block.</param>
/// <param name="Order">Its order.</param>
/// <param name="First">The position of its first entry.</param>
/// <param name="ByRows">The triangle is listed row after row, as a model does, and not by columns.</param>
internal sealed record ListedMatrix(int Block, int Order, int First, bool ByRows)
{
    public int Size => (int)SizeOf(Order);

    public static long SizeOf(int order) => (long)order * (order + 1) / 2;

    public int PositionOf(int i, int j)
    {
        var (row, column) = (Math.Max(i, j), Math.Min(i, j));
        return First + (int)(ByRows ? SizeOf(row) + column : Size - SizeOf(Order - column) + row - column);
    }

    public (int Row, int Column) EntryAt(int position)
    {
        // Read from its end, a triangle by columns is one by rows.
        var place = ByRows ? position - First : First + Size - 1 - position;
        var line = (int)((Math.Sqrt((8.0 * place) + 1) - 1) / 2);
        var within = place - (int)SizeOf(line);
        return ByRows ? (line, within) : (Order - 1 - within, Order - 1 - line);
    }

    /// <summary>The constraint that the matrix is positive semidefinite, with a variable for every entry.</summary>
    public MatrixBlock WholeBlock()
    {
        var (variables, starts, entries) = (new int[Size], new int[Size + 1], new MatrixEntry[Size]);
        for (int line = 0, t = 0; line < Order; line++)
        {
            for (var other = ByRows ? 0 : line; other < (ByRows ? line + 1 : Order); other++, t++)
            {
                (variables[t], starts[t + 1]) = (First + t, t + 1);
                entries[t] = new MatrixEntry(Math.Max(line, other), Math.Min(line, other), 1);
            }
        }

        return new MatrixBlock(Order, [], variables, starts, entries);
    }
}
