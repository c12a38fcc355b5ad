using Pennon.LinearAlgebra;
using Pennon.Newton;
using Pennon.Presolve;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>How a solution moves with its data: an <see cref="OptimalitySystem"/> in the user's units.</summary>
internal sealed class PointSensitivity
{
    // A response of so many lengths to a unit force comes from the regularisation.
    private const double Drifting = 1e5;

    // Units are changed if that takes the largest multiplier from below the first to above the second.
    private const double FaintMultiplier = 1e-3;
    private const double ClearMultiplier = 0.05;

    // What a second solve aims for, within so many steps.
    private const double FineTolerance = 1e-11;
    private const int FineSteps = 100;

    private readonly Reframing _frame;
    private readonly StandardForm _form;
    private readonly OptimalitySystem _system;

    public PointSensitivity(ProblemData problem, PointData solution, bool isConvex)
    {
        MemoryBudget.RequireForBlocks(problem, new bool[problem.Blocks.Length]);
        _frame = FrameAt(problem, solution);
        _form = new StandardForm(_frame.Reduced, new(), new Workers());
        _system = SystemAt(solution, isConvex);
        if (!_system.IsRefined && SolveFinely(problem, solution, isConvex) is { } finer)
            _system = SystemAt(finer, isConvex);
        if (!_system.IsFactored)
        {
            throw new InvalidOperationException(
                "The solution has no derivatives: it is not a strict local minimum, or a function has no second "
                + "derivative there.");
        }

        Point = _frame.Undo(_form.ToPoint(_system.X, _system.Multiplier), PointKind.Solution);
        if (_system.FindDrift() is { } drift)
            Drift = Array.ConvertAll(ToUser(drift, _form.Cone.NewMultiplier()).X, entry => entry / Drifting);
    }

    /// <summary>The solution, refined.</summary>
    public PointData Point { get; }

    /// <summary>The natural unit of each variable.</summary>
    public double[] Lengths => _frame.Lengths;

    /// <summary>If x is not unique, a direction that changes by over its natural unit whatever is not unique.</summary>
    public double[]? Drift { get; }

    /// <summary>The change of the variables and multipliers.</summary>
    /// <param name="change">That of the Lagrangian's gradient as X, and that of each constraint in its place.</param>
    /// <param name="isChecked">Whether to make sure that the result is a derivative.</param>
    public PointData Respond(PointData change, bool isChecked)
    {
        // The scaling is diagonal, so the map that takes results back is also the transpose that takes changes there.
        var scaled = _frame.Undo(change, PointKind.Ray);
        var (r, g) = (_form.VariablesOf(scaled), _form.SlacksOf(scaled));
        Vectors.Scale(_frame.ObjectiveScale, r, r);
        Vectors.Scale(_frame.ObjectiveScale, g, g);
        var step = _system.Solve(r, g);
        if (isChecked && _system.Jumps(step, r, g))
        {
            throw new InvalidOperationException(
                "The solution has no derivative in these parameters: it or its multipliers jump, as the change breaks "
                + "a tie between solutions, or pulls apart active constraints that depend on each other.");
        }

        if (isChecked && _system.CrossesKink(step, r, g))
        {
            throw new InvalidOperationException(
                "The solution has no derivative in these parameters: it has a kink here, as the change moves a "
                + "constraint that is active with a multiplier of zero. Try slightly different values.");
        }

        return ToUser(step.X, step.Multiplier);
    }

    // Lengths that go with the variables' magnitudes suit any units. Only far from the origin do they dwarf everything.
    private static Reframing FrameAt(ProblemData problem, PointData solution)
    {
        var (lines, at) = (new ConstraintLines(problem), new Evaluation(problem, solution.X));
        var wide = new Reframing(NaturalUnits.OfData(lines, at), solution.X);
        if (LargestMultiplier(wide.Apply(solution)) > FaintMultiplier)
            return wide;
        var close = new Reframing(NaturalUnits.At(lines, at, new SolverOptions().Tolerance), solution.X);
        return LargestMultiplier(close.Apply(solution)) > ClearMultiplier ? close : wide;
    }

    private static double LargestMultiplier(PointData point) => Vectors.MaxAbs([
        .. point.Bounds, .. point.Rows, .. point.Cones,
        .. point.Blocks.SelectMany(block => Enumerable.Range(0, block.Order).Select(i => block[i, i]))]);

    // Interior steps sort out the active constraints where Newton's cannot. Only a local solution needs its start.
    private static PointData? SolveFinely(ProblemData problem, PointData solution, bool isConvex)
    {
        var usual = new SolverOptions { Threads = 1, Explain = false };
        var fine = usual with { Tolerance = FineTolerance, MaxNewtonSteps = FineSteps };
        var finer = Solver.Solve(new Problem(problem), isConvex ? fine : fine with { Start = new(solution) });
        return finer.Errors.Largest <= usual.Tolerance && double.IsFinite(finer.Objective) ? finer.Point.Data : null;
    }

    private OptimalitySystem SystemAt(PointData solution, bool isConvex)
    {
        var start = _frame.Apply(solution);
        return new(_form, _form.VariablesOf(start), _form.MultipliersOf(start), isConvex);
    }

    private PointData ToUser(double[] x, double[] multiplier) =>
        _frame.Undo(_form.ToPoint(x, multiplier), PointKind.Ray);
}
