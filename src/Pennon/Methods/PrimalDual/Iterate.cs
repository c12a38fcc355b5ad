using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.PrimalDual;

/// <summary>A point (x, s, y) with s and y inside the cone, with its factors and residuals.</summary>
internal sealed class Iterate
{
    // A residual below this share of the slack is only rounding.
    private const double Rounding = 1e-15;

    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly double _costScale;

    public Iterate(StandardForm form)
    {
        (_form, _cone) = (form, form.Cone);
        X = new double[form.VariableCount];
        Slack = _cone.NewSlack();
        Multiplier = _cone.NewMultiplier();
        Inverse = _cone.NewMultiplier();
        SlackFactor = _cone.All.NewSlackFactor();
        MultiplierFactor = _cone.All.NewMultiplierFactor();
        (PrimalResidual, DualResidual) = (_cone.NewSlack(), new double[X.Length]);
        (QuadraticGradient, ConstraintGradient) = (new double[X.Length], new double[X.Length]);
        _costScale = 1 + Vectors.MaxAbs(form.Cost);
        Degree = _cone.Degree;
        foreach (var term in form.LogDetTerms)
            Degree -= term.Shape.Order;
    }

    public double[] X { get; }

    /// <summary>s, which is zero in the equalities.</summary>
    public double[] Slack { get; }

    public double[] Multiplier { get; }

    /// <summary>s^-1.</summary>
    public double[] Inverse { get; }

    public ConeFactor SlackFactor { get; }

    public ConeFactor MultiplierFactor { get; }

    /// <summary>A x + b - s.</summary>
    public double[] PrimalResidual { get; }

    /// <summary>c + Q x - A' y.</summary>
    public double[] DualResidual { get; }

    /// <summary>Q x.</summary>
    public double[] QuadraticGradient { get; }

    /// <summary>A' y.</summary>
    public double[] ConstraintGradient { get; }

    /// <summary>The degree of the cones whose products tend to zero: all but the blocks with a log det term.</summary>
    public int Degree { get; }

    /// <summary>The product of s and y over those cones.</summary>
    public double Complementarity { get; private set; }

    /// <summary>-b'y.</summary>
    public double Margin { get; private set; }

    /// <summary>Whether the primal residual of cones and blocks is more than rounding error.</summary>
    public bool ConesAreInfeasible { get; private set; }

    /// <summary>The product of a slack and a multiplier, over the cones of <see cref="Degree"/>.</summary>
    public double Product(double[] slack, double[] multiplier)
    {
        var sum = _cone.Inner(slack, multiplier);
        foreach (var term in _form.LogDetTerms)
            sum -= term.Shape.Inner(slack, multiplier);
        return sum;
    }

    /// <summary>Computes the residuals, once both factors are up to date.</summary>
    public Estimate Measure(double stepLength)
    {
        _form.Evaluate(X, PrimalResidual);
        Vectors.AddScaled(-1, Slack, PrimalResidual);
        Array.Clear(QuadraticGradient);
        _form.Quadratic?.AddSymmetricProduct(1, X, QuadraticGradient);
        Array.Clear(ConstraintGradient);
        _form.Map.AddAdjoint(1, Multiplier, ConstraintGradient);
        Vectors.Combine(1, _form.Cost, -1, ConstraintGradient, DualResidual);
        Vectors.AddScaled(1, QuadraticGradient, DualResidual);
        (Complementarity, Margin) = (Product(Slack, Multiplier), -_cone.FullInner(_form.Offset, Multiplier));

        var quadratic = Vectors.Dot(X, QuadraticGradient) / 2;
        var objective = Vectors.Dot(_form.Cost, X) + quadratic;
        var dual = Margin - quadratic;
        foreach (var term in _form.LogDetTerms)
            (objective, dual) = (objective + term.Value(SlackFactor), dual + term.DualValue(MultiplierFactor));

        var dualError = Vectors.Norm(DualResidual) / Math.Max(_costScale, 1 + Vectors.MaxAbs(QuadraticGradient));
        return new Estimate(
            objective,
            dual,
            Complementarity,
            PrimalError(),
            dualError,
            Complementarity / Math.Max(1, Degree),
            stepLength);
    }

    private double PrimalError()
    {
        var cones = Vectors.Norm(_cone.CurvedPart(PrimalResidual));
        ConesAreInfeasible = cones > Rounding * Vectors.Norm(_cone.CurvedPart(Slack));
        if (!ConesAreInfeasible)
            _cone.CurvedPart(PrimalResidual).Clear();

        // A row's residual is no violation while the row has more slack than that.
        var worst = ConesAreInfeasible ? cones : 0;
        foreach (var i in _cone.Scalars)
        {
            var error = Math.Abs(PrimalResidual[i]) / (1 + Slack[i]);
            worst = error > worst ? error : worst;
        }

        return worst;
    }
}
