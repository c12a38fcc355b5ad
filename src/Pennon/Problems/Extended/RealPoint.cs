using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>A <see cref="PointData"/> in any precision. Matrices are stored whole.</summary>
internal sealed record RealPoint<T>(T[] X, T[] Bounds, T[] Rows, T[] Cones, T[][] Blocks)
    where T : struct, IReal<T>
{
    public static RealPoint<T> Of(PointData point) => new(
        Reals<T>.Of(point.X), Reals<T>.Of(point.Bounds), Reals<T>.Of(point.Rows), Reals<T>.Of(point.Cones),
        Array.ConvertAll(point.Blocks, block => Reals<T>.Of(block.ToWhole().Clone().Data)));

    public PointData Rounded() => Convert(values => Reals<T>.Round(values));

    /// <summary>What <see cref="Rounded"/> leaves out.</summary>
    public PointData Remainder() => Convert(values => Reals<T>.Remainders(values));

    private PointData Convert(Func<T[], double[]> convert)
    {
        var blocks = new PointMatrix[Blocks.Length];
        for (var k = 0; k < blocks.Length; k++)
            blocks[k] = DenseMatrix.Square(convert(Blocks[k]), (int)Math.Sqrt(Blocks[k].Length));
        return new PointData(convert(X), convert(Bounds), convert(Rows), convert(Cones), blocks);
    }
}
