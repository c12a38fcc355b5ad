using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.LowRank;

/// <summary>
/// The method of Burer and Monteiro (2003): the multiplier is V V' for a tall V. A point where the gradient vanishes
/// is optimal if the slack is semidefinite there; if not, its negative eigenvectors lead on, as new columns of V.
/// </summary>
internal sealed class LowRankMethod
{
    // The slack's least eigenvalue is usually a fraction of the gradient. At this many times, V is on a saddle.
    private const double SaddleRatio = 3;

    // A factor with no unused column has its slack looked at with the gradient below this, and again whenever that has
    // fallen by this factor.
    private const double FirstLook = 1e-3;
    private const double LookRatio = 10;

    // The slack may pass once the gradient is within this many times the goal.
    private const double HopeRatio = 50;

    // Between two looks that can wait, the steps take this many times the work of a factorisation.
    private const double WorkPerLook = 4;

    // Columns fade only near a solution; far from it, one that is short may be needed again.
    private const double TrimmingError = 1e-3;

    // Multipliers change when the gradient is below this share of the infeasibility, or after so many steps.
    private const double InnerShare = 0.3;
    private const int MostInnerSteps = 10;

    // The penalty grows by this factor unless the infeasibility has fallen to this share.
    private const double PenaltyGrowth = 3;
    private const double EnoughFall = 0.25;

    // An infeasibility that has not even fallen to this share may be held up by a saddle.
    private const double LeastFall = 0.8;

    // The method has stalled when so many steps have not halved its error, or the goal has shrunk to this share.
    private const int MostIdleSteps = 100;
    private const double LeastGoalShare = 1e-7;

    // A column shorter than this share of the longest changes no digit of V V'.
    private const double InvisibleShare = 2e-8;

    private readonly FactoredForm _form;
    private readonly IMethodHost _host;
    private readonly Workers _workers;
    private readonly FactoredLagrangian _lagrangian;
    private readonly CoordinateSweeps? _sweeps;
    private readonly TrustRegion _region;
    private readonly SlackSpectrum _spectrum;
    private readonly RankControl _rank;
    private readonly Random _random = new(1);

    // What the method asks of its own errors before it has a point checked.
    private double _goal;
    private double _nextLook = FirstLook;
    private double _workAtLook;
    private double _violation;
    private double _lastInfeasibility = double.PositiveInfinity;
    private double _record = double.PositiveInfinity;
    private int _innerSteps;
    private int _idleSteps;

    public LowRankMethod(FactoredForm form, IMethodHost host, Workers workers)
    {
        (_form, _host, _workers, _goal) = (form, host, workers, host.Tolerance);
        _lagrangian = new FactoredLagrangian(form, workers);
        (_region, _spectrum) = (new TrustRegion(_lagrangian, workers), new SlackSpectrum(_lagrangian, workers));
        _sweeps = form.PenalizedCount == 0 && form.Spheres.Count == form.Order ? new(_lagrangian, workers) : null;
        _rank = new RankControl(_lagrangian, _region, workers);
    }

    /// <summary>The memory of the slack's factorisation, found without allocating it.</summary>
    public double FactorizationBytes => _spectrum.Bytes;

    private double Stationarity => _lagrangian.Stationarity;

    private double Infeasibility => _lagrangian.Infeasibility;

    private double Error => Math.Max(Stationarity, Infeasibility);

    private bool IsHopeful => Stationarity <= HopeRatio * _goal && Infeasibility <= _goal;

    private bool IsLookPaidFor => _lagrangian.Work - _workAtLook >= WorkPerLook * _spectrum.Cost;

    private bool MayLackRank =>
        _rank.IsFull && Stationarity <= _nextLook && Infeasibility < LookRatio * _nextLook && IsLookPaidFor;

    private bool HasStalled =>
        _idleSteps > MostIdleSteps || _goal < LeastGoalShare * _host.Tolerance || !double.IsFinite(Error);

    /// <summary>Runs until a point passes the check, or it stalls, or it has done so many multiply-adds.</summary>
    public void Run(PointData? warm, double mostWork)
    {
        var rank = LowRankStart.Rank(_form, _spectrum.Fill, _host.Tolerance);
        LowRankStart.Apply(_form, _lagrangian, rank, warm, _random, _workers);
        _host.CountIteration();
        while (!HasStalled && !_host.IsOutOfSteps && _lagrangian.Work < mostWork)
        {
            TakeStep();
            if (Passes())
                return;
            if (MayLackRank)
                LeaveSaddle();
            UpdateMultipliers();
        }
    }

