using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>The matrix V V', which is semidefinite whatever V is.</summary>
/// <param name="rows">V', so that each row of V is contiguous. It has no gaps between its columns.</param>
internal sealed class FactoredMatrix(DenseMatrix rows) : PointMatrix
{
    public override int Order => rows.Columns;

    /// <summary>The number of columns of V.</summary>
    public int Rank => rows.Rows;

    public override bool IsFinite => double.IsFinite(Vectors.MaxAbs(rows.Data.AsSpan(rows.Offset, Rank * Order)));

    public override double this[int row, int column] => Vectors.Dot(Row(row), Row(column));

    /// <summary>A row of V.</summary>
    public Span<double> Row(int index) => rows.Column(index);

    public override DenseMatrix ToWhole()
    {
        var whole = new DenseMatrix(Order, Order);
        if (Rank == 0)
            return whole;
        using var workers = new Workers();
        Dense.MultiplyLower(workers, 1, rows, Op.Transpose, rows, Op.None, 0, whole);
        Dense.MirrorLower(whole);
        return whole;
    }

    public override PointMatrix Scaled(double scale, double[]? diagonal = null)
    {
        var result = new FactoredMatrix(new DenseMatrix(Rank, Order));
        for (var i = 0; i < Order; i++)
            Vectors.Scale(Math.Sqrt(scale) * (diagonal?[i] ?? 1), Row(i), result.Row(i));
        return result;
    }

    public override double Violation(MatrixWork work, double expected, double[]? sizes = null) =>
        IsFinite ? 0 : double.PositiveInfinity;
}
