using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.PrimalDual;

/// <summary>
/// The Newton equations of one iteration, for a share η of the residuals and a complementarity target t:
/// Q dx - A' dy = -η (dual residual),  ds = A dx + η (primal residual),  dy + W(ds) = t.
/// </summary>
internal sealed class NewtonEquations(StandardForm form, Iterate point, NewtonSystem system)
{
    // A solve may leave this share of what the residuals should be at the present gap, or at this one if it is less.
    private const double Accuracy = 0.02;
    private const double LargestGap = 1e-3;

    // It may also leave this share of the residual that it removes.
    private const double OfResidual = 1e-4;

    // Rounding makes residuals below this, in scaled units, a waste of refinement.
    private const double SmallestResidual = 1e-14;

    // Only keeps a quotient finite at a point of zeros.
    private const double Tiny = 1e-300;

    private readonly ProductCone _cone = form.Cone;
    private readonly double[] _stationarity = new double[form.VariableCount];
    private double[] _weightedResidual = [];
    private (double Dual, double Primal) _tolerance;

    /// <summary>Factors the system at the current point, whose relative gap and its scale are given.</summary>
    public bool TryFactor(double gap, double gapScale)
    {
        if (!system.TryFactor())
            return false;

        // A residual also widens the gap, by its product with x or y.
        var level = Accuracy * Math.Min(gap, LargestGap);
        _tolerance = (
            Math.Max(
                SmallestResidual + (OfResidual * Vectors.Norm(point.DualResidual)),
                level * Math.Min(1, gapScale / (Tiny + Vectors.Norm(point.X)))),
            Math.Max(
                SmallestResidual,
                level * Math.Min(1, gapScale / (Tiny + Vectors.Norm(_cone.Scalars.Of(point.Multiplier))))));
        if (point.ConesAreInfeasible)
        {
            _weightedResidual = _weightedResidual.Length > 0 ? _weightedResidual : _cone.NewMultiplier();
            Array.Clear(_weightedResidual);
            system.Weights.AddConeProduct(1, point.PrimalResidual, _weightedResidual);
        }

        return true;
    }

    /// <summary>Solves for a step whose multiplier holds t on entry; a predictor may be less accurate.</summary>
    public void Solve(double share, Direction step, double looseness = 1)
    {
        Vectors.Scale(-share, point.DualResidual, _stationarity);
        Solve(_stationarity, share, step, looseness);
    }

    /// <summary>The same, with any right-hand side in the first equation.</summary>
    public void Solve(double[] stationarity, double share, Direction step, double looseness)
    {
        var (target, residual) = (step.Multiplier, point.PrimalResidual);
        Vectors.Scale(-share, _cone.Equalities.Of(residual), target);
        foreach (var i in _cone.Inequalities)
            target[i] -= share * system.Weights.Rows[i] * residual[i];
        if (point.ConesAreInfeasible && share != 0)
            Vectors.AddScaled(-share, _weightedResidual, target);
        system.Solve(stationarity, step, looseness * _tolerance.Dual, looseness * _tolerance.Primal);
        Vectors.AddScaled(share, residual, step.Slack);
        _cone.Equalities.Of(step.Slack).Clear();
    }
}
