using Pennon.Presolve;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>
/// Solves a problem with partial blocks through one that has none, on the same numbers. A linear problem goes through
/// its dual, in which a matrix variable is the multiplier of a sparse block, and any other through its cliques. The
/// check of either is the check of the problem itself, with the sides exchanged for the dual.
/// </summary>
internal sealed class PartialSolve
{
    // Up to so many listed variables, what only the problem as listed can tell is worth the memory.
    private const int MostExpanded = 1_000_000;

    // The dual has a variable for each entry of a matrix inequality, which from this order on is too many.
    private const int LargeInequality = 400;

    private readonly ProblemData _problem;
    private readonly SolveContext _context;
    private readonly IReduction _reduction;

    public PartialSolve(ProblemData problem, SolveContext context)
    {
        (_problem, _context) = (problem, context);
        using var timer = PhaseTimes.Start(context.Workers, SolvePhase.Setup);
        _reduction = Choose();
    }

    /// <summary>The problem that stands in.</summary>
    public ProblemData Reduced => _reduction.Reduced;

    public string Summary => _reduction.Summary!;

    private bool IsDual => _reduction is Dualization;

    private bool MayExpand => _problem.Listing is { Count: <= MostExpanded, IsAbridged: false };

    /// <param name="problem">A problem with a <see cref="ProblemData.Listing"/>.</param>
    /// <param name="context">The solve.</param>
    /// <param name="cancellationToken">Ends the search for an explanation.</param>
    public static Solution Run(Problem problem, SolveContext context, CancellationToken cancellationToken)
    {
        var solve = new PartialSolve(problem.Stored, context);
        var solution = solve.Solve();
        context.EnforceLimits(false);

        if (solve.IsDual && solve.MayExpand && context.Limit is null
            && solution.Status is SolveStatus.NearOptimal or SolveStatus.NumericalFailure)
            solution = SolveAsListed(problem, solution, context);
        return solution.Status != SolveStatus.Optimal && context.Options.Explain
            ? Explainer.Explain(problem.Stored, solution, context, cancellationToken)
            : solution;
    }

    // Where the matrix variable has no interior, the dual may have no solution, and only the problem itself has a face.
    private static Solution SolveAsListed(Problem problem, Solution first, SolveContext context)
    {
        context.Log("Starting again with a variable for every entry of the matrices");
        var second = Solver.Run(problem.Data, context.Options.Start?.Data, context);
        var isBetter = second.Status is SolveStatus.Optimal or SolveStatus.Infeasible or SolveStatus.Unbounded
            || first.Status == SolveStatus.NumericalFailure || second.Errors.Largest < first.Errors.Largest;
        var point = new PrimalDualPoint(ListedPoint.Store(second.Point, problem.Stored), problem.Stored.Listing);
        return isBetter ? new Solution(second, point) : WithTotalsOf(first, second);
    }

    // Solves in one context count on from each other.
    private static Solution WithTotalsOf(Solution solution, Solution later) => new(solution)
    {
        Iterations = later.Iterations,
        NewtonSteps = later.NewtonSteps,
        Elapsed = later.Elapsed,
    };

    private IReduction Choose() =>
        _problem.Smooth is not null || _problem.Quadratic is { Count: > 0 }
        || Array.Exists(_problem.Blocks, IsLargeInequality)
            ? new CliqueDecomposition(_problem, ChordalPlan.OfPartialBlocks(_problem, _context.Cache, _context.Workers))
            : new Dualization(_problem);

    private static bool IsLargeInequality(MatrixBlock block) =>
        !block.IsPartial && block.Order >= LargeInequality && block.TermCount != ListedMatrix.SizeOf(block.Order);

    private Solution Solve()
    {
        var given = _context.Options.Start is { } start ? ListedPoint.Store(start, _problem) : null;
        if (given is not null)
            StartingPoint.Validate(_problem, given);
        if (IsDual && new Incumbent(_problem, _context) is var stated && stated.HasCrossedBounds())
        {
            var zero = _reduction.Undo(PointData.Zero(Reduced), PointKind.Ray);
            return new Solution(stated.ToSolution(StartingPoint.Of(_problem, null)), new(zero, _problem.Listing));
        }

        if (IsDual)
            return SolveDual(given?.HasMultipliers == true ? _reduction.Apply(given) : null);
        var solution = Solver.Run(Reduced, given is null ? null : _reduction.Apply(given), _context);
        return new Solution(solution, Undo(solution, PointKind.Solution));
    }

    private Solution SolveDual(PointData? start)
    {
        _context.IsDual = true;
        var dual = Solver.Run(Reduced with { Maximize = !_problem.Maximize }, start, _context);
        _context.IsDual = false;

        // A note on a claim tells of a face of the dual, whose multipliers need not be a point of the problem.
        var (status, kind) = dual.Status switch
        {
            SolveStatus.Optimal when dual.Notes.Count > 0 => (SolveStatus.NumericalFailure, PointKind.Solution),
            SolveStatus.Infeasible when dual.Notes.Count > 0 => (SolveStatus.NumericalFailure, PointKind.Farkas),
            SolveStatus.Unbounded => (SolveStatus.Infeasible, PointKind.Ray),
            SolveStatus.Infeasible => (SolveStatus.Unbounded, PointKind.Farkas),
            _ => (dual.Status, PointKind.Solution),
        };

        // A ray needs a feasible point. Without a cost the dual has one, so it is either solved or runs away.
        if ((status == SolveStatus.Unbounded || (status == SolveStatus.NumericalFailure && !MayExpand))
            && Array.Exists(_problem.Cost, cost => cost != 0))
        {
            var search = new PartialSolve(_problem with { Cost = new double[_problem.Cost.Length] }, _context).Solve();
            if (search.Status == SolveStatus.Infeasible)
                return search;
            if (search.Status != SolveStatus.Optimal && status == SolveStatus.Unbounded)
                return Unsettled(search);
            dual = WithTotalsOf(dual, search);
        }

        var (stationarity, multiplierCone, equality, inequality, gap, complementarity) = dual.Errors;
        return new Solution(dual, Undo(dual, kind))
        {
            Status = status,
            Objective = dual.DualObjective,
            DualObjective = dual.Objective,
            Errors = new SolutionErrors(equality, inequality, stationarity, multiplierCone, gap, complementarity),
            Notes = [.. dual.Notes.Select(note => "In the dual problem: " + note)],
        };
    }

    private static Solution Unsettled(Solution search) => new(search)
    {
        Status = search.Status == SolveStatus.NearOptimal ? SolveStatus.NumericalFailure : search.Status,
        Notes = Shortfall.Describe(default, 0, hasRay: true),
    };

    private PrimalDualPoint Undo(Solution solution, PointKind kind) =>
        new(_reduction.Undo(solution.Point.Stored, kind), _problem.Listing);
}
