using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>A matrix held by both of its triangles.</summary>
internal sealed class WholeMatrix(DenseMatrix entries) : PointMatrix
{
    /// <summary>The factorisations for a matrix of this order take a few tenths of a second.</summary>
    public const int LargestHurriedOrder = 1500;

    public override int Order => entries.Rows;

    public override bool IsFinite =>
        double.IsFinite(Vectors.MaxAbs(entries.Data.AsSpan(entries.Offset, Order * Order)));

    public override double this[int row, int column] => entries[row, column];

    public override double Inner(ReadOnlySpan<MatrixEntry> terms) => MatrixBlock.Inner(terms, entries);

    public override DenseMatrix ToWhole() => entries;

    public override PointMatrix Scaled(double scale, double[]? diagonal = null)
    {
        var result = entries.Clone();
        for (var j = 0; j < Order; j++)
        {
            if (diagonal is not null)
                Vectors.Multiply(diagonal, result.Column(j), result.Column(j));
            Vectors.Scale(scale * (diagonal?[j] ?? 1), result.Column(j), result.Column(j));
        }

        return result;
    }

    public override double Violation(MatrixWork work, double expected, double[]? sizes = null) =>
        ConeViolation.OfScaledMatrix(work.Workers, work.Square(Order), entries.CopyTo, sizes, expected);

    public override double? HurriedViolation(MatrixWork work) =>
        Order > LargestHurriedOrder ? ConeViolation.Bound(entries) : null;
}
