using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.PenaltyBarrier;

/// <summary>
/// Algorithm 2.1 of Kočvara and Stingl, "PENNON": minimise the augmented Lagrangian, update the multipliers, reduce the
/// penalty. One good Newton step counts as a minimisation, and the lengths of the steps set the pace.
/// </summary>
internal sealed class PenaltyBarrierMethod
{
    // Steps this long show that the point is near enough to the minimiser.
    private const double GoodStep = 0.5;

    // Where that is not enough, the decrease still promised must be below this share of the gap.
    private const double PrimalCloseness = 0.1;

    // The share of the way to the iterate that the multipliers move.
    private const double Damping = 0.8;

    // The penalty shrinks by the first factor after a full step, and by more nearly the second after a short one.
    private const double PenaltyFactor = 0.25;
    private const double SlowFactor = 0.8;
    private const double SmallestPenalty = 1e-13;

    // The barriers' floor is this share of the mean product of slack and multiplier, and all of it after a short step.
    private const double Floor = 0.1;

    // A step does not see a smoothed cone's boundary bend, so it needs the room of a higher floor.
    private const double SmoothedFloor = 0.3;

    // A scalar cannot turn as an eigenvector does, so it gets by with this share of the floor.
    private const double ScalarFloor = 0.5;

    // The residual of stationarity may run ahead of the products by this factor and no more, until the gap is small.
    // Where the multipliers have no interior point, an exact minimiser lies at infinity.
    private const double Lead = 0.3;
    private const double LeadGap = 0.1;
    private const double SmallGap = 1e-3;

    // The share of the tolerance below which the gap and the violation need not fall.
    private const double Enough = 0.1;

    // Once a solve takes more iterations than this, the penalty falls only after steps without progress, and the floor
    // falls by its own factor.
    private const int HoldAbove = 20;
    private const int HoldPatience = 2;
    private const double HoldFloor = 0.3;

    // Steps without progress before giving up: far from a solution, near one, and near one with the multipliers lost.
    private const int Patience = 100;
    private const int PatienceNear = 30;
    private const int PatienceLost = 5;

    private readonly MethodInput _input;
    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly ConvergenceMonitor _monitor;
    private readonly AugmentedLagrangian _lagrangian;
    private readonly NewtonStep _newton;
    private readonly double[] _residual;
    private readonly double[] _constraintGradient;
    private double _costScale;
    private double _violation;
    private double _gap;
    private bool _isHolding;
    private bool _onlyStationarityIsLeft;
    private double _residualPerProduct = double.NaN;

    private PenaltyBarrierMethod(MethodInput input)
    {
        (_input, _form, _cone, _monitor) = (input, input.Form, input.Form.Cone, input.Monitor);
        _lagrangian = new AugmentedLagrangian(input);
        _newton = new NewtonStep(input, _lagrangian);
        (_residual, _constraintGradient) = (new double[_form.VariableCount], new double[_form.VariableCount]);
    }

    private double ShorterStep => Math.Min(_newton.Length, _newton.IterateLength);

    public static void Solve(MethodInput input)
    {
        if (input.IsConvexConic)
            new PenaltyBarrierMethod(input).Run();
        else
            new NonlinearPenaltyBarrier(input).Run();
    }

    private void Run()
    {
        Start();
        while (!ShouldStop() && _newton.TryTake(_residual, KeptShare(), _costScale))
        {
            _violation = _lagrangian.Barrier.Violation();
            var updating = IsNearMinimum() && !_onlyStationarityIsLeft;
            if (updating)
            {
                UpdateMultipliers();
                if (!HoldsPenalty())
                    ReducePenalty();
            }

            if (updating || !(_newton.IsPrimal || _lagrangian.SmoothsCones || _onlyStationarityIsLeft))
                UpdateFloor();
            _lagrangian.UpdateImplied();
            _newton.KeepIterateInside();
        }
    }

    private void Start()
    {
        PenaltyBarrierStart.Prepare(_input, _lagrangian, _newton.Iterate);
        _violation = _lagrangian.Barrier.Violation();
        _newton.KeepIterateInside();
    }

