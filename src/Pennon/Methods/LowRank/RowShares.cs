using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>
/// A range of rows for each thread. The ranges are fixed, so that sums round the same way in every run and each thread
/// finds its rows in its own cache.
/// </summary>
internal sealed class RowShares
{
    // A row's vector operations take as long as this many of its entries do in a product.
    private const int EntriesPerRow = 6;

    // With fewer entries than this for each thread, they wait for one another longer than they work.
    private const int LeastEntries = 6000;

    // A strip of rows stays in the nearest cache from one kernel to the next.
    private const int StripRows = 64;

    // Each thread's sum has a cache line of its own.
    private const int Line = AlignedBuffer.Line;

    private readonly Workers _workers;
    private readonly int[] _starts;
    private readonly double[] _sums;

    public RowShares(SparseMatrix pattern, Workers workers)
    {
        var total = pattern.Count + ((double)EntriesPerRow * pattern.RowCount);
        var count = (int)Math.Clamp(total / LeastEntries, 1, workers.Count);
        (_workers, _starts, _sums) = (workers, new int[count + 1], new double[count * Line]);
        for (int share = 1, row = 0; share <= count; _starts[share++] = row)
        {
            var reach = total * share / count;
            while (row < pattern.RowCount && pattern.RowStart[row] + (EntriesPerRow * (double)row) < reach)
                row++;
        }
    }

    /// <summary>The first row of each range, and the number of rows.</summary>
    public int[] Starts => _starts;

    /// <summary>The sum of a function over strips of rows, each given by its first row and its end.</summary>
    public double Sum(Func<int, int, double> strip)
    {
        _workers.For(_starts.Length - 1, (Self: this, strip), static (job, share, _) =>
        {
            var (sum, end) = (0.0, job.Self._starts[share + 1]);
            for (var row = job.Self._starts[share]; row < end; row += StripRows)
                sum += job.strip(row, Math.Min(end, row + StripRows));
            job.Self._sums[share * Line] = sum;
        });
        var total = 0.0;
        for (var place = 0; place < _sums.Length; place += Line)
            total += _sums[place];
        return total;
    }
}
