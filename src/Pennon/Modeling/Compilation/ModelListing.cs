using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>
/// Lists a model's variables in the order in which they were made, with the whole triangle of each
/// <see cref="LargePsdMatrix"/> where the matrix was made.
/// </summary>
internal static class ModelListing
{
    /// <summary>Makes the entries that a block needs: the diagonal, and all if the constraint was removed.</summary>
    public static void Prepare(SymbolTable symbols, List<Constraint> constraints)
    {
        foreach (var matrix in symbols.Matrices)
        {
            if (constraints[matrix.Domain!.Label!.Position] != matrix.Domain)
                matrix.Whole();
            for (var i = 0; i < matrix.Order; i++)
                _ = matrix[i, i];
        }
    }

    /// <summary>Null if the stored variables are the listed ones.</summary>
    /// <param name="problem">The compiled problem.</param>
    /// <param name="symbols">The model's variables.</param>
    /// <param name="blockOf">The block of a matrix.</param>
    public static VariableListing? Of(ProblemData problem, SymbolTable symbols, Func<LargePsdMatrix, int> blockOf)
    {
        var (matrices, positions) = (symbols.Matrices, Forest.Unset(problem.VariableCount));
        if (matrices.Sum(matrix => ListedMatrix.SizeOf(matrix.Order)) + positions.Length > Array.MaxLength)
            return VariableListing.Abridged(positions.Length);

        var (partial, entries) = (new List<(ListedMatrix Listed, LargePsdMatrix Matrix)>(), 0);
        foreach (var matrix in matrices)
        {
            var listed = new ListedMatrix(
                matrix.IsWhole ? -1 : blockOf(matrix), matrix.Order, matrix.ScalarsBefore + entries, ByRows: true);
            foreach (var (variable, row, column) in matrix.Stored)
                positions[variable] = listed.PositionOf(row, column);
            if (!matrix.IsWhole)
                partial.Add((listed, matrix));
            entries += listed.Size;
        }

        var count = PlaceScalars(matrices, positions) + entries;
        if (partial.Count == 0 && positions.AsSpan().SequenceEqual(CountingSort.Identity(count)))
            return null;
        var listing = new VariableListing(count, positions, [.. partial.Select(pair => pair.Listed)]);
        return problem.VariableNames is not { } names ? listing : listing with { NameAt = NameAt };

        string NameAt(int position)
        {
            if (listing.VariableAt(position) is >= 0 and var j)
                return names[j] == $"x{j + 1}" ? $"x{position + 1}" : names[j];
            var (listed, matrix) = partial.Find(pair => pair.Listed == listing.MatrixAt(position));
            return matrix.NameOf(listed.EntryAt(position)) ?? $"x{position + 1}";
        }
    }

    // Gives the other variables their positions, and returns their number.
    private static int PlaceScalars(List<LargePsdMatrix> matrices, int[] positions)
    {
        int scalars = 0, entries = 0, next = 0;
        foreach (ref var position in positions.AsSpan())
        {
            if (position != Forest.None)
                continue;
            for (; next < matrices.Count && matrices[next].ScalarsBefore <= scalars; next++)
                entries += Triangle.Size(matrices[next].Order);
            position = entries + scalars++;
        }

        return scalars;
    }
}
