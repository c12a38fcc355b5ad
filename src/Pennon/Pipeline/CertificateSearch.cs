using Pennon.Presolve;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>
/// When a method has failed or found only a ray, asks it the questions of
/// <see cref="AuxiliaryProblems"/>, whose solutions are certificates. So every method can prove infeasibility and
/// unboundedness. A question that stays open is asked again in other units.
/// </summary>
internal sealed class CertificateSearch(Incumbent incumbent, StartingPoint start, SolveContext context)
{
    private readonly Frames _frames = new(incumbent, start, context.Options.Tolerance);
    private Reframing? _frame;
    private bool _hasSoughtFeasibility;

    private ProblemData Problem => _frame?.Reduced ?? incumbent.Problem;

    /// <summary>Looks for a feasible point or a proof that there is none, unless that was done before.</summary>
    public void SettleFeasibility()
    {
        // Near an optimum, only a conflict that is lost beside large terms is worth another solve.
        if (_hasSoughtFeasibility || (incumbent.IsNearOptimal && !incumbent.MayHideConflict))
            return;
        _hasSoughtFeasibility = true;
        Repeat(() => incumbent.IsFeasible || incumbent.IsInfeasible, SeekFeasiblePoint);
    }

    public void Complete()
    {
        SettleFeasibility();
        if (incumbent.IsFeasible && !incumbent.IsNearOptimal && incumbent.Problem.Smooth is null)
            Repeat(() => incumbent.IsSettled, SeekRay);
    }

    private void Repeat(Func<bool> isAnswered, Action ask)
    {
        for (var isFirst = true; !isAnswered() && !context.IsOutOfSteps; isFirst = false)
        {
            if (!isFirst && (_frame = _frames.Next(incumbent.LeastViolatedPoint)) is null)
                return;
            ask();
        }
    }

    private void SeekFeasiblePoint()
    {
        context.Log("Looking for a feasible point, or a proof that there is none");
        var (relaxed, translate) = AuxiliaryProblems.LeastViolation(Problem, _frame?.Apply(start.X) ?? start.X);
        Solve(relaxed, point =>
        {
            var translated = translate(point);
            Grade(translated, PointKind.Solution);
            return incumbent.IsFeasible ? 0 : Grade(translated, PointKind.Farkas);
        });
    }

    private void SeekRay()
    {
        context.Log("Looking for a direction of unbounded descent");
        Solve(
            AuxiliaryProblems.SteepestRay(Problem),
            point => Grade(PointData.Zero(Problem) with { X = point.X }, PointKind.Ray));
    }

    private double Grade(PointData point, PointKind kind) => incumbent.Grade(_frame?.Undo(point, kind) ?? point, kind);

    // An auxiliary problem is solved when its solution passes as a claim about the user's problem.
    private void Solve(ProblemData problem, Func<PointData, double> grade)
    {
        var checker = new ClaimTranslator(
            (point, kind) => kind == PointKind.Solution ? grade(point) : double.PositiveInfinity);
        if (LowRankStrategy.TryAnswer(problem, checker, context))
            return;
        var prepared = new PreparedProblem(problem, StartingPoint.Of(problem, null), context) { IsAuxiliary = true };
        var named = context.Options.Method;
        prepared.Attempt(named == SolveMethod.Auto ? MethodChoice.Automatic(prepared).Methods[0] : named, checker);
    }
}
