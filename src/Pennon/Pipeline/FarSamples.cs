using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>
/// Tries to refute that a point of locally least violation is the best there is. Starts near it only lead back, so
/// this looks at points of every size, which costs an evaluation each and no solve.
/// </summary>
internal static class FarSamples
{
    // Fewer where the entries that the evaluations visit would be more than this in all.
    private const int MostSamples = 2000;
    private const double MostWork = 1e8;

    // Each variable moves by a share between these, evenly in the logarithm.
    private const double LeastShare = 1e-2;
    private const double LargestShare = 1e6;

    // A sample counts if it leaves no more than this share of the violation.
    private const double Gain = 0.5;

    /// <summary>The least violated sample, and the lowest of those; null if none clearly gains on x.</summary>
    public static double[]? FindLessViolated(ProblemData problem, double[] x, Workers workers)
    {
        double work = problem.ColumnCount + problem.Rows.Count + problem.ConeRows.Count
            + (problem.Smooth?.JacobianPattern.Count ?? 0);
        foreach (var block in problem.Blocks)
            work += block.Entries.Length + Math.Pow(block.Order, 3);

        var (random, best) = (new Random(1), (double[]?)null);
        var record = (Violation: Gain * Measure(problem, x, workers).Violation, Objective: double.NegativeInfinity);
        for (var sample = 0; sample < Math.Min(MostSamples, MostWork / work); sample++)
        {
            workers.ThrowIfStopped();
            var trial = new double[x.Length];
            for (var j = 0; j < x.Length; j++)
            {
                var share = LeastShare * Math.Pow(LargestShare / LeastShare, random.NextDouble());
                trial[j] = problem.MovedInside(j, x[j], random.Next(2) == 0 ? share : -share);
            }

            if (Measure(problem, trial, workers) is var found && found.CompareTo(record) < 0)
                (best, record) = (trial, found);
        }

        return best;
    }

    private static (double Violation, double Objective) Measure(ProblemData problem, double[] x, Workers workers)
    {
        var (at, sum, first) = (new Evaluation(problem, x), 0.0, 0);
        if (!double.IsFinite(Vectors.MaxAbs(at.Columns)))
            return (double.PositiveInfinity, 0);
        for (var i = 0; i < at.Rows.Length; i++)
            sum += Math.Max(0, Math.Max(problem.RowLower[i] - at.Rows[i], at.Rows[i] - problem.RowUpper[i]));
        foreach (var (kind, size) in problem.Cones)
            (sum, first) = (sum + kind.Violation(at.Cones.AsSpan(first, size)), first + size);
        foreach (var block in problem.Blocks)
        {
            var matrix = new DenseMatrix(block.Order, block.Order);
            block.Evaluate(at.Columns, matrix);
            sum += Math.Max(0, -SymmetricEigen.Smallest(workers, matrix));
        }

        return (double.IsNaN(sum) ? double.PositiveInfinity : sum, problem.Objective(at.Columns));
    }
}
