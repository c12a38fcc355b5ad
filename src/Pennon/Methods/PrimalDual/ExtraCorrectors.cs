using Pennon.Conic;
using Pennon.Newton;

namespace Pennon.Methods.PrimalDual;

/// <summary>
/// More solves with the same factorisation, to lengthen a step. With scalar constraints alone they are Gondzio's
/// centrality correctors; with cones, Mehrotra's term is taken again from the corrected step.
/// </summary>
internal sealed class ExtraCorrectors(MethodInput input, Iterate point, NewtonEquations equations)
{
    // One corrector is granted for each so many solves that a factorisation costs, and more to a step shorter than
    // this.
    private const double SolvesPerCorrector = 3;
    private const double ShortStep = 0.6;
    private const double LongStep = 0.9;

    // Gondzio's corrector leaves alone the products within this factor of their target.
    private const double Neighbourhood = 10;

    // It aims at this multiple of the step, and this much more.
    private const double Stretch = 1.5;
    private const double Reach = 0.2;

    // A corrector is kept if the product of the step's lengths grows by this factor.
    private const double LeastGain = 1.02;

    // With cones, a short step earns no corrector if factoring costs fewer solves than this.
    private const double CheapFactor = 1.5;
    private const int MostForScalars = 3;
    private const int MostForCones = 2;

    private readonly ProductCone _cone = input.Form.Cone;

    private bool ScalarsOnly => !_cone.HasCurved;

    public static bool IsLong((double Primal, double Dual) lengths) =>
        Math.Min(lengths.Primal, lengths.Dual) >= LongStep;

    public static bool IsGain((double Primal, double Dual) before, (double Primal, double Dual) after) =>
        after.Primal * after.Dual > LeastGain * before.Primal * before.Dual;

    /// <summary>How many correctors are worth trying on a step of these lengths.</summary>
    public int Allowed((double Primal, double Dual) lengths)
    {
        if (!input.Options.Corrector || input.Solver.Iterations > 0
            || !(ScalarsOnly || input.Options.Direction == SearchDirection.Automatic))
            return 0;
        var earned = (int)(input.FactorOverSolve / SolvesPerCorrector);
        var isShort = Math.Min(lengths.Primal, lengths.Dual) < ShortStep;
        return ScalarsOnly
            ? Math.Min(MostForScalars, earned + (isShort ? 2 : 0))
            : Math.Min(MostForCones, earned + (isShort && input.FactorOverSolve > CheapFactor ? 1 : 0));
    }

    /// <summary>Writes the step with Gondzio's corrector, for a barrier parameter <paramref name="mu"/>.</summary>
    public void Centre(Direction step, (double Primal, double Dual) lengths, double mu, Direction corrected)
    {
        var target = corrected.Multiplier;

        // Move only the products that would block a somewhat longer step.
        var (primal, dual) =
            (Math.Min(1, (Stretch * lengths.Primal) + Reach), Math.Min(1, (Stretch * lengths.Dual) + Reach));
        var (low, high) = (mu / Neighbourhood, mu * Neighbourhood);
        foreach (var i in _cone.Inequalities)
        {
            var product =
                (point.Slack[i] + (primal * step.Slack[i])) * (point.Multiplier[i] + (dual * step.Multiplier[i]));
            var correction = product < low ? low - product : product > high ? Math.Max(high - product, -high) : 0;
            target[i] = point.Inverse[i] * correction;
        }

        equations.Solve(0, corrected);
        corrected.Add(step);
    }
}
