using MathNet.Numerics.LinearAlgebra;
using Pennon.Problems;

namespace Pennon;

/// <summary>
/// Variables and their multipliers. At a solution, the gradient of the minimised objective equals the sum over all
/// constraints of multiplier times constraint gradient. So a multiplier is positive at a lower bound, negative at an
/// upper bound, and in the cone for a cone or matrix constraint. A maximisation counts as minimising the negative.
/// </summary>
public sealed class PrimalDualPoint
{
    /// <summary>A starting point without multipliers.</summary>
    /// <param name="x">A value for each variable.</param>
    public PrimalDualPoint(IEnumerable<double> x)
        : this(new PointData([.. x], [], [], [], []))
    {
    }

    internal PrimalDualPoint(PointData data) => Data = data;

    /// <summary>The variables.</summary>
    public IReadOnlyList<double> X => Data.X;

    /// <summary>One multiplier for each variable's bounds.</summary>
    public IReadOnlyList<double> BoundMultipliers => Data.Bounds;

    /// <summary>One multiplier for each scalar constraint.</summary>
    public IReadOnlyList<double> RowMultipliers => Data.Rows;

    /// <summary>The multipliers of the second-order cones, one cone after another.</summary>
    public IReadOnlyList<double> ConeMultipliers => Data.Cones;

    /// <summary>The number of matrix constraints.</summary>
    public int MatrixCount => Data.Blocks.Length;

    internal PointData Data { get; }

    /// <summary>A copy of the multiplier of a matrix constraint.</summary>
    /// <param name="index">The constraint's position among the matrix constraints.</param>
    public Matrix<double> MatrixMultiplier(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, MatrixCount);
        var block = Data.Blocks[index].ToWhole();
        return Matrix<double>.Build.Dense(block.Rows, block.Rows, (i, j) => block[i, j]);
    }
}
