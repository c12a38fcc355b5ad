using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>Proves a problem convex, where the signs of its terms allow it.</summary>
internal static class Convexity
{
    // Data written with a dozen digits can miss being semidefinite by about this much of the diagonal.
    private const double Slack = 1e-10;

    // Data written with five or six digits can miss it by this much.
    private const double CoarseSlack = 1e-4;

    /// <summary>Whether Q is so near semidefinite that a method for convex problems finds a local solution.</summary>
    public static bool IsNearlyConvex(ProblemData problem, Workers workers) =>
        problem.Smooth is null
            && (problem.Quadratic is null || IsSemidefinite(problem.Quadratic, workers, CoarseSlack));

    public static bool IsProven(ProblemData problem, Workers workers) =>
        (problem.Quadratic is null || IsSemidefinite(problem.Quadratic, workers))
        && FindBreach(problem) is null;

    /// <summary>Whether a symmetric matrix, given by its lower triangle, is positive semidefinite.</summary>
    public static bool IsSemidefinite(SparseMatrix lower, Workers workers, double slack = Slack)
    {
        var n = lower.RowCount;
        var (diagonal, others) = (new double[n], new double[n]);
        for (var i = 0; i < n; i++)
        {
            for (var p = lower.RowStart[i]; p < lower.RowStart[i + 1]; p++)
            {
                if (lower.Columns[p] == i)
                {
                    diagonal[i] = lower.Values[p];
                    continue;
                }

                others[i] += Math.Abs(lower.Values[p]);
                others[lower.Columns[p]] += Math.Abs(lower.Values[p]);
            }
        }

        var dominant = true;
        for (var i = 0; i < n; i++)
        {
            if (diagonal[i] < 0 || (diagonal[i] == 0 && others[i] > 0))
                return false;
            dominant &= diagonal[i] * (1 + slack) >= others[i];
        }

        return dominant || HasCholeskyFactor(lower, diagonal, slack, workers);
    }

    private static bool HasCholeskyFactor(SparseMatrix lower, double[] diagonal, double slack, Workers workers)
    {
        var shifted = new SparseBuilder(lower.Count + diagonal.Length);
        for (var i = 0; i < diagonal.Length; i++)
        {
            shifted.AddRow(i, lower, i);
            shifted.Add(i, i, diagonal[i] > 0 ? slack * diagonal[i] : 1);
        }

        var matrix = shifted.Build(diagonal.Length, diagonal.Length);
        return new SparseFactor(SymbolicFactor.Analyze(workers, matrix)).TryCholesky(workers, matrix.Values);
    }

    /// <summary>The first use of a nonlinear function against its curvature, if there is one.</summary>
    public static FunctionUse? FindBreach(ProblemData problem)
    {
        FunctionUse? breach = null;
        FunctionUse.ForEach(problem, use =>
        {
            var needed = use.Sign > 0 ? Curvature.Convex : Curvature.Concave;
            if (breach is null && (use.Sign == 0 || problem.Smooth!.CurvatureOf(use.Function) != needed))
                breach = use;
        });
        return breach;
    }
}
