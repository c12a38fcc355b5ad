using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>
/// Cholesky's factor of a matrix that may be singular: rows r_k with Σ r_k r_k' equal to the matrix, each with the
/// pivot that no later row has.
/// </summary>
internal static class SemidefiniteFactor
{
    // A pivot below this share of its diagonal entry is the rounding error of a zero.
    private const double ZeroPivot = 1e-13;

    // What the zero pivots leave behind may be this large beside the diagonal, as in data of a dozen digits.
    private const double Leftover = 1e-9;

    // Only the dense factorisation pivots, so it takes over from a sparse one that fails, up to this order.
    private const int LargestFallback = 2000;

    /// <summary>The factor of a multiple of a matrix with both triangles; null unless that is semidefinite.</summary>
    public static List<(int Pivot, AffineForm Row)>? Of(SparseMatrix matrix, double multiple)
    {
        var diagonal = new double[matrix.RowCount];
        for (var i = 0; i < diagonal.Length; i++)
            diagonal[i] = matrix.PositionOf(i, i) is var at and >= 0 ? multiple * matrix.Values[at] : 0;
        if (Array.Exists(diagonal, entry => entry < 0))
            return null;
        return Definiteness.IsDense(matrix)
            ? Pivoted(matrix, multiple, diagonal)
            : Sparse(matrix, multiple, diagonal)
                ?? (diagonal.Length <= LargestFallback ? Pivoted(matrix, multiple, diagonal) : null);
    }

    /// <summary>Takes the pivot that has kept most of its diagonal entry, so that units do not matter.</summary>
    private static List<(int, AffineForm)>? Pivoted(SparseMatrix matrix, double multiple, double[] diagonal)
    {
        var (n, left, done) = (diagonal.Length, (double[])diagonal.Clone(), new bool[diagonal.Length]);
        var (rows, factor, sum) = (new List<double[]>(), new List<(int, AffineForm)>(), new Accumulator());
        double Share(int i) => diagonal[i] > 0 ? left[i] / diagonal[i] : 0;
        for (var step = 0; step < n; step++)
        {
            var pivot = Array.IndexOf(done, false);
            for (var i = pivot + 1; i < n; i++)
                pivot = !done[i] && Share(i) > Share(pivot) ? i : pivot;
            var row = new double[n];
            matrix.AddRow(pivot, multiple, row);
            foreach (var earlier in rows)
                Vectors.AddScaled(-earlier[pivot], earlier, row);
            for (var i = 0; i < n; i++)
            {
                if (!done[i])
                    sum.Add(i, row[i]);
            }

            var column = sum.Take(0, keepZeros: false);
            done[pivot] = true;
            if (!TryAppend(factor, pivot, column, diagonal, out var root))
                return null;
            if (root is null)
                continue;
            Array.Clear(row);
            for (var k = 0; k < root.Columns.Length; k++)
                left[root.Columns[k]] -= (row[root.Columns[k]] = root.Values[k]) * root.Values[k];
            rows.Add(row);
        }

        return factor;
    }

    /// <summary>Column by column in an order of little fill, each from the earlier rows that hold its pivot.</summary>
    private static List<(int, AffineForm)>? Sparse(SparseMatrix matrix, double multiple, double[] diagonal)
    {
        using var workers = new Workers();
        var order = SymbolicFactor.Analyze(workers, Definiteness.LowerTriangle(matrix, 1, diagonal)).Layout.Ordering;
        var (factor, sum, done) = (new List<(int, AffineForm)>(), new Accumulator(), new bool[diagonal.Length]);
        var holders = new List<(AffineForm Row, double Value)>?[diagonal.Length];
        void Add(double weight, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
        {
            for (var k = 0; k < columns.Length; k++)
            {
                if (!done[columns[k]])
                    sum.Add(columns[k], weight * values[k]);
            }
        }

        foreach (var pivot in order)
        {
            Add(multiple, matrix.ColumnsOf(pivot), matrix.ValuesOf(pivot));
            foreach (var (row, value) in holders[pivot] ?? [])
                Add(-value, row.Columns, row.Values);
            if (!TryAppend(factor, pivot, sum.Take(0, keepZeros: false), diagonal, out var root))
                return null;
            for (var k = 0; k < root?.Columns.Length; k++)
                (holders[root.Columns[k]] ??= []).Add((root, root.Values[k]));
            (done[pivot], holders[pivot]) = (true, null);
        }

        return factor;
    }

    /// <summary>Makes a row of what is left of a pivot's column, or none if that is zero.</summary>
    private static bool TryAppend(
        List<(int, AffineForm)> factor, int pivot, AffineForm column, double[] diagonal, out AffineForm? root)
    {
        var value = Array.BinarySearch(column.Columns, pivot) is var at and >= 0 ? column.Values[at] : 0;
        root = value > ZeroPivot * diagonal[pivot] ? column.Times(1 / Math.Sqrt(value)) : null;
        if (root is not null)
            factor.Add((pivot, root));
        for (var k = 0; k < column.Columns.Length && root is null; k++)
        {
            if (Math.Abs(column.Values[k]) > Leftover * Math.Sqrt(diagonal[pivot] * diagonal[column.Columns[k]]))
                return false;
        }

        return true;
    }
}
