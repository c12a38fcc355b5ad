using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;
using Pennon.Problems;

namespace Pennon.Methods.PrimalDual;

/// <summary>The first iterate of the primal-dual methods.</summary>
internal static class PrimalDualStart
{
    // In scaled units, a row with more slack than this at zero is probably a bound that was never meant to bind.
    private const double FarSlack = 1e3;

    // How far inside the cone a given slack is pushed, and the share of its typical entry that the multiplier may gain.
    private const double WarmMargin = 1e-3;
    private const double WarmLift = 0.1;

    // A start that is too large costs a step for every two digits; one that is too small costs dozens. So the
    // least-squares point is shifted by at least the first of these, SDPT3's is at least the second, and a restart
    // grows by the third.
    private const double LeastShift = 1;
    private const double LeastSize = 10;
    private const double Enlargement = 1e4;

    // Mehrotra shifts a point by this many times its violation.
    private const double Overshoot = 1.5;

    // The least-squares point needs few digits, and one with larger entries than this comes from a singular matrix.
    private const double LeastSquaresAccuracy = 1e-6;
    private const double LargestStart = 1e9;

    // A given multiplier's typical entry counts as at least this. If it does not factor, shifts start at this share.
    private const double LeastTypical = 1e-3;
    private const double FirstShift = 1e-12;
    private const double ShiftGrowth = 4;

    /// <summary>
    /// Section 3.4 of the SDPT3 paper: multiples of the identity, at least as large as a solution should be.
    /// </summary>
    public static void FromSizes(StandardForm form, Iterate point)
    {
        var cone = form.Cone;
        var costs = 1 + Vectors.MaxAbs(form.Cost);
        var rows = Math.Sqrt(cone.Inequalities.Count + cone.ConeRows.Count);
        var (rowSlack, rowMultiplier) = (Math.Max(LeastSize, rows), Math.Max(LeastSize, rows * costs));
        foreach (var i in cone.Inequalities)
            (point.Slack[i], point.Multiplier[i]) =
                (Math.Max(rowSlack, form.Offset[i]), rowMultiplier * Math.Min(1, FarSlack / Math.Abs(form.Offset[i])));
        cone.CurvedPart(point.Slack).Clear();
        cone.CurvedPart(point.Multiplier).Clear();
        cone.Vectorial.ShiftSlack(point.Slack, rowSlack);
        cone.Vectorial.ShiftMultiplier(point.Multiplier, rowMultiplier);
        for (var k = 0; k < cone.Blocks.Length; k++)
        {
            var (block, shape) = (form.Map.Blocks[k], cone.Blocks[k]);
            var slack = Math.Max(Math.Max(LeastSize, Math.Sqrt(shape.Order)), Norm(block.Constant));
            var multiplier = Math.Max(LeastSize, Math.Sqrt(shape.Order));
            for (var t = 0; t < block.TermCount; t++)
            {
                var norm = Norm(block.Term(t));
                slack = Math.Max(slack, norm);
                multiplier = Math.Max(
                    multiplier, shape.Order * (1 + Math.Abs(form.Cost[block.Variables[t]])) / (1 + norm));
            }

            shape.Shift(point.Slack, slack);
            shape.Multiplier(point.Multiplier).AddToDiagonal(multiplier);
        }
    }

    /// <summary>Mehrotra's point: the least-squares solution of the equations, moved well inside the cone.</summary>
    public static bool TryFromLeastSquares(StandardForm form, Iterate point, NewtonSystem system, Direction step)
    {
        var (cone, weights) = (form.Cone, system.Weights);
        Vectors.Scale(-1, form.Offset, step.Multiplier);
        foreach (var i in cone.Inequalities)
        {
            var far = form.Offset[i] > FarSlack;
            (weights.Rows[i], step.Multiplier[i]) = far
                ? (Math.Pow(FarSlack / form.Offset[i], 2), 0.0)
                : (1.0, -form.Offset[i]);
        }

        weights.SetCentral(cone.Vectorial);
        if (!system.TryFactor())
            return false;

        // x comes from the constants alone and y from the costs alone, so that neither inherits the other's size. With
        // equalities only, one solve for both is the solution.
        var apart = cone.Degree > 0;
        Vectors.Scale(apart ? 0 : -1, form.Cost, point.DualResidual);
        system.Solve(point.DualResidual, step, LeastSquaresAccuracy, LeastSquaresAccuracy);
        step.X.CopyTo(point.X, 0);
        if (apart)
        {
            Vectors.Scale(-1, form.Cost, point.DualResidual);
            Array.Clear(step.Multiplier);
            system.Solve(point.DualResidual, step, LeastSquaresAccuracy, LeastSquaresAccuracy);
        }

        if (!(Vectors.MaxAbs(point.X) < LargestStart && Vectors.MaxAbs(step.Multiplier) < LargestStart))
        {
            Array.Clear(point.X);
            return false;
        }

        step.Multiplier.CopyTo(point.Multiplier, 0);
        form.Evaluate(point.X, point.Slack);
        cone.Equalities.Of(point.Slack).Clear();
        MoveInside(form, point);
        return true;
    }

