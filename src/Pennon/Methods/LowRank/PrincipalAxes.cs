using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>The singular values and right singular vectors of a tall matrix that is held transposed.</summary>
internal sealed class PrincipalAxes
{
    // The Gram matrix resolves no singular value below this share of the largest.
    private const double Resolution = 1e-8;

    private readonly Workers _workers;
    private readonly DenseMatrix _source;
    private readonly DenseMatrix _axes;

    public PrincipalAxes(Workers workers, DenseMatrix source)
    {
        (_workers, _source, _axes) = (workers, source, new DenseMatrix(source.Rows, source.Rows));
        Lengths = new double[source.Rows];

        // The negative puts the largest first.
        Dense.Multiply(workers, -1, source, Op.None, source, Op.Transpose, 0, _axes);
        SymmetricEigen.Decompose(workers, _axes, Lengths);
        for (var k = 0; k < Lengths.Length; k++)
            Lengths[k] = Math.Max(Math.Sqrt(Math.Max(0, -Lengths[k])), k > 0 ? Resolution * Lengths[0] : 0);
    }

    /// <summary>The singular values, descending.</summary>
    public double[] Lengths { get; }

    /// <summary>How many singular values exceed a share of the largest.</summary>
    public int CountAbove(double share)
    {
        var count = 0;
        while (count < Lengths.Length && Lengths[count] > share * Lengths[0])
            count++;
        return count;
    }

    /// <summary>Writes the source along as many of its leading axes as the target has room for.</summary>
    public void Rotate(DenseMatrix target, bool isNormalized = false)
    {
        var axes = _axes.Slice(0, 0, _axes.Rows, target.Rows).Clone();
        for (var k = 0; k < axes.Columns && isNormalized; k++)
            Vectors.Scale(1 / Lengths[k], axes.Column(k), axes.Column(k));
        Dense.Multiply(_workers, 1, axes, Op.Transpose, _source, Op.None, 0, target);
    }
}
