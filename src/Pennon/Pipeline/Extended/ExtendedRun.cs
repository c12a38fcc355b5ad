using Pennon.LinearAlgebra;
using Pennon.Methods.Extended;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>Runs the interior point method in double-double, and has every iterate checked.</summary>
/// <param name="problem">The problem that the method sees.</param>
/// <param name="incumbent">The user's problem and its best point.</param>
/// <param name="grade">Checks an iterate on the user's problem.</param>
/// <param name="context">The solve.</param>
internal sealed class ExtendedRun(
    ProblemData problem, Incumbent incumbent, Func<RealPoint<DoubleDouble>, CheckResult> grade, SolveContext context)
{
    // A run ends after so many steps that have not halved the error or, until that is small, the barrier parameter.
    private const int Patience = 8;
    private const double SmallError = 1e-3;

    /// <summary>Goes on from the best point, which must be near optimal.</summary>
    /// <param name="start">That point, in the method's problem.</param>
    /// <param name="objectiveScale">The method's objective over the user's.</param>
    public void RunFrom(PointData start, double objectiveScale)
    {
        context.Log("Going on in double-double precision");
        var method = new RealInteriorPoint<DoubleDouble>(problem, context.Workers);
        method.StartNear(start, Math.Abs(objectiveScale) * incumbent.BestUncertainty);
        Run(method);
    }

    public void RunCold()
    {
        context.Log("Starting again in double-double precision");
        var method = new RealInteriorPoint<DoubleDouble>(problem, context.Workers);
        method.StartCold();
        Run(method);
    }

    private void Run(RealInteriorPoint<DoubleDouble> method)
    {
        context.Method = SolveMethod.InteriorPoint;
        var (errorRecord, muRecord) = (double.PositiveInfinity, method.Mu);
        var residualsLag = false;
        for (var idle = 0; idle < Patience && !incumbent.IsOptimal && !context.IsOutOfSteps; idle++)
        {
            context.Workers.ThrowIfStopped();
            (context.NewtonSteps, context.Iterations) = (context.NewtonSteps + 1, context.Iterations + 1);
            if (!method.TryStep(residualsLag))
                break;
            CheckResult check;
            using (PhaseTimes.Start(context.Workers, SolvePhase.Check))
                check = grade(method.Point());
            Report(method, check);
            var (stationarity, _, equality, inequality, gap, complementarity) = check.Errors;
            residualsLag = Math.Max(stationarity, Math.Max(equality, inequality))
                > Math.Max(Math.Abs(gap), Math.Abs(complementarity));
            if (check.Error < errorRecord / 2 || (errorRecord > SmallError && method.Mu < muRecord / 2))
                (errorRecord, muRecord, idle) = (Math.Min(check.Error, errorRecord), method.Mu, -1);
        }

        incumbent.HasStalled |= !incumbent.IsOptimal && !context.IsOutOfSteps;
    }

    private void Report(RealInteriorPoint<DoubleDouble> method, CheckResult check)
    {
        var (sense, errors) = (incumbent.Problem.Maximize ? -1 : 1, check.Errors);
        context.Options.Progress?.Invoke(new SolveProgress
        {
            Method = context.Method,
            Iteration = context.Iterations,
            NewtonSteps = context.NewtonSteps,
            Objective = sense * check.Objective,
            DualObjective = sense * check.DualObjective,
            PrimalError = Math.Max(errors.Equality, errors.Inequality),
            DualError = errors.Stationarity,
            Gap = Math.Max(Math.Abs(errors.Gap), Math.Abs(errors.Complementarity)),
            Penalty = method.Mu,
            StepLength = method.StepLength,
            Elapsed = context.Elapsed,
        });
    }
}