    /// <summary>Has the present point checked, if there is one, and returns its error.</summary>
    public double Grade()
    {
        if (_lagrangian.Rank == 0 || !double.IsFinite(Error))
            return double.PositiveInfinity;
        var axes = new PrincipalAxes(_workers, _lagrangian.Factor);
        var factor = _lagrangian.Factor;
        if (axes.CountAbove(InvisibleShare) is var visible && visible < factor.Rows)
            axes.Rotate(factor = _region.Spare.Slice(0, 0, visible, _form.Order));
        return _host.Grade(_form.ToPoint(_lagrangian.Variables(), factor), PointKind.Solution);
    }

    private void TakeStep()
    {
        _host.CountNewtonStep();
        if (_sweeps?.TryRound() != true)
            _region.Step(Stationarity > _goal ? _goal / LookRatio / Stationarity : 0);
        if (_region.StepLength > 0 && Error < TrimmingError)
            _rank.Trim();
        var error = Math.Max(Error, _violation);
        (_record, _idleSteps) = error < _record / 2 ? (error, 0) : (_record, _idleSteps + 1);

        var objective = Vectors.Dot(_form.Targets, _lagrangian.Variables());
        var gap = _lagrangian.Complementarity + _lagrangian.ResidualGap();
        _host.Report(
            new Estimate(
                objective, objective - gap, _lagrangian.Complementarity, Stationarity, Infeasibility,
                _lagrangian.Penalty, _region.StepLength),
            Math.Abs(gap) / (_host.ObjectiveScale + Math.Abs(objective) + Math.Abs(objective - gap)));
    }

    // A point that fails the check has its own errors held to a stricter goal from then on.
    private bool Passes()
    {
        if (!IsHopeful || !(IsLookPaidFor || Stationarity <= Math.Min(_nextLook, _goal)))
            return false;
        if (!Look(_goal))
        {
            if (Stationarity <= _goal || (_rank.IsFull && Stationarity <= _nextLook))
                LeaveSaddle();
            return false;
        }

        var error = Grade();
        _goal *= Math.Clamp(_host.Tolerance / error / 2, 1 / LookRatio / LookRatio, 0.5);
        return error <= _host.Tolerance;
    }

    private bool Look(double shift)
    {
        _workAtLook = _lagrangian.Work;
        var isAbove = _spectrum.IsAbove(shift);
        _violation = isAbove ? 0 : _violation;
        return isAbove;
    }

    // Returns whether V was on one, and has moved.
    private bool LeaveSaddle()
    {
        var level = Math.Max(SaddleRatio * Stationarity, _goal);
        _nextLook = Stationarity / LookRatio;
        if (Look(level))
            return false;
        (var directions, _violation) = _spectrum.NegativeDirections(level, _random);
        if (!_rank.Raise(directions))
            return false;
        _host.CountIteration();
        _host.Log($"The slack has a negative eigenvalue; going on with {_lagrangian.Rank} columns");
        _nextLook = Math.Min(_violation / SaddleRatio / LookRatio, FirstLook) / LookRatio;
        return true;
    }

    private void UpdateMultipliers()
    {
        var isSolved = Stationarity <= InnerShare * Math.Min(Infeasibility, 1);
        if (Infeasibility <= _goal / LookRatio || (!isSolved && ++_innerSteps < MostInnerSteps))
            return;
        var fall = Infeasibility / _lastInfeasibility;
        if (isSolved && fall > LeastFall && IsLookPaidFor && LeaveSaddle())
            return;
        _host.CountIteration();
        Vectors.AddScaled(_lagrangian.Penalty, _lagrangian.Residuals, _lagrangian.Multipliers);
        _lagrangian.Penalty *= isSolved && fall > EnoughFall ? PenaltyGrowth : 1;
        (_lastInfeasibility, _innerSteps) = (Infeasibility, 0);
        _lagrangian.Evaluate();
        _region.Widen(Math.Sqrt(_lagrangian.GradientSquare) / _lagrangian.Length);
    }
}
