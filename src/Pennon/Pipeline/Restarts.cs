using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>Further starts for a nonconvex problem that the methods have failed on.</summary>
internal sealed class Restarts(Incumbent incumbent, StartingPoint start, SolveContext context)
{
    // Such a problem is given up, or called infeasible, only after so many.
    private const int Count = 3;

    // A new start lies this share of each variable away, times the square of its number.
    private const double Spread = 0.1;

    public void Run()
    {
        for (var restart = 1; restart <= Count && !incumbent.IsSettled && !context.IsOutOfSteps; restart++)
        {
            var x = restart == 1 && incumbent.FeasiblePoint is { } feasible ? feasible : start.X;
            StartAgain(Perturbed(x, restart), restart);
        }

        if (incumbent is { IsInfeasible: true, HasLocalConstraints: true, Claim.X: var least } && !context.IsOutOfSteps
            && FarSamples.FindLessViolated(incumbent.Problem, least, context.Workers) is { } far)
        {
            incumbent.Grade(PointData.Zero(incumbent.Problem) with { X = far }, PointKind.Solution);
            StartAgain(far, Count + 1);
        }
    }

    // A fixed irregular pattern, so that solves repeat. It leaves the symmetric points where gradients vanish.
    private static double[] Perturbed(double[] x, int search)
    {
        var moved = new double[x.Length];
        for (var j = 0; j < x.Length; j++)
            moved[j] = x[j]
                + (Spread * search * search * (1 + Math.Abs(x[j])) * Math.Sin((12.9898 * (j + 1)) + (78.233 * search)));
        return moved;
    }

    private void StartAgain(double[] x, int restart)
    {
        context.Log("Starting again from another point");
        var moved = StartingPoint.Of(incumbent.Problem, new PointData(x, [], [], [], []));
        var prepared = new PreparedProblem(incumbent.Problem, moved, context) { Restarts = restart };
        var named = context.Options.Method;
        var methods = named == SolveMethod.Auto ? MethodChoice.Automatic(prepared).Methods : [named];
        prepared.Attempt(methods[(restart - 1) % methods.Length], incumbent);
    }
}
