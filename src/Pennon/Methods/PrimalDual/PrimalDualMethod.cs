using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.PrimalDual;

/// <summary>
/// The path-following methods of Toh, Todd and Tütüncü, "SDPT3": infeasible (IPF) or homogeneous (HPF), and each with
/// Mehrotra's corrector (IPC, HPC).
/// </summary>
internal sealed class PrimalDualMethod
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

    // Steps without progress before giving up, when far from a solution and when near one.
    private const double Patience = 50;
    private const double PatienceNear = 8;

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

    // A step whose end does not factor is shortened so often by this factor. The method gives up below the last length.
    private const int FactorAttempts = 12;
    private const double FactorBacktrack = 0.75;
    private const double ShortestStep = 1e-8;

    private readonly MethodInput _input;
    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly ConvergenceMonitor _monitor;
    private readonly Iterate _point;
    private readonly Complementarity _complementarity;
    private readonly NewtonSystem _system;
    private readonly NewtonEquations _equations;
    private readonly ExtraCorrectors _correctors;
    private readonly CrawlDetector _crawl;
    private readonly Embedding? _embedding;
    private readonly FeasibilityProjection? _projection;
    private Direction _step;
    private Direction _spare;
    private (double Primal, double Dual) _lengths = (FirstLength, FirstLength);
    private Estimate _estimate;
    private double _fraction;

    private PrimalDualMethod(MethodInput input, bool homogeneous)
    {
        (_input, _form, _cone, _monitor) = (input, input.Form, input.Form.Cone, input.Monitor);
        _point = new Iterate(_form);
        _crawl = new CrawlDetector(_point);
        _complementarity = new Complementarity(_form, _point, input.Options.Direction);
        _system = new NewtonSystem(_form.Map, _complementarity.Weights, input.Solver);
        _equations = new NewtonEquations(_form, _point, _system);
        _correctors = new ExtraCorrectors(input, _point, _equations);
        (_step, _spare) = (new Direction(_form.Map), new Direction(_form.Map));

        // Log det terms are not homogeneous, so with them τ stays at one.
        _embedding = homogeneous && _form.LogDetTerms.Length == 0
            ? new Embedding(_form, _point, _equations, _complementarity)
            : null;
        _projection = input.Options.ProjectFeasibility ? new FeasibilityProjection(_form) : null;
    }

    private double Products => _point.Complementarity + (_embedding?.Kappa ?? 0);

    private double Mu => Products / Math.Max(1, _point.Degree + (_embedding is null ? 0 : 1));

    public static void Solve(MethodInput input)
    {
        if (input.IsConvexConic)
            new PrimalDualMethod(input, homogeneous: false).Run();
        else
            new NonlinearInteriorPoint(input).Run();
    }

    public static void SolveHomogeneous(MethodInput input) => new PrimalDualMethod(input, homogeneous: true).Run();

    private void Run()
    {
        if (!TryStart())
            return;
        while (!ShouldStop() && TryFactor())
        {
            var centring =
                _input.Options.Corrector ? Predict() : 1 - (PlainProgress * Math.Min(_lengths.Primal, _lengths.Dual));
            Correct(centring, _input.Options.Corrector);
            CorrectFurther(centring);
            if (!_cone.IsSymmetric)
                StayCentred();
            if (!TryAdvance())
                return;
            if (IsCrawling())
                Restart();
        }
    }

    private bool TryStart()
    {
        if (_input is { StartX: not null, StartMultiplier: not null })
        {
            PrimalDualStart.FromUser(_input, _point);
        }
        else if (_cone.HasMatrices || !TryLeastSquaresStart())
        {
            _input.StartX?.CopyTo(_point.X, 0);
            PrimalDualStart.FromSizes(_form, _point);
        }

        _embedding?.Kappa = _cone.Degree > 0 ? _cone.Inner(_point.Slack, _point.Multiplier) / _cone.Degree : 1;
        return _point.SlackFactor.TryFactor(_point.Slack) && _point.MultiplierFactor.TryFactor(_point.Multiplier);
    }

    private bool IsCrawling() => _embedding is null && _crawl.CallsForRestart(
        Math.Min(_lengths.Primal, _lengths.Dual),
        isFeasible: !(Math.Max(_estimate.PrimalError, _estimate.DualError) > _monitor.Tolerance),
        _estimate);

    private void Restart()
    {
        PrimalDualStart.Enlarge(_form, _point);
        _point.SlackFactor.TryFactor(_point.Slack);
        _point.MultiplierFactor.TryFactor(_point.Multiplier);
        _monitor.ForgetProgress();
    }

    private bool TryLeastSquaresStart()
    {
        if (_monitor.Host.IsOutOfSteps || _input.StartX is not null)
            return false;
        _monitor.Host.CountNewtonStep();
        return PrimalDualStart.TryFromLeastSquares(_form, _point, _system, _step);
    }

    private bool ShouldStop()
    {
        _estimate = _point.Measure(Math.Min(_lengths.Primal, _lengths.Dual));
        return _monitor.ShouldStop(_estimate, _point.X, _point.Multiplier)
            || _monitor.FoundCertificate(
                _point.Margin, _point.ConstraintGradient, _estimate.Objective, _point.X, _point.Multiplier)
            || _monitor.StepsWithoutProgress > (_monitor.HasBeenNear ? PatienceNear : Patience);
    }

    private bool TryFactor()
    {
        _monitor.Host.CountNewtonStep();
        _monitor.Host.CountIteration();
        _complementarity.Linearize();
        var gapScale = _monitor.GapScale(_estimate.Objective, _estimate.DualObjective);
        if (!_equations.TryFactor(_point.Degree > 0 ? _point.Complementarity / gapScale : _monitor.Tolerance, gapScale))
            return false;
        _embedding?.Prepare();
        return true;
    }

    // Aims straight at the optimum, and returns the centring parameter: small if that step would get far.
    private double Predict()
    {
        _complementarity.WriteTarget(0, _step.Multiplier);
        _equations.Solve(1, _step, PredictorLooseness);
        _embedding?.Complete(_step, 1, -_embedding.Kappa);
        _lengths = StepLengths(_step, 1);
        var shortest = Math.Min(_lengths.Primal, _lengths.Dual);
        var exponent = _cone.HasMatrices ? Math.Max(1, CentringPower * shortest * shortest) : CentringPower;
        return Products > 0 ? Math.Pow(Math.Clamp(ProductsAfter(_step, _lengths) / Products, 0, 1), exponent) : 0;
    }

    private void Correct(double centring, bool isSecondOrder)
    {
        var shortest = Math.Min(_lengths.Primal, _lengths.Dual);
        _fraction = _cone.HasMatrices
            ? BlockFraction + (BlockBonus * shortest)
            : VectorFraction + (VectorBonus * shortest);
        _lengths = SolveCorrected(centring, isSecondOrder);
        (_step, _spare) = (_spare, _step);
    }

    // Writes the step to the spare direction, and returns its lengths.
    private (double Primal, double Dual) SolveCorrected(double centring, bool isSecondOrder)
    {
        var share = _embedding is null ? 1 : 1 - centring;
        var kappaTarget = (centring * Mu) - (_embedding?.Kappa ?? 0);
        _complementarity.WriteTarget(centring * Mu, _spare.Multiplier);
        if (isSecondOrder)
        {
            _complementarity.SubtractSecondOrder(_step, _spare.Multiplier);
            kappaTarget -= _embedding is null ? 0 : _embedding.TauStep * _embedding.KappaStep;
        }

        _equations.Solve(share, _spare);
        _projection?.Apply(_point, share, _spare);
        _embedding?.Complete(_spare, share, kappaTarget);
        var (primal, dual) = StepLengths(_spare, _fraction);

        // Unequal steps would magnify a residual if τ falls faster than the residuals do.
        return _embedding?.TauStep < -share ? (Math.Min(primal, dual), Math.Min(primal, dual)) : (primal, dual);
    }

    private void CorrectFurther(double centring)
    {
        var applies = _projection is null && (_embedding is null || _cone.HasMatrices);
        for (var k = applies ? _correctors.Allowed(_lengths) : 0; k > 0 && !ExtraCorrectors.IsLong(_lengths); k--)
        {
            var before = _embedding?.Steps ?? default;
            if (!_cone.HasCurved)
                _correctors.Centre(_step, _lengths, centring * Mu, _spare);
            var lengths = _cone.HasCurved ? SolveCorrected(centring, true) : StepLengths(_spare, _fraction);
            if (!ExtraCorrectors.IsGain(_lengths, lengths))
            {
                _embedding?.Steps = before;
                return;
            }

            (_step, _spare, _lengths) = (_spare, _step, lengths);
        }
    }

    // A nonsymmetric cone's scaling is only of use near the central path. Away from it the corrector can block a step.
    private void StayCentred()
    {
        Shorten();
        if (Math.Min(_lengths.Primal, _lengths.Dual) >= BlockedStep)
            return;
        Correct(Recentring, isSecondOrder: false);
        Shorten();
    }

    private void Shorten()
    {
        for (var attempt = 0; attempt < CentringAttempts; attempt++)
        {
            var least = _point.SlackFactor.LeastProduct(
                _point.Multiplier, new(_step.Slack, _lengths.Primal), new(_step.Multiplier, _lengths.Dual));
            if (least * _point.Degree >= Neighbourhood * ProductsAfter(_step, _lengths))
                return;
            _lengths = (CentringBacktrack * _lengths.Primal, CentringBacktrack * _lengths.Dual);
        }
    }

    private (double Primal, double Dual) StepLengths(Direction step, double fraction)
    {
        var limit = _embedding?.StepToBoundary(1 / fraction) ?? 1 / fraction;
        var primal = fraction * _point.SlackFactor.StepToBoundary(step.Slack, limit);
        var dual = fraction * _point.MultiplierFactor.StepToBoundary(step.Multiplier, limit);

        // With Q, unequal steps bring back some dual residual. With scalars that measures no worse than shortening one
        // of them. But the embedding needs its residuals to fall together, and in a curved cone the step shrinks only
        // as the root of the gap, so the residual would outlast the gap.
        return _form.Quadratic is null || (_embedding is null && !_cone.HasCurved)
            ? (primal, dual)
            : (Math.Min(primal, dual), Math.Min(primal, dual));
    }

    private double ProductsAfter(Direction step, (double Primal, double Dual) lengths) =>
        _point.Complementarity + (lengths.Primal * _point.Product(step.Slack, _point.Multiplier))
        + (lengths.Dual * (_point.Product(_point.Slack, step.Multiplier)
            + (lengths.Primal * _point.Product(step.Slack, step.Multiplier))))
        + (_embedding?.ProductAfter(Math.Min(lengths.Primal, lengths.Dual)) ?? 0);

    private bool TryAdvance()
    {
        _lengths.Primal = Move(_point.Slack, _step.Slack, _spare.Slack, _point.SlackFactor, _lengths.Primal);
        _lengths.Dual = Move(
            _point.Multiplier, _step.Multiplier, _spare.Multiplier, _point.MultiplierFactor, _lengths.Dual);
        if (!(Math.Min(_lengths.Primal, _lengths.Dual) > 0 && Math.Max(_lengths.Primal, _lengths.Dual) > ShortestStep))
            return false;
        Vectors.AddScaled(_lengths.Primal, _step.X, _point.X);
        if (_embedding is { } embedding)
        {
            var length = embedding.TauStep > 0
                ? Math.Min(_lengths.Primal, _lengths.Dual)
                : Math.Max(_lengths.Primal, _lengths.Dual);
            embedding.Kappa = (embedding.Kappa + (length * embedding.KappaStep)) / (1 + (length * embedding.TauStep));
            Vectors.Scale(1 / (1 + (_lengths.Primal * embedding.TauStep)), _point.X, _point.X);
        }

        return true;
    }

    // Lanczos can overestimate a step, so the factorisation has the last word. Returns the length taken.
    private double Move(double[] vector, double[] direction, double[] trial, ConeFactor factor, double length)
    {
        for (var attempt = 0; attempt < FactorAttempts; attempt++, length *= FactorBacktrack)
        {
            var overTau = 1 / (1 + (length * (_embedding?.TauStep ?? 0)));
            Vectors.Combine(overTau, vector, overTau * length, direction, trial);
            if (factor.TryFactor(trial))
            {
                trial.CopyTo(vector, 0);
                return length;
            }
        }

        return 0;
    }
}
