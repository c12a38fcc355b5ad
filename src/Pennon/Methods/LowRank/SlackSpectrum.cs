using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>
/// The low end of the spectrum of the slack, with each row in units of its own size. A sparse factorisation tells
/// whether any eigenvalue lies below a level, and inverse iteration with it finds the eigenvectors.
/// </summary>
internal sealed class SlackSpectrum(FactoredLagrangian lagrangian, Workers workers)
{
    // So many eigenvectors are sought at once: the rank can rise by this much.
    private const int Width = 8;

    // A wider step to the next shift saves factorisations, and costs iterations.
    private const double ShiftGrowth = 6;
    private const int LeastIterations = 6;
    private const int MostIterations = 40;

    // A direction's squared length goes with its eigenvalue. One that is not yet seen to be negative gets this share.
    private const double LeastSquare = 1e-3;

    // A flop of the factorisation takes this share of the time of a multiply-add in a sparse product, and an entry of
    // the factor the time of so many.
    private const double FlopCost = 0.15;
    private const double EntryCost = 40;

    private readonly double[] _scales = new double[lagrangian.Sizes.Length];

    /// <summary>The time of one factorisation, as <see cref="FactoredLagrangian.Work"/> counts it.</summary>
    public double Cost => (FlopCost * Cholesky.Symbolic.Flops) + (EntryCost * Cholesky.Symbolic.NonZeros);

    /// <summary>The entries of the factorisation for each row.</summary>
    public double Fill => (double)Cholesky.Symbolic.NonZeros / _scales.Length;

    /// <summary>The memory of the factorisation, found without allocating it.</summary>
    public double Bytes => Cholesky.Symbolic.Bytes;

    private ShiftedCholesky Cholesky => field ??= ShiftedCholesky.Of(workers, lagrangian.Slack.Lower);

    /// <summary>Whether every eigenvalue lies above minus the shift.</summary>
    public bool IsAbove(double shift)
    {
        for (var i = 0; i < _scales.Length; i++)
            _scales[i] = 1 / Math.Sqrt(lagrangian.Sizes[i]);
        lagrangian.Slack.WriteLower(_scales);
        return Cholesky.TryFactor(lagrangian.Slack.Lower, shift);
    }

    /// <summary>
    /// After <see cref="IsAbove"/> has failed for a shift: the directions of least curvature as the rows of a matrix,
    /// the steepest first and longest, and about minus the least eigenvalue.
    /// </summary>
    public (DenseMatrix Directions, double Violation) NegativeDirections(double failed, Random random)
    {
        var shift = failed * ShiftGrowth;
        for (; double.IsFinite(shift) && !Cholesky.TryFactor(lagrangian.Slack.Lower, shift); shift *= ShiftGrowth)
            failed = shift;
        var block = new DenseMatrix(Math.Min(Width, _scales.Length), _scales.Length);
        var (spare, lengths) = (new DenseMatrix(block.Rows, block.Columns), new double[block.Rows]);
        foreach (ref var entry in block.Data.AsSpan())
            entry = random.NextDouble() - 0.5;
        double ValueOf(int k) => (1 / lengths[k]) - shift;
        for (var step = 0; step < MostIterations && (step < LeastIterations || ValueOf(0) > -failed / 2); step++)
        {
            Orthonormalize(block, spare, lengths);
            Cholesky.Factor.SolveFromRight(workers, spare);
            Orthonormalize(spare, block, lengths);
        }

        for (var k = 0; k < block.Rows; k++)
        {
            var length = Math.Sqrt(Math.Clamp(ValueOf(k) / Math.Min(-failed, ValueOf(0)), LeastSquare, 1));
            for (var i = 0; i < _scales.Length; i++)
                block[k, i] *= length * _scales[i];
        }

        return (block, Math.Max(failed, -ValueOf(0)));
    }

    private void Orthonormalize(DenseMatrix source, DenseMatrix target, double[] lengths)
    {
        var axes = new PrincipalAxes(workers, source);
        axes.Lengths.CopyTo(lengths, 0);
        axes.Rotate(target, isNormalized: true);
    }
}
