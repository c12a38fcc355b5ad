using Pennon.Conic;
using Pennon.Newton;

namespace Pennon.Methods.PrimalDual;

/// <summary>Finds a step and its two lengths, from as many solves with one factorisation as are worth making.</summary>
internal sealed class PredictorCorrector(
    MethodInput input, Iterate point, Complementarity complementarity, NewtonEquations equations, Embedding? embedding)
{
    // A step goes this share of the way to the boundary, plus the bonus times the predictor's step length. Matrix
    // blocks need the wider margin to stay centred.
    private const double BlockFraction = 0.9;
    private const double BlockBonus = 0.09;
    private const double VectorFraction = 0.95;
    private const double VectorBonus = 0.045;

    // Stands for the last step's length before there has been one.
    private const double FirstLength = 0.5;

    // The predictor only chooses the centring and the second-order term.
    private const double PredictorLooseness = 100;

    // A step is shortened by this factor, a few times at most, until each nonsymmetric cone keeps this share of the
    // mean product.
    private const double CentringBacktrack = 0.8;
    private const int CentringAttempts = 10;
    private const double Neighbourhood = 1e-3;

    // A step that ends up shorter than this gives way to a plain one with this centring.
    private const double BlockedStep = 0.1;
    private const double Recentring = 0.8;

    // The centring is Mehrotra's power of the predicted reduction. Without a predictor, a step aims to remove this
    // share of the products times the last length.
    private const double CentringPower = 3;
    private const double PlainProgress = 0.9;

    private readonly ProductCone _cone = input.Form.Cone;
    private readonly ExtraCorrectors _correctors = new(input, point, equations);
    private readonly FeasibilityProjection? _projection = input.Options.ProjectFeasibility ? new(input.Form) : null;
    private double _fraction;

    public Direction Step { get; private set; } = new(input.Form.Map);

    /// <summary>Room for another direction, which keeps nothing from one step to the next.</summary>
    public Direction Spare { get; private set; } = new(input.Form.Map);

    /// <summary>The method sets these to the lengths that it could take.</summary>
    public (double Primal, double Dual) Lengths { get; set; } = (FirstLength, FirstLength);

    public double Shorter => Math.Min(Lengths.Primal, Lengths.Dual);

    private double Products => point.Complementarity + (embedding?.Kappa ?? 0);

    private double Mu => Products / Math.Max(1, point.Degree + (embedding is null ? 0 : 1));

    public void Find()
    {
        var centring = input.Options.Corrector ? Predict() : 1 - (PlainProgress * Shorter);
        Correct(centring, input.Options.Corrector);
        CorrectFurther(centring);
        if (!_cone.IsSymmetric)
            StayCentred();
    }

    // Aims straight at the optimum, and returns the centring parameter: small if that step would get far.
    private double Predict()
    {
        complementarity.WriteTarget(0, Step.Multiplier);
        equations.Solve(1, Step, PredictorLooseness);
        embedding?.Complete(Step, 1, -embedding.Kappa);
        Lengths = StepLengths(Step, 1);
        var exponent = _cone.HasMatrices ? Math.Max(1, CentringPower * Shorter * Shorter) : CentringPower;
        return Products > 0 ? Math.Pow(Math.Clamp(ProductsAfter(Step, Lengths) / Products, 0, 1), exponent) : 0;
    }

    private void Correct(double centring, bool isSecondOrder)
    {
        _fraction = _cone.HasMatrices
            ? BlockFraction + (BlockBonus * Shorter)
            : VectorFraction + (VectorBonus * Shorter);
        Lengths = SolveCorrected(centring, isSecondOrder);
        (Step, Spare) = (Spare, Step);
    }

    // Writes the step to the spare direction, and returns its lengths.
    private (double Primal, double Dual) SolveCorrected(double centring, bool isSecondOrder)
    {
        var share = embedding is null ? 1 : 1 - centring;
        var kappaTarget = (centring * Mu) - (embedding?.Kappa ?? 0);
        complementarity.WriteTarget(centring * Mu, Spare.Multiplier);
        if (isSecondOrder)
        {
            complementarity.SubtractSecondOrder(Step, Spare.Multiplier);
            kappaTarget -= embedding is null ? 0 : embedding.TauStep * embedding.KappaStep;
        }

        equations.Solve(share, Spare);
        _projection?.Apply(point, share, Spare);
        embedding?.Complete(Spare, share, kappaTarget);
        var (primal, dual) = StepLengths(Spare, _fraction);

        // Unequal steps would magnify a residual if τ falls faster than the residuals do.
        return embedding?.TauStep < -share ? (Math.Min(primal, dual), Math.Min(primal, dual)) : (primal, dual);
    }

    private void CorrectFurther(double centring)
    {
        var applies = _projection is null && (embedding is null || _cone.HasMatrices);
        for (var k = applies ? _correctors.Allowed(Lengths) : 0; k > 0 && !ExtraCorrectors.IsLong(Lengths); k--)
        {
            var before = embedding?.Steps ?? default;
            if (!_cone.HasCurved)
                _correctors.Centre(Step, Lengths, centring * Mu, Spare);
            var lengths = _cone.HasCurved ? SolveCorrected(centring, true) : StepLengths(Spare, _fraction);
            if (!ExtraCorrectors.IsGain(Lengths, lengths))
            {
                embedding?.Steps = before;
                return;
            }

            (Step, Spare, Lengths) = (Spare, Step, lengths);
        }
    }

    // A nonsymmetric cone's scaling is only of use near the central path. Away from it the corrector can block a step.
    private void StayCentred()
    {
        Shorten();
        if (Shorter >= BlockedStep)
            return;
        Correct(Recentring, isSecondOrder: false);
        Shorten();
    }

    private void Shorten()
    {
        for (var attempt = 0; attempt < CentringAttempts; attempt++)
        {
            var least = point.SlackFactor.LeastProduct(
                point.Multiplier, new(Step.Slack, Lengths.Primal), new(Step.Multiplier, Lengths.Dual));
            if (least * point.Degree >= Neighbourhood * ProductsAfter(Step, Lengths))
                return;
            Lengths = (CentringBacktrack * Lengths.Primal, CentringBacktrack * Lengths.Dual);
        }
    }

    private (double Primal, double Dual) StepLengths(Direction step, double fraction)
    {
        var limit = embedding?.StepToBoundary(1 / fraction) ?? 1 / fraction;
        var primal = fraction * point.SlackFactor.StepToBoundary(step.Slack, limit);
        var dual = fraction * point.MultiplierFactor.StepToBoundary(step.Multiplier, limit);

        // With Q, unequal steps bring back some dual residual. With scalars that measures no worse than shortening one
        // of them. But the embedding needs its residuals to fall together, and in a curved cone the step shrinks only
        // as the root of the gap, so the residual would outlast the gap.
        return input.Form.Quadratic is null || (embedding is null && !_cone.HasCurved)
            ? (primal, dual)
            : (Math.Min(primal, dual), Math.Min(primal, dual));
    }

    private double ProductsAfter(Direction step, (double Primal, double Dual) lengths) =>
        point.Complementarity + (lengths.Primal * point.Product(step.Slack, point.Multiplier))
        + (lengths.Dual * (point.Product(point.Slack, step.Multiplier)
            + (lengths.Primal * point.Product(step.Slack, step.Multiplier))))
        + (embedding?.ProductAfter(Math.Min(lengths.Primal, lengths.Dual)) ?? 0);
}
