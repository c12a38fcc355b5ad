using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>
/// A solve whose answer is in double-double. An ordinary solve finds the start, or a certificate. The rest is done on
/// the problem as it is stated, because presolve would round its data.
/// </summary>
internal static class ExtendedSolve
{
    /// <summary>A point of doubles can seldom be shown to have smaller errors than this.</summary>
    public const double FinestInDoubles = 1e-13;

    // Unless extended precision is asked for by name, a step may take a few seconds; see ExtendedCost.
    private const double DearestStep = 5e9;

    // The ordinary solve stops here, and after at most half of the steps.
    private const double CoarseTolerance = 1e-7;

    public static bool IsWanted(SolverOptions options) => options.Precision == Precision.Extended
        || options is { Precision: Precision.Automatic, Tolerance: < FinestInDoubles };

    public static Solution Run(
        Problem problem, SolverOptions options, AnalysisCache cache, IRanks? ranks, CancellationToken cancellationToken)
    {
        if (Obstacle(problem, options, ranks) is { } obstacle)
        {
            var refusal = $"Extended precision cannot take this problem, because {obstacle}.";
            if (options.Precision == Precision.Extended)
                throw new NotSupportedException($"{refusal} Let the precision be chosen automatically.");
            options.Log?.Invoke(refusal);
            var standard = options with { Precision = Precision.Standard };
            var plain = Solver.Solve(problem, standard, cache, ranks, cancellationToken);
            return plain.Status is SolveStatus.NearOptimal or SolveStatus.NumericalFailure
                ? new Solution(plain) { Notes = [.. plain.Notes, refusal] }
                : plain;
        }

        MemoryBudget.Require(ExtendedCost.Bytes(problem.Data));
        var coarse = Solver.Solve(
            problem,
            options with
            {
                Precision = Precision.Automatic,
                Tolerance = Math.Max(options.Tolerance, CoarseTolerance),
                MaxNewtonSteps = options.MaxNewtonSteps - (options.MaxNewtonSteps / 2),
            },
            cache,
            ranks,
            cancellationToken);
        if (coarse.Status is SolveStatus.Infeasible or SolveStatus.Unbounded)
            return coarse;
        using var workers = new Workers(options.Threads);
        var context = new SolveContext(options.After(coarse), workers, cache, cancellationToken);
        var fine = Solver.Run(problem.Data, coarse.Point.Data, context, best => Refine(best, coarse, context));
        if (fine.Status != SolveStatus.Optimal && options.Explain)
            fine = Explainer.Explain(problem.Data, fine, context, cancellationToken);
        return fine.WithCostsOf(coarse, fine);
    }

    private static string? Obstacle(Problem problem, SolverOptions options, IRanks? ranks)
    {
        using var workers = new Workers();
        return ranks is not null ? "the solve is distributed"
            : options.Method is not (SolveMethod.Auto or SolveMethod.InteriorPoint)
                ? $"it has only the method ipm, not {MethodTable.NameOf(options.Method)}"
            : options.NewtonSolver == NewtonSolver.MatrixFree ? "it has no matrix-free step"
            : problem.VariableCount > ExtendedCost.MostUnknowns ? ExtendedCost.TooLarge
            : ExtendedCost.Obstacle(problem.Data, workers) is { } obstacle ? obstacle
            : options.Precision == Precision.Automatic && ExtendedCost.OfStep(problem.Data) > DearestStep
                ? "a step would take several seconds; ask for that precision by name to wait for it"
            : null;
    }

    private static void Refine(Incumbent incumbent, Solution coarse, SolveContext context)
    {
        CheckResult Grade(RealPoint<DoubleDouble> point) => incumbent.GradeExtended(point.Rounded(), point);

        context.Method = coarse.Method;
        context.EnforceLimits(false);
        Grade(RealPoint<DoubleDouble>.Of(coarse.Point.Data));
        context.EnforceLimits(true);
        var run = new ExtendedRun(incumbent.Problem, incumbent, Grade, context);
        if (!incumbent.IsOptimal && incumbent.IsNearOptimal)
            run.RunFrom(incumbent.BestPoint!, 1);
        if (!incumbent.IsOptimal && !context.IsOutOfSteps)
            run.RunCold();
    }
}
