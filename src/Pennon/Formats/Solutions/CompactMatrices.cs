using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>Which solutions are written with each matrix as it is held, and what such a file lists.</summary>
internal static class CompactMatrices
{
    public const string Variables = "matrix_variables", Factor = "factor", Entries = "entries", Others = "others";
    public const string Zero = "zero", Completion = "completion", Bounds = "bound_multipliers";

    // No solve that holds its blocks whole can have more entries than this.
    private const double MostWholeEntries = 1 << 30;

    public static bool AreNeeded(ProblemData problem)
    {
        var entries = 0.0;
        foreach (var block in problem.Blocks)
            entries += Math.Pow(block.Order, 2);
        return entries > MostWholeEntries;
    }

    /// <summary>The stored variables that are no entries of a partial block, in the order of the user's list.</summary>
    public static int[] Scalars(ProblemData problem)
    {
        var isEntry = new bool[problem.VariableCount];
        foreach (var matrix in problem.Listing!.Matrices)
            Array.ForEach(problem.Blocks[matrix.Block].Variables, j => isEntry[j] = true);
        var scalars = Array.FindAll(CountingSort.Identity(isEntry.Length), j => !isEntry[j]);
        Array.Sort(Array.ConvertAll(scalars, j => problem.Listing.Positions[j]), scalars);
        return scalars;
    }
}