    /// <summary>
    /// A given point, moved into the cone: the slack by a multiple of the identity, and the multiplier by one of the
    /// slack's inverse, which lifts every product equally however far apart the slack's eigenvalues are.
    /// </summary>
    public static void FromUser(MethodInput input, Iterate point)
    {
        var (form, cone) = (input.Form, input.Form.Cone);
        input.StartX!.CopyTo(point.X, 0);
        input.StartMultiplier!.CopyTo(point.Multiplier, 0);
        form.Evaluate(point.X, point.Slack);
        cone.Equalities.Of(point.Slack).Clear();
        var shift = 2 * ShiftToFactor(point.SlackFactor, point.Slack, WarmMargin);
        cone.All.ShiftSlack(point.Slack, shift);
        if (!point.SlackFactor.TryFactor(point.Slack))
            return;

        point.SlackFactor.Invert(point.Inverse);
        var typical = Math.Max(LeastTypical, cone.All.Trace(point.Multiplier) / Math.Max(1, cone.Degree));
        Vectors.AddScaled(WarmLift * typical * shift, point.Inverse, point.Multiplier);
        if (!point.MultiplierFactor.TryFactor(point.Multiplier))
        {
            var rest = ShiftToFactor(point.MultiplierFactor, point.Multiplier, FirstShift * typical);
            cone.All.ShiftMultiplier(point.Multiplier, 2 * rest);
        }
    }

    /// <summary>
    /// Moves the point far into the cone, after a start that has proved much smaller than the solution.
    /// </summary>
    public static void Enlarge(StandardForm form, Iterate point)
    {
        var cone = form.Cone;
        var slack = Math.Max(1, Vectors.MaxAbs(point.X));
        var multiplier = Enlargement * Math.Max(1, Vectors.MaxAbs(point.Multiplier));
        cone.All.ShiftSlack(point.Slack, slack);
        cone.Curved.ShiftMultiplier(point.Multiplier, multiplier);
        foreach (var i in cone.Inequalities)
            point.Multiplier[i] += multiplier * Math.Min(1, FarSlack * slack / point.Slack[i]);
    }

    private static double ShiftToFactor(ConeFactor factor, double[] vector, double shift)
    {
        while (!factor.TryFactor(vector, shift) && double.IsFinite(shift))
            shift *= ShiftGrowth;
        return shift;
    }

    private static void MoveInside(StandardForm form, Iterate point)
    {
        var cone = form.Cone;
        var (slack, multiplier) = (point.Slack, point.Multiplier);
        cone.All.ShiftSlack(slack, Overshoot * cone.All.Violation(slack, isSlack: true));
        cone.All.ShiftMultiplier(multiplier, Overshoot * cone.All.Violation(multiplier, isSlack: false));

        var product = Vectors.Dot(cone.CurvedPart(slack), cone.CurvedPart(multiplier));
        double count = cone.Degree - cone.Inequalities.Count;
        var (slacks, multipliers) = (cone.Curved.Trace(slack), cone.Curved.Trace(multiplier));
        foreach (var i in cone.Inequalities)
        {
            if (form.Offset[i] <= FarSlack)
            {
                product += slack[i] * multiplier[i];
                slacks += slack[i];
                multipliers += multiplier[i];
                count++;
            }
        }

        var (slackShift, multiplierShift) = product > 0
            ? (product / (2 * multipliers), product / (2 * slacks))
            : (1, 1);
        (slackShift, multiplierShift) = (Math.Max(slackShift, LeastShift), Math.Max(multiplierShift, LeastShift));
        cone.All.ShiftSlack(slack, slackShift);
        cone.All.ShiftMultiplier(multiplier, multiplierShift);
        var typical = Math.Max(product / Math.Max(1, count), slackShift * multiplierShift);
        foreach (var i in cone.Inequalities)
            multiplier[i] = form.Offset[i] > FarSlack ? typical / slack[i] : multiplier[i];
    }

    private static double Norm(ReadOnlySpan<MatrixEntry> entries)
    {
        var sum = 0.0;
        foreach (var (row, column, value) in entries)
            sum += (row == column ? 1 : 2) * value * value;
        return Math.Sqrt(sum);
    }
}
