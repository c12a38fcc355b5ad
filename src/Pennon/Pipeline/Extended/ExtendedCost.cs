using Pennon.LinearAlgebra;
using Pennon.Methods.Extended;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>What the method in double-double accepts, and what it would take.</summary>
internal static class ExtendedCost
{
    /// <summary>The most variables, and the most equalities: a dense factor of this order takes 3 GB.</summary>
    public const int MostUnknowns = 20_000;

    // A step multiplies so many pairs of matrices for each block, and holds so many matrices of its order.
    private const double ProductsPerBlock = 15;
    private const double MatricesPerBlock = 20;

    // The Cholesky kernel's multiply-adds take about this share of the time of others, and lone ones this many times.
    private const double CholeskyShare = 0.35;
    private const double ScalarCost = 4;

    // What a step spends on each variable, row or entry of a cone, whatever the factors cost.
    private const double PerEntry = 500;

    public static string TooLarge =>
        FormattableString.Invariant($"it has more than {MostUnknowns:N0} variables or equalities");

    /// <summary>What the method lacks for a problem, as the words after "because"; null if nothing.</summary>
    public static string? Obstacle(ProblemData problem, Workers workers) =>
        problem.Smooth is not null ? "it has nonlinear functions that are not stated as cones"
        : Array.Find(problem.Cones, cone => !cone.Kind.IsSymmetric).Kind is { } kind ? $"it has {kind.Name}s"
        : Array.Exists(problem.Blocks, block => block.LogDetWeight > 0) ? "it has log det terms"
        : Math.Max(problem.VariableCount, Equalities(problem)) > MostUnknowns ? TooLarge
        : !Convexity.IsProven(problem, workers) ? "its quadratic objective is not convex"
        : null;

    /// <summary>
    /// A step's time, in vectorised multiply-adds of double-doubles. Each takes about half a nanosecond.
    /// </summary>
    public static double OfStep(ProblemData problem)
    {
        double n = problem.VariableCount, p = Equalities(problem);
        var work = (CholeskyShare * ((n * n * n) + (p * p * p)) / 6) + (n * p * (n + p) / 2)
            + (PerEntry * (n + problem.Rows.RowCount + problem.ConeOffset.Length))
            + OfRows(problem.Rows) + OfRows(problem.ConeRows);
        for (int k = 0, start = 0; k < problem.Cones.Length; start += problem.Cones[k++].Size)
        {
            var entries = problem.ConeRows.RowStart[start + problem.Cones[k].Size] - problem.ConeRows.RowStart[start];
            work += n + (ScalarCost * Math.Pow(Math.Min(entries, n), 2));
        }

        foreach (var block in problem.Blocks)
            work += (ProductsPerBlock * Math.Pow(block.Order, 3)) + new RealBlockHessian<DoubleDouble>(block).Work;
        return work;
    }

    public static double Bytes(ProblemData problem)
    {
        var numbers = Math.Pow((double)problem.VariableCount + Equalities(problem), 2) / 2;
        foreach (var block in problem.Blocks)
            numbers += MatricesPerBlock * block.Order * block.Order;
        return 2 * sizeof(double) * numbers;
    }

    private static double OfRows(SparseMatrix rows)
    {
        var work = 0.0;
        for (var i = 0; i < rows.RowCount; i++)
            work += ScalarCost * Math.Pow(rows.ColumnsOf(i).Length, 2) / 2;
        return work;
    }

    private static int Equalities(ProblemData problem)
    {
        var count = 0;
        for (var j = 0; j < problem.VariableCount; j++)
            count += problem.Lower[j] == problem.Upper[j] ? 1 : 0;
        for (var i = 0; i < problem.RowLower.Length; i++)
            count += problem.RowLower[i] == problem.RowUpper[i] ? 1 : 0;
        return count;
    }
}
