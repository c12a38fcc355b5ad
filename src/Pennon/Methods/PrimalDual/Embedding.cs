using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.PrimalDual;

/// <summary>
/// The homogeneous self-dual embedding: b and c are multiplied by a variable τ, the gap becomes -κ, and τ κ joins the
/// complementary pairs. The iterate is divided by τ after each step, so τ is always one here, and on an infeasible or
/// unbounded problem the iterate grows into a certificate.
/// </summary>
internal sealed class Embedding(
    StandardForm form, Iterate point, NewtonEquations equations, Complementarity complementarity)
{
    private readonly Direction _response = new(form.Map);
    private readonly double[] _work = new double[form.VariableCount];
    private double _denominator;

    public double Kappa { get; set; }

    public double TauStep { get; private set; }

    public double KappaStep { get; private set; }

    /// <summary>Both, to go back to when a corrected step is dropped.</summary>
    public (double Tau, double Kappa) Steps
    {
        get => (TauStep, KappaStep);
        set => (TauStep, KappaStep) = value;
    }

    /// <summary>Finds how the step responds to a change of τ.</summary>
    public void Prepare()
    {
        // The response is x + e. Solving for e avoids W(b), which is huge, because W(s) = y.
        Vectors.Combine(-1, form.Cost, -1, point.QuadraticGradient, _work);
        complementarity.WriteTarget(0, _response.Multiplier);
        equations.Solve(_work, 1, _response, 1);
        Array.Clear(_work);
        form.Quadratic?.AddSymmetricProduct(1, _response.X, _work);
        Vectors.AddScaled(1, point.Slack, _response.Slack);
        _denominator = Kappa
            + Math.Max(0, Vectors.Dot(_work, _response.X) - form.Cone.Inner(_response.Slack, _response.Multiplier));
        Vectors.AddScaled(1, point.X, _response.X);
    }

    /// <summary>
    /// Adds the change of τ to a step that was solved without it, so that κ dτ + dκ meets its target.
    /// </summary>
    public void Complete(Direction step, double share, double target)
    {
        // The linearised gap equation, written with residuals and products, which are small, in place of b and c.
        var cone = form.Cone;
        var numerator = (share * (Kappa + point.Complementarity)) + target
            + Vectors.Dot(point.DualResidual, step.X) + cone.FullInner(point.PrimalResidual, step.Multiplier)
            + cone.Inner(step.Slack, point.Multiplier) + cone.Inner(point.Slack, step.Multiplier);
        TauStep = numerator / _denominator;
        KappaStep = target - (Kappa * TauStep);
        Vectors.AddScaled(TauStep, _response.X, step.X);
        Vectors.AddScaled(TauStep, _response.Slack, step.Slack);
        Vectors.AddScaled(TauStep, _response.Multiplier, step.Multiplier);
    }

    /// <summary>The largest step up to a limit that keeps τ and κ nonnegative.</summary>
    public double StepToBoundary(double limit) =>
        Math.Min(limit, Math.Min(TauStep < 0 ? -1 / TauStep : limit, KappaStep < 0 ? -Kappa / KappaStep : limit));

    public double ProductAfter(double step) => (1 + (step * TauStep)) * (Kappa + (step * KappaStep));
}
