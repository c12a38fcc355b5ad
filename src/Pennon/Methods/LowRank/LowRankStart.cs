using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.LowRank;

/// <summary>The first factor, multipliers and penalty.</summary>
internal static class LowRankStart
{
    // A warm start is disturbed by this share, since a column or a row that is zero would stay so.
    private const double Disturbance = 1e-5;

    // Over the penalty that balances the cost. With less, the first steps crush V to a rank too low to be feasible.
    private const double FirstPenalty = 30;

    // The first rank is the former, plus the latter times the root of the fill. That is a little above the solutions'
    // ranks on grids and on random graphs, and a rank that is too low costs more than one that is too high.
    private const double BaseRank = 6;
    private const double RankPerFill = 1.4;

    // A grid's solution has ever shorter columns as it grows, so the rank goes with the digits of both size and error.
    private const double RankPerDigit = 0.75;

    /// <summary>
    /// Some solution has a rank below sqrt(2 m) (Barvinok; Pataki), but on sparse data one far below that is usual.
    /// </summary>
    /// <param name="form">The problem.</param>
    /// <param name="fill">The entries of the slack's Cholesky factor for each row.</param>
    /// <param name="tolerance">The error that the answer may have.</param>
    public static int Rank(FactoredForm form, double fill, double tolerance)
    {
        var usual = Math.Max(
            BaseRank + (RankPerFill * Math.Sqrt(fill)), RankPerDigit * -Math.Log10(tolerance) * Math.Log10(form.Order));
        return RankControl.Padded((int)Math.Min(usual, Math.Min(form.Order, Math.Sqrt(2.0 * form.Targets.Length) + 1)));
    }

    public static void Apply(
        FactoredForm form, FactoredLagrangian lagrangian, int coldRank, PointData? warm, Random random, Workers workers)
    {
        var blocks = Array.ConvertAll(warm?.Blocks ?? [], block => FactorOf(block, workers));
        var rank = blocks.Length == 0 ? 0 : blocks.Max(block => block.Rank);
        var factor = RowKernels.Allocate(rank == 0 ? coldRank : RankControl.Padded(rank + 1), form.Order);
        foreach (ref var entry in RowKernels.Entries(factor))
            entry = (2 * random.NextDouble()) - 1;
        var size = Vectors.MaxAbs(lagrangian.Constraints.Targets) is var largest and > 0 ? largest : 1;
        foreach (var row in form.Spheres.Free)
            Vectors.Scale(Math.Sqrt(size / factor.Rows), factor.Column(row), factor.Column(row));
        lagrangian.Retract(factor);
        if (rank > 0)
        {
            Vectors.Scale(Disturbance, RowKernels.Entries(factor), RowKernels.Entries(factor));
            form.AddPoint(warm! with { Blocks = [.. blocks] }, factor);
            lagrangian.Constraints.FromVariables(warm.X, lagrangian.Multipliers);
            lagrangian.Retract(factor);
        }

        lagrangian.MoveTo(factor);
        if (lagrangian.Constraints.Count == 0)
            return;
        lagrangian.Penalty = FirstPenalty * lagrangian.BalancedPenalty();
        lagrangian.Evaluate();
    }

    // A sparse multiplier has a high rank, and would have to be made whole.
    private static FactoredMatrix FactorOf(PointMatrix matrix, Workers workers) =>
        Factoring.Of(matrix is SparseSymmetricMatrix ? PointMatrix.Zero(matrix.Order) : matrix, workers);
}
