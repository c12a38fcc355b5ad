using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>
/// The opening, where each row of V is on a sphere of its own and nothing else constrains it: rows move in turn to
/// their best places (Wang, Chang and Kolter, 2017), with over-relaxation. On a large graph some rows always lag far
/// behind, and would hold a trust region small for all.
/// </summary>
internal sealed class CoordinateSweeps
{
    // Rounds begin with so many sweeps, and each has twice as many as the last.
    private const int FirstSweeps = 16;

    // A round of k sweeps over-relaxes by 2 / (1 + this / k), which suits the slowest errors that it can remove.
    private const double Damping = 5;

    // Plain sweeps end a round, to calm the oscillation that over-relaxation leaves.
    private const int PlainSweeps = 4;

    // Newton steps take over below this gradient, or after a round of so many sweeps.
    private const double LeastStationarity = 3e-5;
    private const int MostSweeps = 1024;

    private readonly FactoredLagrangian _lagrangian;
    private readonly Workers _workers;

    // For each thread the rows whose neighbours are all its own, and then the rest, which one thread does alone.
    private readonly int[][] _rows;
    private int _sweeps = FirstSweeps;

    public CoordinateSweeps(FactoredLagrangian lagrangian, Workers workers)
    {
        (_lagrangian, _workers) = (lagrangian, workers);
        var (starts, border) = (lagrangian.Shares.Starts, new List<int>());
        _rows = new int[starts.Length][];
        for (var share = 0; share < starts.Length - 1; share++)
        {
            var inner = new List<int>();
            for (var row = starts[share]; row < starts[share + 1]; row++)
            {
                var neighbors = lagrangian.Slack.Matrix.ColumnsOf(row);
                (neighbors[0] >= starts[share] && neighbors[^1] < starts[share + 1] ? inner : border).Add(row);
            }

            _rows[share] = inner.ToArray();
        }

        _rows[^1] = border.ToArray();
    }

    /// <summary>Makes the next round, unless the opening is over.</summary>
    public bool TryRound()
    {
        if (_sweeps > MostSweeps || _lagrangian.Stationarity <= LeastStationarity)
        {
            _sweeps = int.MaxValue;
            return false;
        }

        _lagrangian.Slack.Reset(_lagrangian.Constraints.Combination);
        try
        {
            for (var left = _sweeps; left > 0; left--)
                Sweep(left > PlainSweeps ? 2 / (1 + (Damping / _sweeps)) : 1);
        }
        finally
        {
            _lagrangian.Retract(_lagrangian.Factor);
            _lagrangian.Evaluate();
        }

        _sweeps *= 2;
        return true;
    }

    private void Sweep(double relaxation)
    {
        _workers.ThrowIfStopped();
        _workers.For(
            _rows.Length - 1, (Self: this, relaxation), static (job, k, _) => job.Self.Relax(k, job.relaxation));
        Relax(_rows.Length - 1, relaxation);
        _lagrangian.Work += _lagrangian.ProductWork;
    }

    private void Relax(int share, double relaxation) =>
        RowKernels.Relax(_lagrangian.Slack.Matrix, _lagrangian.Factor, _rows[share], relaxation);
}
