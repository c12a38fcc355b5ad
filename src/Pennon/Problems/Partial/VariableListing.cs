using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>
/// The variables that a user sees, of a problem with <see cref="MatrixBlock.IsPartial"/> blocks. The user counts every
/// entry in the triangle of a matrix variable, and the problem stores only those that its data name.
/// </summary>
/// <param name="Count">How many variables are listed.</param>
/// <param name="Positions">For each stored variable, its place in the list.</param>
/// <param name="Matrices">The partial blocks, in the order of the list.</param>
internal sealed record VariableListing(int Count, int[] Positions, ListedMatrix[] Matrices)
{
    /// <summary>An int cannot count the matrices' entries, so the list is the stored variables.</summary>
    public bool IsAbridged { get; init; }

    /// <summary>The name at a position, if any variable has one.</summary>
    public Func<int, string>? NameAt { get; init; }

    /// <summary>Works out <see cref="ProblemData.FileVariables"/>, by positions.</summary>
    public Func<int[]>? FileVariables { get; init; }

    /// <summary>With <see cref="FileVariables"/>, the first variable of the file that a position stands for.</summary>
    public Func<int, int>? FilePositionOf { get; init; }

    private Index Sorted => field ??= new Index(Positions);

    public static VariableListing Abridged(int count) =>
        new(count, CountingSort.Identity(count), []) { IsAbridged = true };

    /// <summary>The stored variable at a position; negative if there is none.</summary>
    public int VariableAt(int position) =>
        Array.BinarySearch(Sorted.Positions, position) is >= 0 and var k ? Sorted.Variables[k] : -1;

    /// <summary>The matrix that a position without a stored variable belongs to.</summary>
    public ListedMatrix MatrixAt(int position)
    {
        var (low, high) = (0, Matrices.Length - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = Matrices[middle].First <= position ? (middle, high) : (low, middle - 1);
        }

        return Matrices[low];
    }

    /// <summary>One value for each listed variable, from those of the stored ones.</summary>
    public double[] Spread(ReadOnlySpan<double> stored)
    {
        var listed = new double[Count];
        for (var j = 0; j < Positions.Length; j++)
            listed[Positions[j]] = stored[j];
        return listed;
    }

    /// <summary>The problem with every listed variable stored.</summary>
    /// <exception cref="InsufficientMemoryException">The matrices are too large for that.</exception>
    public ProblemData Expand(ProblemData stored)
    {
        RequireWhole();
        var problem = Renumbering.Apply(stored, Positions, Count);
        foreach (var matrix in Matrices)
            problem.Blocks[matrix.Block] = matrix.WholeBlock();
        return problem with
        {
            VariableNames = NameAt is null ? null : Array.ConvertAll(CountingSort.Identity(Count), NameAt.Invoke),
            FileVariables = FileVariables?.Invoke(),
        };
    }

    /// <exception cref="InsufficientMemoryException">The matrices have too many entries to list.</exception>
    public void RequireWhole()
    {
        // A variable's cost, bounds, place in the file and entry in its block.
        const double BytesPerVariable = 56;
        if (IsAbridged || BytesPerVariable * Count > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new InsufficientMemoryException(
                "This needs every entry of the problem's matrix variables, and they are too many to hold.");
        }
    }

    private sealed class Index
    {
        public Index(int[] positions)
        {
            (Positions, Variables) = ((int[])positions.Clone(), CountingSort.Identity(positions.Length));
            Array.Sort(Positions, Variables);
        }

        public int[] Positions { get; }

        public int[] Variables { get; }
    }
}
