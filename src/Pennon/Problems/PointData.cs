using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>
/// Variables and multipliers for a <see cref="ProblemData"/>, signed as <see cref="PrimalDualPoint"/> says. A
/// starting point may leave all the multiplier arrays empty.
/// </summary>
internal sealed record PointData(double[] X, double[] Bounds, double[] Rows, double[] Cones, PointMatrix[] Blocks)
{
    /// <summary>For a problem with partial blocks, the matrix variable of each; null for its other blocks.</summary>
    public PointMatrix?[] Completions { get; init; } = [];

    public bool HasMultipliers => Bounds.Length + Rows.Length + Cones.Length + Blocks.Length > 0;

    /// <summary>The part that belongs to a problem whose variables, rows and cones come first here.</summary>
    public PointData Head(ProblemData problem) => new(
        X[..problem.VariableCount],
        Bounds[..problem.VariableCount],
        Rows[..problem.Rows.RowCount],
        Cones[..problem.ConeOffset.Length],
        Blocks);

    public static PointData Zero(ProblemData problem)
    {
        var blocks = new PointMatrix[problem.Blocks.Length];
        for (var k = 0; k < blocks.Length; k++)
            blocks[k] = PointMatrix.Zero(problem.Blocks[k].Order);
        var n = problem.VariableCount;
        return new(
            new double[n],
            new double[n],
            new double[problem.Rows.RowCount],
            new double[problem.ConeOffset.Length],
            blocks);
    }

    /// <summary>Multiplies all multipliers, in place.</summary>
    public void ScaleMultipliers(double scale)
    {
        foreach (var multipliers in (ReadOnlySpan<double[]>)[Bounds, Rows, Cones])
            Vectors.Scale(scale, multipliers, multipliers);
        for (var k = 0; k < Blocks.Length; k++)
            Blocks[k] = Blocks[k].Scaled(scale);
    }
}
