using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>Gives V more columns along negative eigenvectors of the slack, and drops those that fade.</summary>
internal sealed class RankControl(FactoredLagrangian lagrangian, TrustRegion region, Workers workers)
{
    // A column that is shorter than the first share of the longest is unused, and below the second it is dropped.
    private const double UnusedShare = 1e-2;
    private const double FadedShare = 5e-3;

    // New columns are short too. So each rise of the rank makes dropping stricter by this factor, and they can grow.
    private const double Caution = 0.1;

    // Only a column shorter than this share makes way for a new one.
    private const double EmptyShare = 1e-5;

    // An unused column lets conjugate gradients find the way off a saddle by themselves.
    private const int SpareColumns = 1;

    // New columns start at this share of the length of V, and shrink by this factor until the function falls.
    private const double FirstShare = 0.1;
    private const double Shrinking = 3;
    private const int MostTrials = 16;

    private double _fadedShare = FadedShare;

    /// <summary>Whether every column is in use, so that the rank may be too low.</summary>
    public bool IsFull { get; private set; } = true;

    /// <summary>The least width of a factor that holds so many columns.</summary>
    public static int Padded(int rank) => (Math.Max(rank, 1) + RowKernels.Unit - 1) / RowKernels.Unit * RowKernels.Unit;

    /// <summary>Looks at the columns' lengths, and drops those that have faded.</summary>
    public void Trim()
    {
        var axes = new PrincipalAxes(workers, lagrangian.Factor);
        IsFull = axes.CountAbove(UnusedShare) == lagrangian.Rank;
        if (Padded(axes.CountAbove(_fadedShare) + SpareColumns) is var rank && rank < lagrangian.Rank)
            Resize(axes, rank, rank);
    }

    /// <summary>Moves along new columns. Returns false if the function would not fall.</summary>
    public bool Raise(DenseMatrix directions)
    {
        var axes = new PrincipalAxes(workers, lagrangian.Factor);
        var kept = Padded(axes.CountAbove(EmptyShare));
        Resize(axes, kept, Padded(kept + directions.Rows));
        (_fadedShare, IsFull) = (Caution * _fadedShare, true);

        var (trial, square) = (RowKernels.Allocate(lagrangian.Rank, directions.Columns), 0.0);
        for (var i = 0; i < directions.Columns; i++)
            square += Vectors.Dot(directions.Column(i), directions.Column(i)) / lagrangian.Weights[i];
        var (share, best, bestShare) = (FirstShare, 0.0, 0.0);
        for (var k = 0; k < MostTrials; k++, share /= Shrinking)
        {
            Extend(share);
            if (region.Decrease(trial) is var decrease && decrease > best)
                (best, bestShare) = (decrease, share);
            else if (best > 0)
                break;
        }

        if (best == 0)
            return false;
        Extend(bestShare);
        lagrangian.MoveTo(trial);
        region.Widen(bestShare);
        return true;

        void Extend(double length)
        {
            lagrangian.Factor.CopyTo(trial);
            var scale = length * lagrangian.Length / Math.Sqrt(square);
            for (var i = 0; i < directions.Columns; i++)
                Vectors.Scale(scale, directions.Column(i), trial.Column(i)[kept..]);
            lagrangian.Retract(trial);
        }
    }

    private void Resize(PrincipalAxes axes, int kept, int rank)
    {
        var (old, rotated) = (lagrangian.Factor, region.Spare.Slice(0, 0, kept, lagrangian.Factor.Columns));
        axes.Rotate(rotated);
        var factor = rank <= old.Rows
            ? new DenseMatrix(old.Data, old.Offset, rank, old.Columns, rank)
            : RowKernels.Allocate(rank, old.Columns);
        rotated.CopyTo(factor);
        lagrangian.Retract(factor);
        lagrangian.MoveTo(factor);
    }
}
