using Pennon.Methods;
using Pennon.Presolve;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>Carries a method's points back through presolve to the checker, and its progress to the user.</summary>
internal sealed class MethodHost(ProblemData original, Presolver presolver, IClaimChecker checker, SolveContext context)
    : IMethodHost
{
    private bool _hasSucceeded;

    public double Tolerance => context.Options.Tolerance;

    public double ObjectiveScale => Math.Abs(presolver.ObjectiveScale);

    public double ObjectiveOffset => presolver.ObjectiveOffset;

    public double LargestGapScale { get; private set; } = double.PositiveInfinity;

    public bool WantsEveryIterate { get; init; }

    public bool IsOutOfSteps => context.IsOutOfSteps;

    /// <summary>Runs a method, and has its best point graded whether it stalls or is stopped.</summary>
    public void Run(Action method, Action gradeBest)
    {
        try
        {
            method();
        }
        catch (UndefinedAtStartException) when (checker.BestPoint is not null || context.NewtonSteps > 0)
        {
            // The user's start was sound, so this attempt is void and the best point so far stands.
        }
        catch (OperationCanceledException) when (context.HasStopped)
        {
            context.EnforceLimits(false);
            gradeBest();
            throw;
        }

        context.EnforceLimits(false);
        if (!_hasSucceeded)
            gradeBest();
        context.EnforceLimits(true);
    }

    public double Grade(PointData point, PointKind kind)
    {
        using var timer = PhaseTimes.Start(context.Workers, SolvePhase.Check);
        point = presolver.Undo(point, ref kind);
        var before = checker.GapScale;
        var error = checker.Grade(point, kind);
        if (checker.GapScale != before)
            LargestGapScale = ObjectiveScale * checker.GapScale;
        _hasSucceeded |= error <= Tolerance && kind != PointKind.Ray;
        return error;
    }

    public void CountNewtonStep() => context.NewtonSteps++;

    public void CountIteration() => context.Iterations++;

    public void Log(string line) => context.Log(line);

    public void Report(in Estimate estimate, double gap)
    {
        if (WantsEveryIterate)
            return;
        var scale = (original.Maximize ? -1 : 1) / presolver.ObjectiveScale;
        var dualized = presolver.IsDualized != context.IsDual;
        context.Options.Progress?.Invoke(new SolveProgress
        {
            Method = context.Method,
            Iteration = context.Iterations,
            NewtonSteps = context.NewtonSteps,
            Objective = scale * (ObjectiveOffset + (dualized ? estimate.DualObjective : estimate.Objective)),
            DualObjective = scale * (ObjectiveOffset + (dualized ? estimate.Objective : estimate.DualObjective)),
            PrimalError = dualized ? estimate.DualError : estimate.PrimalError,
            DualError = dualized ? estimate.PrimalError : estimate.DualError,
            Gap = gap,
            Penalty = estimate.Penalty,
            StepLength = estimate.StepLength,
            Elapsed = context.Elapsed,
        });
    }
}