    private bool ShouldStop()
    {
        var (gradient, iterate) = (_input.Linear.Gradient, _newton.Iterate);
        Array.Clear(_constraintGradient);
        _input.Linear.Map.AddAdjoint(1, iterate, _constraintGradient);
        Vectors.Combine(1, gradient, -1, _constraintGradient, _residual);
        _costScale = 1 + Math.Max(Vectors.MaxAbs(gradient), Vectors.MaxAbs(_form.Cost));

        var objective = _lagrangian.Objective + _lagrangian.LogDet.Value();
        var product = _cone.FullInner(_lagrangian.Slack, iterate) - _lagrangian.LogDet.Complementarity();
        var dual = objective - product - Vectors.Dot(_residual, _lagrangian.Columns);
        _gap = Math.Abs(product) / _monitor.GapScale(objective, dual);
        var estimate = new Estimate(
            objective,
            dual,
            Math.Max(Math.Abs(product), UnsignedProduct()),
            Math.Max(_violation, _lagrangian.ScalarViolation()),
            Vectors.Norm(_residual) / _costScale,
            _lagrangian.Scalars.Penalty,
            _newton.Length);

        // A smaller penalty would then only make the Newton matrix worse.
        _onlyStationarityIsLeft = estimate.DualError > _monitor.Tolerance
            && Math.Max(estimate.PrimalError, estimate.Complementarity / _monitor.GapScale(objective, dual))
                < Enough * _monitor.Tolerance;
        var margin = Vectors.Dot(_constraintGradient, _lagrangian.Columns) - product;
        return _monitor.ShouldStop(estimate, _lagrangian.Columns, iterate)
            || _monitor.FoundCertificate(
                margin, _constraintGradient, _lagrangian.Objective, _lagrangian.Columns, iterate)
            || _monitor.StepsWithoutProgress > AllowedIdleSteps(estimate);
    }

    // With the penalty at rest, a residual as large as the cost means that the Newton system has no digits left.
    private int AllowedIdleSteps(Estimate estimate) =>
        !_monitor.HasBeenNear ? Patience
            : _onlyStationarityIsLeft && estimate.DualError > 1 ? PatienceLost
            : PatienceNear;

    // Violated and slack constraints can cancel in the plain product and hide a wrong objective.
    private double UnsignedProduct()
    {
        var sum = 0.0;
        foreach (var i in _cone.Scalars)
            sum += Math.Abs(_lagrangian.Slack[i] * _newton.Iterate[i]);
        return sum;
    }

    private double KeptShare()
    {
        var (norm, product) = (Vectors.Norm(_residual), _lagrangian.ShiftedProduct(_newton.Iterate));
        if (_newton.IsPrimal || !(norm > 0 && product > 0))
            return 0;
        _residualPerProduct = double.IsNaN(_residualPerProduct) ? norm / product : _residualPerProduct;
        var allowed = Math.Min(
            Lead * _residualPerProduct * product, _gap < SmallGap ? LeadGap * _costScale * _gap : double.MaxValue);
        return Math.Min(1, allowed / norm);
    }

    // Long steps say less for the primal step, or with smoothed cones, so there the decrease that Newton's model
    // still promised must be small against the gap.
    private bool IsNearMinimum() =>
        ShorterStep >= GoodStep
        && ((!_newton.IsPrimal && !_lagrangian.SmoothsCones)
            || _cone.Degree == 0
            || _newton.LineSearch.Decrement <= Closeness() * _lagrangian.ShiftedProduct(_newton.Iterate));

    private double Closeness() => _newton.IsPrimal ? PrimalCloseness : 1;

    private void UpdateMultipliers()
    {
        _monitor.Host.CountIteration();
        Vectors.Combine(1 - Damping, _lagrangian.Multiplier, Damping, _newton.Iterate, _lagrangian.Multiplier);
        _lagrangian.LogDet.Exclude(_lagrangian.Multiplier);
    }

    // Conjugate gradients slow down as the penalty falls, and the multiplier updates converge without that, if less
    // fast.
    private bool HoldsPenalty()
    {
        _isHolding = _input.Solver.Iterations > (_isHolding ? 0 : HoldAbove) && !_input.Solver.CanFactor;
        return _isHolding && _monitor.StepsWithoutProgress < HoldPatience;
    }

    private void ReducePenalty()
    {
        var (barrier, scalars) = (_lagrangian.Barrier, _lagrangian.Scalars);
        var factor = SlowFactor + ((PenaltyFactor - SlowFactor) * ShorterStep);
        barrier.ReducePenalty(_lagrangian.Slack, Math.Max(factor * barrier.Penalty, SmallestPenalty), _violation);
        scalars.Penalty = Math.Max(factor * scalars.Penalty, barrier.Penalty);
    }

    private void UpdateFloor()
    {
        var share = _lagrangian.SmoothsCones ? SmoothedFloor
            : Floor + (_newton.IsPrimal ? 0 : (1 - Floor) * (1 - ShorterStep) * (1 - ShorterStep));
        var floor = share * _lagrangian.ShiftedProduct(_newton.Iterate) / Math.Max(1, _cone.Degree);
        _lagrangian.SetFloor(
            _isHolding ? Math.Min(floor, (ShorterStep >= GoodStep ? HoldFloor : 1) * _lagrangian.Barrier.Floor) : floor,
            ScalarFloor);
        _lagrangian.Smooth(_newton.Iterate);
    }
}
