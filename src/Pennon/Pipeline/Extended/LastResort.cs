using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>
/// Turns to double-double when <c>auto</c> stalls on a problem that is small enough. The method works on the presolved
/// problem, and its points are rounded to doubles before they are checked, like any other method's.
/// </summary>
internal sealed class LastResort(PreparedProblem prepared, Incumbent incumbent, SolveContext context)
{
    // In the units of ExtendedCost: a step of a few milliseconds is always worth trying, and one of a second never.
    private const double CheapStep = 5e6;
    private const double DearestStep = 2e9;

    // Between those, it may cost this many times the flops of a step in doubles, which makes it about ten times as
    // long. The other methods and units take about ten times the steps.
    private const double WorkPerFlop = 0.5;

    // Once nothing else is left, a step may cost so many times more.
    private const double FinalAllowance = 10;

    // If the error falls by this factor, the precision was at fault, and not the method or the units.
    private const double DecisiveGain = 30;

    private double? _work;
    private double _errorAtWarmStart = double.PositiveInfinity;
    private bool _hasRunCold;

    private ProblemData Reduced => prepared.Presolver.Reduced;

    private bool IsOpen => !incumbent.IsSettled && !context.IsOutOfSteps && prepared.IsConvexConic
        && context.Options is { Method: SolveMethod.Auto, Precision: Precision.Automatic }
        && context.Options.NewtonSolver != NewtonSolver.MatrixFree && context.Ranks is null;

    private double Work => _work ??= ExtendedCost.Obstacle(Reduced, context.Workers) is null
        && MemoryBudget.HasRoomFor(ExtendedCost.Bytes(Reduced))
        ? ExtendedCost.OfStep(Reduced)
        : double.PositiveInfinity;

    /// <summary>After the first method, if that stalled near a solution and this is the cheaper road.</summary>
    /// <returns>Whether it has shown that methods in doubles cannot do better.</returns>
    public bool TryEarly()
    {
        var error = incumbent.BestError;
        if (IsOpen && incumbent.IsNearOptimal && IsAffordable(1))
            Run(Work <= CheapStep);
        return DecisiveGain * incumbent.BestError < error && !incumbent.MayHideConflict;
    }

    /// <summary>After everything else.</summary>
    public void TryLast()
    {
        if (IsOpen && IsAffordable(FinalAllowance))
            Run(Work <= FinalAllowance * CheapStep);
    }

    private bool IsAffordable(double allowance)
    {
        var flops = prepared.Plan.Flops + prepared.Plan.Costs.Assembly + prepared.Plan.Costs.Factors;
        return Work <= Math.Min(DearestStep, allowance * Math.Max(CheapStep, WorkPerFlop * flops));
    }

    private void Run(bool mayRunCold)
    {
        var run = new ExtendedRun(Reduced, incumbent, Grade, context);
        if (incumbent.IsNearOptimal && incumbent.BestError < _errorAtWarmStart)
            run.RunFrom(prepared.Presolver.Apply(incumbent.BestPoint!), prepared.Presolver.ObjectiveScale);
        if (IsOpen && mayRunCold && !_hasRunCold)
        {
            _hasRunCold = true;
            run.RunCold();
        }

        _errorAtWarmStart = incumbent.BestError;
    }

    private CheckResult Grade(RealPoint<DoubleDouble> point)
    {
        var kind = PointKind.Solution;
        return incumbent.GradeExtended(prepared.Presolver.Undo(point.Rounded(), ref kind), exact: null);
    }
}
