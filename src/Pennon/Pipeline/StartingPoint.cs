using Pennon.LinearAlgebra;
using Pennon.Methods.Nonlinear;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>Where a solve starts, in the user's terms.</summary>
/// <param name="X">The variables: the options', the problem's own, or zero.</param>
/// <param name="Warm">The same with multipliers, if the options gave any.</param>
/// <param name="IsGiven">Whether the options gave a point.</param>
internal sealed record StartingPoint(double[] X, PointData? Warm, bool IsGiven)
{
    // How far inside its bounds a variable of a nonlinear problem starts, relative to the bound and to their distance.
    private const double ColdMargin = 1e-2;
    private const double WarmMargin = 1e-6;

    // Together, the margins of a row's variables take up no more than this share of its constant.
    private const double RowShare = 1;

    // The least eigenvalue of a matrix variable that was given none inside its cone.
    private const double MatrixMargin = 1;

    // A start that is this many times smaller or larger than one shows that one is not its unit.
    private const double OddUnit = 1e4;

    /// <param name="problem">The problem.</param>
    /// <param name="given">A point to use in place of the problem's own start.</param>
    /// <param name="lengths">The variables' natural lengths, if they are known.</param>
    public static StartingPoint Of(ProblemData problem, PointData? given, double[]? lengths = null)
    {
        if (given is not null)
            Validate(problem, given);
        var x = (double[]?)(given?.X ?? problem.Start)?.Clone() ?? new double[problem.VariableCount];
        var warm = given?.HasMultipliers == true;
        var limits = problem.Smooth is null ? new double[x.Length] : MarginLimits(problem);
        for (var j = 0; j < x.Length; j++)
        {
            var (lower, upper) = (problem.Lower[j], problem.Upper[j]);
            double Margin(double bound, double room) => !double.IsFinite(bound) ? 0 : Math.Min(
                limits[j],
                (warm ? WarmMargin : ColdMargin) * Math.Min(lengths?[j] ?? Unit(bound, x[j], room), upper - lower));
            x[j] = Math.Min(Math.Max(x[j], lower + Margin(lower, x[j] - lower)), upper - Margin(upper, upper - x[j]));
        }

        foreach (var block in problem.Smooth is null || warm ? [] : problem.Blocks)
            MatrixVariable.PushInside(block, problem, x, 0, MatrixMargin);
        x = DomainSearch.Run(problem, x);
        return new StartingPoint(x, warm ? given! with { X = x } : null, given is not null);
    }

    private static double Unit(double bound, double start, double room) =>
        room > 0 && start != 0 && Math.Abs(start) is < 1 / OddUnit or > OddUnit
            ? Math.Min(1, Math.Abs(start))
            : Math.Max(1, Math.Abs(bound));

    // A thousand shares of one budget must not start at a hundredth each. Only a row whose variables all rise from zero
    // and add up tells their size.
    private static double[] MarginLimits(ProblemData problem)
    {
        var (limits, rows) = (Vectors.Filled(problem.VariableCount, double.PositiveInfinity), problem.Rows);
        for (var i = 0; i < rows.RowCount; i++)
        {
            var (sum, isBudget) = (0.0, problem.RowUpper[i] > 0);
            for (var p = rows.RowStart[i]; p < rows.RowStart[i + 1] && isBudget; p++)
            {
                isBudget = rows.Columns[p] < limits.Length && rows.Values[p] > 0 && problem.Lower[rows.Columns[p]] == 0;
                sum += rows.Values[p];
            }

            foreach (var j in isBudget ? rows.ColumnsOf(i) : [])
                limits[j] = Math.Min(limits[j], RowShare * problem.RowUpper[i] / sum);
        }

        return limits;
    }

    public static void Validate(ProblemData problem, PointData point)
    {
        Require(point.X, problem.VariableCount, "variables");
        if (!point.HasMultipliers)
            return;
        Require(point.Bounds, problem.VariableCount, "bound multipliers");
        Require(point.Rows, problem.Rows.RowCount, "row multipliers");
        Require(point.Cones, problem.ConeOffset.Length, "cone multipliers");
        RequireCount(point.Blocks.Length, problem.Blocks.Length, "matrix multipliers");
        for (var k = 0; k < point.Blocks.Length; k++)
        {
            var matrix = point.Blocks[k];
            RequireCount(matrix.Order, problem.Blocks[k].Order, $"rows in matrix multiplier {k + 1}");
            Require([matrix.IsFinite ? 0 : double.NaN], 1, "matrix multipliers");
        }
    }

    private static void Require(ReadOnlySpan<double> values, int count, string what)
    {
        RequireCount(values.Length, count, what);
        if (!double.IsFinite(Vectors.MaxAbs(values)))
            throw new ArgumentException($"One of the starting point's {what} is not a finite number.");
    }

    private static void RequireCount(int actual, int expected, string what)
    {
        if (actual != expected)
            throw new ArgumentException($"The starting point has {actual} {what}, but the problem has {expected}.");
    }
}
