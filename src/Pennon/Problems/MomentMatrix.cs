namespace Pennon.Problems;

/// <summary>
/// Recognises a moment matrix, whose entry (a, b) is the moment of the product of two monomials: the variables fill it,
/// each is shared by several entries, and none stands twice in a row.
/// </summary>
internal static class MomentMatrix
{
    // A sieve may have taken some moments out, and the constant has a place of its own.
    private const double LeastFill = 0.7;

    // A matrix variable has one entry for each variable, and the smallest moment matrices have little more.
    private const double LeastEntriesPerTerm = 1.25;

    public static bool Is(MatrixBlock block)
    {
        var places = block.Order * (block.Order + 1.0) / 2;
        if (block.Entries.Length < Math.Max(LeastFill * places, LeastEntriesPerTerm * block.TermCount)
            || block.Entries.Length > places)
            return false;
        var lastTerm = new int[block.Order];
        for (var t = 0; t < block.TermCount; t++)
        {
            foreach (var (row, column, _) in block.Term(t))
            {
                if (lastTerm[row] == t + 1 || lastTerm[column] == t + 1)
                    return false;
                lastTerm[row] = lastTerm[column] = t + 1;
            }
        }

        return true;
    }
}
