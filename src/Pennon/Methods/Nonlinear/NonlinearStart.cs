using Pennon.Newton;
using Pennon.Problems;

namespace Pennon.Methods.Nonlinear;

/// <summary>The first slacks and multipliers of a nonlinear problem, at the x that it was given.</summary>
internal static class NonlinearStart
{
    // The first μ, in scaled units: from nothing, from a neighbouring problem's solution, and from another method's.
    public const double ColdWeight = 0.1;
    private const double WarmWeight = 1e-4;
    private const double HandoverWeight = 1e-6;

    // How far inside its cone a cold slack starts.
    private const double Margin = 1e-2;

    public static double Weight(MethodInput input) =>
        input.StartMultiplier is null ? ColdWeight : input.IsHandover ? HandoverWeight : WarmWeight;

    /// <exception cref="NotFiniteNumberException">A function is undefined at the start.</exception>
    public static void Prepare(MethodInput input, Subproblem subproblem)
    {
        var (cone, point, iterate) = (input.Form.Cone, subproblem.Point, subproblem.Multipliers.Values);
        input.StartX?.CopyTo(point.X);
        if (!point.TryEvaluate())
            Require(input.Form, input.Linear.EvaluateFunctions(point.Columns), "is");
        if (!point.TryDifferentiate())
            Require(input.Form, input.Linear.Differentiate(point.Columns), "has a derivative that is");
        Require(input.Form, input.Linear.FindUndefinedHessian(point.Columns), "has a second derivative that is");

        input.StartMultiplier?.CopyTo(iterate, 0);
        PlaceSlacks(input.Form, point, input.StartMultiplier);
        point.Tether.PriceSlacks();
        point.TryMeasure();
        point.Penalty.UpdateImplied();
        if (input.StartMultiplier is null)
        {
            cone.All.ShiftMultiplier(iterate, 1);
            if (input.Form.Smooth is not null)
                subproblem.EstimateMultipliers();
            return;
        }

        cone.Curved.ShiftMultiplier(iterate, Weight(input));
        foreach (var i in cone.Inequalities)
            iterate[i] = Math.Max(iterate[i], Weight(input) / Math.Max(1, point.Slack[i]));
    }

    /// <summary>
    /// A slack is its constraint's value, unless that is too near the boundary. A violated one is mirrored, so that the
    /// first steps have as much room as they have to make up.
    /// </summary>
    /// <param name="form">The problem.</param>
    /// <param name="point">The point, whose constraints have been evaluated.</param>
    /// <param name="warm">Known multipliers, if there are any.</param>
    public static void PlaceSlacks(StandardForm form, LiftedPoint point, double[]? warm)
    {
        var (cone, slack, margin) = (form.Cone, point.Slack, warm is null ? Margin : point.Penalty.BarrierWeight);
        static double Inside(double value, double least) => Math.Max(Math.Abs(value), least);
        point.Constraints.CopyTo(slack, 0);
        cone.Equalities.Of(slack).Clear();
        foreach (var i in cone.Inequalities)
        {
            var scale = warm is null ? Math.Max(1, Math.Abs(form.Offset[i])) : 1 / Math.Max(1, warm[i]);
            slack[i] = i >= form.FirstBound && slack[i] > 0 ? slack[i] : Inside(slack[i], margin * scale);
        }

        cone.Curved.ShiftEach(slack, isSlack: true, least => Inside(least, margin) - least);
    }

    private static void Require(StandardForm form, int undefined, string verb)
    {
        if (undefined >= 0)
        {
            throw new UndefinedAtStartException(
                $"A function in {form.Smooth!.NameOf(undefined)} {verb} not a finite number at the starting point, or "
                + "anywhere that was tried near it. Give its variables bounds or starting values inside its domain.");
        }
    }
}
