using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Nonlinear;

/// <summary>Reports a nonlinear method's iterates, and tells when they are optimal, unbounded or stalled.</summary>
internal sealed class Termination(MethodInput input, Subproblem subproblem)
{
    // Progress is a smaller error, a smaller μ, this share of the violation, or this relative gain in the merit.
    private const double ViolationProgress = 0.9;
    private const double MeritProgress = 1e-4;

    // Steps without progress, and steps lost in rounding, before giving up.
    private const int Patience = 50;
    private const int PatienceAtRest = 10;

    // A residual of stationarity below the second, and below the first share of the one before, is converging fast.
    private const double FastConvergence = 0.1;
    private const double NearStationary = 1e-4;

    // Beyond this the iterates are taken to diverge.
    private const double LargestVariable = 1e30;

    private readonly ProductCone _cone = input.Form.Cone;
    private readonly ConvergenceMonitor _monitor = input.Monitor;
    private readonly LiftedPoint _point = subproblem.Point;
    private (double Weight, double Violation, double Merit) _record = (double.PositiveInfinity, 0, 0);
    private double _residual;
    private int _idleSteps;
    private int _restingSteps;

    /// <summary>The gap that the tolerance allows, as of the last iterate.</summary>
    public double AllowedGap { get; private set; }

    public bool ShouldStop()
    {
        var (estimate, iterate) = (Estimate(), subproblem.Multipliers.Values);
        AllowedGap = _monitor.Tolerance * _monitor.GapScale(estimate.Objective, estimate.Objective);
        if (GainsDigits())
        {
            _monitor.Note(estimate);
            return HasStalled();
        }

        return _monitor.ShouldStop(estimate, _point.Columns, iterate)
            || (_monitor.LooksUnbounded(_point.Objective) && _monitor.Accepts(PointKind.Ray, _point.Columns, iterate))
            || Vectors.MaxAbs(_point.X) > LargestVariable
            || HasStalled();
    }

    // Terms that cancel in the gradient can let the check pass a point that one more step would make far better.
    private bool GainsDigits()
    {
        var (before, host) = (_residual, _monitor.Host);
        _residual = Vectors.MaxAbs(subproblem.Multipliers.Stationarity);
        var scale = Math.Min(1, host.ObjectiveScale) + Vectors.MaxAbs(input.Linear.Gradient);
        return _residual < FastConvergence * before && _residual > _monitor.Tolerance * scale
            && _residual < NearStationary && !host.IsOutOfSteps;
    }

    private Estimate Estimate()
    {
        var (iterate, values, penalty) = (subproblem.Multipliers.Values, _point.Constraints, _point.Penalty);
        var objective = _point.Objective + penalty.LogDet.Value();
        var product = _cone.FullInner(values, iterate) - penalty.LogDet.Complementarity();
        var violation = Vectors.MaxAbs(_cone.CurvedPart(_point.Residual))
            / (1 + Vectors.MaxAbs(_cone.CurvedPart(_point.Slack)));
        var unsigned = 0.0;
        foreach (var i in _cone.Scalars)
        {
            var relative = (_cone.Equalities.Contains(i) ? Math.Abs(values[i]) : -values[i]) / (1 + _point.RowSizes[i]);
            violation = relative > violation ? relative : violation;
            unsigned += _cone.Equalities.Contains(i) ? 0 : Math.Abs(values[i] * iterate[i]);
        }

        return new Estimate(
            objective,
            objective - product,
            Math.Max(Math.Abs(product), unsigned),
            violation,
            Vectors.Norm(subproblem.Multipliers.Stationarity) / (1 + Vectors.MaxAbs(input.Linear.Gradient)),
            penalty.BarrierWeight,
            subproblem.StepLength);
    }

    private bool HasStalled()
    {
        var (weight, (violation, merit, _)) = (_point.Penalty.BarrierWeight, _point.Measures);
        if (weight < _record.Weight)
            (_record, _idleSteps) = ((weight, violation, merit), 0);
        else if (_monitor.StepsWithoutProgress == 0 || violation < ViolationProgress * _record.Violation
            || merit < _record.Merit - (MeritProgress * Math.Abs(_record.Merit)))
        {
            _record = (weight, Math.Min(violation, _record.Violation), Math.Min(merit, _record.Merit));
            _idleSteps = 0;
        }

        _restingSteps = subproblem.IsAtRest ? _restingSteps + 1 : 0;
        return ++_idleSteps > Patience || _restingSteps > PatienceAtRest;
    }
}
