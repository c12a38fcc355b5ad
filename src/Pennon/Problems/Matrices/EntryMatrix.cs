using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>A matrix held by its entries on a pattern.</summary>
/// <param name="lower">The lower triangle, with all of the diagonal.</param>
internal abstract class EntryMatrix(SparseMatrix lower) : PointMatrix
{
    public SparseMatrix Lower => lower;

    public override int Order => lower.RowCount;

    public override bool IsFinite => double.IsFinite(Vectors.MaxAbs(lower.Values));

    /// <summary>An entry's place among the values, or a negative number if it lies off the pattern.</summary>
    public int PositionOf(int row, int column) => lower.PositionOf(Math.Max(row, column), Math.Min(row, column));

    /// <summary>A matrix of the same form and pattern.</summary>
    public abstract EntryMatrix WithValues(double[] values);

    public override PointMatrix Scaled(double scale, double[]? diagonal = null)
    {
        var values = new double[lower.Count];
        Vectors.Scale(scale, lower.Values, values);
        for (var i = 0; i < diagonal?.Length; i++)
        {
            for (var p = lower.RowStart[i]; p < lower.RowStart[i + 1]; p++)
                values[p] = values[p] == 0 ? 0 : values[p] * diagonal[i] * diagonal[lower.Columns[p]];
        }

        return WithValues(values);
    }

    /// <summary>Both triangles, with zeros off the pattern.</summary>
    protected DenseMatrix Scattered()
    {
        var whole = new DenseMatrix(Order, Order);
        for (var i = 0; i < Order; i++)
        {
            for (var p = lower.RowStart[i]; p < lower.RowStart[i + 1]; p++)
                whole[i, lower.Columns[p]] = whole[lower.Columns[p], i] = lower.Values[p];
        }

        return whole;
    }
}
