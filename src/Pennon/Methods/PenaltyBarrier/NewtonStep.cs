using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Methods.Nonlinear;
using Pennon.Newton;

namespace Pennon.Methods.PenaltyBarrier;

/// <summary>
/// One Newton step on the augmented Lagrangian, in x and in the multiplier iterate W. It linearises the two conditions
/// for a minimum, grad f = A'W and W = (the implied multiplier), as a primal-dual method would.
/// </summary>
internal sealed class NewtonStep
{
    // The share of the way to its boundary that the iterate may go, and the step below which it is reset instead.
    private const double IterateFraction = 0.95;
    private const double ResetBelow = 0.01;

    // A step that gets this far needs no corrector.
    private const double FarEnough = 0.95;

    // W may take this many times the step in x; further would let the two drift apart.
    private const double IterateLead = 3;

    // Conjugate gradients pay for every digit, so they may leave this many times more.
    private const double IterativeLooseness = 30;

    // A solve may leave this share of the present error in its residual.
    private const double Accuracy = 1e-3;

    // For that, the error counts as no less than this share of the tolerance, and no more than the second figure.
    private const double LeastErrorShare = 0.1;
    private const double LargestError = 1e-2;
    private const double FinestAccuracy = 1e-14;

    // Keeps rounding from cutting a full step short.
    private const double FullStepSlack = 1.000001;

    private readonly MethodInput _input;
    private readonly ProductCone _cone;
    private readonly AugmentedLagrangian _lagrangian;
    private readonly NewtonSystem _system;
    private readonly InertiaCorrection _inertia;
    private readonly ConeFactor _iterateFactor;
    private readonly double[] _stationarity;
    private Direction _step;
    private Direction? _spare;

    public NewtonStep(MethodInput input, AugmentedLagrangian lagrangian)
    {
        (_input, _cone, _lagrangian) = (input, input.Form.Cone, lagrangian);
        Iterate = _cone.NewMultiplier();
        _stationarity = new double[input.Form.VariableCount];
        _step = new Direction(input.Linear.Map);
        LineSearch = new LineSearch(lagrangian, input.Form, input.Linear);
        _iterateFactor = lagrangian.Cones.NewMultiplierFactor();
        _system = new NewtonSystem(input.Linear.Map, lagrangian.NewWeights(input.Linear.Hessian), input.Solver);
        _inertia = new InertiaCorrection(_system, isConvex: true);
    }

    /// <summary>W, with the equalities' multipliers in front.</summary>
    public double[] Iterate { get; }

    public LineSearch LineSearch { get; }

    /// <summary>
    /// The paper's step, which always starts from the implied multiplier. W then only serves the updates.
    /// </summary>
    public bool IsPrimal => _input.Options.PenaltyStep == PenaltyStep.Primal;

    /// <summary>The length of the last step in x.</summary>
    public double Length { get; private set; }

    /// <summary>The length of the last step in W.</summary>
    public double IterateLength { get; private set; } = 1;

    /// <summary>
    /// Takes a step that removes all but a share of the residual grad f - A'W. False if there is none.
    /// </summary>
    public bool TryTake(double[] residual, double keptShare, double costScale)
    {
        if (IsPrimal)
        {
            ResetIterate();
            _input.Linear.Gradient.CopyTo(residual, 0);
            _input.Linear.Map.AddAdjoint(-1, Iterate, residual);
        }

        _lagrangian.SetWeights(Iterate, _system.Weights);
        _input.Monitor.Host.CountNewtonStep();
        if (!_inertia.TryShift())
            return false;

        Vectors.Scale(keptShare, residual, LineSearch.KeptResidual);
        Vectors.Scale(keptShare - 1, residual, _stationarity);
        WriteTarget(_step);
        Solve(_step, costScale);
        if (!double.IsFinite(Vectors.MaxAbs(_step.X)))
            return false;
        if (!IsPrimal && !_lagrangian.SmoothsCones && !_lagrangian.Barrier.IsEmpty)
            Correct(costScale);

        Length = LineSearch.Run(_step, Iterate);
        MoveIterate();
        return true;
    }

    /// <summary>Factors W, or resets it to the implied multiplier if it has fallen behind.</summary>
    public void KeepIterateInside()
    {
        _lagrangian.ResetStrays(Iterate);
        if (IterateLength < ResetBelow || !(IsPrimal || _iterateFactor.TryFactor(Iterate)))
            ResetIterate();
    }

    private void ResetIterate()
    {
        _cone.InequalityPart(_lagrangian.Implied).CopyTo(_cone.InequalityPart(Iterate));
        _iterateFactor.FactorWithShift(Iterate);
    }

    private void WriteTarget(Direction step)
    {
        Vectors.Combine(1, _lagrangian.Implied, -1, Iterate, step.Multiplier);
        Vectors.Scale(-1, _cone.Equalities.Of(_lagrangian.Slack), step.Multiplier);
    }

    private void Solve(Direction step, double costScale)
    {
        var accuracy = Accuracy * Math.Clamp(
            _input.Monitor.Error, _input.Monitor.Tolerance * LeastErrorShare, LargestError);
        _system.Solve(
            _stationarity,
            step,
            (_input.Solver.Iterations > 0 ? IterativeLooseness : 1) * accuracy * costScale,
            Math.Max(FinestAccuracy, Math.Min(accuracy, Accuracy * _lagrangian.Scalars.Penalty)));
    }

    // Mehrotra's corrector on the same factorisation, kept only if it still descends.
    private void Correct(double costScale)
    {
        if (_iterateFactor.StepToBoundary(_step.Multiplier, 1) >= FarEnough
            && _lagrangian.Barrier.Factor.StepToBoundary(_step.Slack, 1) >= FarEnough)
            return;

        _spare ??= new Direction(_input.Linear.Map);
        WriteTarget(_spare);
        _lagrangian.Barrier.SubtractSecondOrder(_step, _system.Weights, _spare.Multiplier);
        Solve(_spare, costScale);
        if (LineSearch.Descent(_spare, Iterate) > 0)
            (_step, _spare) = (_spare, _step);
    }

    private void MoveIterate()
    {
        var equalities = _cone.Equalities.Count;
        Vectors.AddScaled(Length, _step.Multiplier.AsSpan(0, equalities), Iterate);
        var limit = Math.Clamp(IterateLead * Length, ResetBelow, 1);
        IterateLength = Math.Min(
            limit,
            FullStepSlack * IterateFraction * _iterateFactor.StepToBoundary(_step.Multiplier, limit / IterateFraction));
        if (IterateLength < ResetBelow)
            return;
        _lagrangian.Scalars.Clip(Iterate, _step.Multiplier, IterateLength);
        Vectors.AddScaled(IterateLength, _step.Multiplier.AsSpan(equalities), Iterate.AsSpan(equalities));
    }
}
