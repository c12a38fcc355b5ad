using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>A principal submatrix, and its rows in the larger matrix.</summary>
internal sealed record MatrixPart(int[] Indices, PointMatrix Matrix);

/// <summary>Takes a matrix apart, and puts one together, in a form that takes no more room than its parts.</summary>
internal static class MatrixParts
{
    // Up to this order a whole matrix takes 32 MB.
    private const int LargestWholeOrder = 2000;

    /// <summary>
    /// Rows in no part are zero. Entries between parts are whatever keeps the matrix semidefinite and small: factors
    /// share their columns.
    /// </summary>
    public static PointMatrix Join(int order, List<MatrixPart> parts)
    {
        var (rank, allFactored, anyPartial, squares) = (0, true, false, 0.0);
        foreach (var (indices, matrix) in parts)
        {
            rank = Math.Max(rank, (matrix as FactoredMatrix)?.Rank ?? 0);
            allFactored &= matrix is FactoredMatrix || indices.Length == 1;
            anyPartial |= matrix is PartialMatrix;
            squares += matrix is EntryMatrix ? 0 : Math.Pow(indices.Length, 2);
        }

        if (allFactored && rank > 0)
            return Stacked(order, rank, parts);
        if (!anyPartial && (order <= LargestWholeOrder || squares > 0.5 * order * order))
            return Whole(order, parts);
        var lower = Entries(order, parts);
        return !anyPartial ? new SparseSymmetricMatrix(lower) : PartialMatrix.Of(lower) ?? Whole(order, parts);
    }

    /// <summary>The principal submatrix of some rows, in the same form.</summary>
    public static PointMatrix Select(PointMatrix matrix, int[] indices)
    {
        if (matrix is FactoredMatrix factored)
        {
            var selected = new FactoredMatrix(new DenseMatrix(factored.Rank, indices.Length));
            for (var i = 0; i < indices.Length; i++)
                factored.Row(indices[i]).CopyTo(selected.Row(i));
            return selected;
        }

        if (matrix is EntryMatrix held)
        {
            // A chordal pattern stays so when rows are left out.
            var lower = Select(held.Lower, indices);
            return matrix is PartialMatrix ? PartialMatrix.Of(lower)! : new SparseSymmetricMatrix(lower);
        }

        return Whole(matrix, indices, indices);
    }

    /// <summary>A copy of the entries in some rows and columns.</summary>
    public static DenseMatrix Whole(PointMatrix matrix, int[] rows, int[] columns)
    {
        var part = new DenseMatrix(rows.Length, columns.Length);
        for (var j = 0; j < columns.Length; j++)
        {
            for (var i = 0; i < rows.Length; i++)
                part[i, j] = matrix[rows[i], columns[j]];
        }

        return part;
    }

    private static SparseMatrix Select(SparseMatrix lower, int[] indices)
    {
        var (places, builder) = (new Dictionary<int, int>(), new SparseBuilder());
        foreach (var index in indices)
            places.Add(index, places.Count);
        for (var i = 0; i < indices.Length; i++)
        {
            for (var p = lower.RowStart[indices[i]]; p < lower.RowStart[indices[i] + 1]; p++)
            {
                if (places.TryGetValue(lower.Columns[p], out var j))
                    builder.AddLower(i, j, lower.Values[p]);
            }
        }

        return builder.Build(indices.Length, indices.Length);
    }

    private static FactoredMatrix Stacked(int order, int rank, List<MatrixPart> parts)
    {
        var joined = new FactoredMatrix(new DenseMatrix(rank, order));
        foreach (var (indices, matrix) in parts)
        {
            for (var i = 0; i < indices.Length; i++)
            {
                if (matrix is FactoredMatrix factored)
                    factored.Row(i).CopyTo(joined.Row(indices[i]));
                else
                    joined.Row(indices[i])[0] = Math.Sqrt(Math.Max(0, matrix[0, 0]));
            }
        }

        return joined;
    }

    private static PointMatrix Whole(int order, List<MatrixPart> parts)
    {
        var whole = new DenseMatrix(order, order);
        foreach (var (indices, matrix) in parts)
        {
            var part = matrix.ToWhole();
            for (var j = 0; j < indices.Length; j++)
            {
                for (var i = 0; i < indices.Length; i++)
                    whole[indices[i], indices[j]] = part[i, j];
            }
        }

        return whole;
    }

    private static SparseMatrix Entries(int order, List<MatrixPart> parts)
    {
        var builder = new SparseBuilder(order);
        for (var i = 0; i < order; i++)
            builder.Add(i, i, 0);
        foreach (var (indices, matrix) in parts)
        {
            var lower = (matrix as EntryMatrix)?.Lower;
            for (var i = 0; i < indices.Length; i++)
            {
                for (int p = lower?.RowStart[i] ?? 0, end = lower?.RowStart[i + 1] ?? i + 1; p < end; p++)
                    builder.AddLower(indices[i], indices[lower?.Columns[p] ?? p], lower?.Values[p] ?? matrix[i, p]);
            }
        }

        return builder.Build(order, order);
    }
}
