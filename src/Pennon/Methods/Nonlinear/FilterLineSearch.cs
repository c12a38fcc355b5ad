using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.Nonlinear;

/// <summary>
/// Steps of Wächter and Biegler, "On the implementation of an interior-point filter line-search algorithm":
/// backtracks until the violation or the merit has fallen enough, with second-order corrections of the first trial.
/// </summary>
internal sealed class FilterLineSearch(
    StandardForm form, Linearization linear, LiftedPoint point, NewtonDirection newton)
{
    // Against the first violation: none may be larger than the one, and below the other the merit must fall.
    private const double LargestViolation = 1e4;
    private const double SmallViolation = 1e-4;

    // The merit must fall where length * descent^2.3 exceeds violation^1.1, which keeps convergence fast.
    private const double DescentPower = 2.3;
    private const double ViolationPower = 1.1;
    private const double Armijo = 1e-8;

    // Corrections go on, up to a count, while each leaves no more than a share of the violation.
    private const int Corrections = 4;
    private const int ArcCorrections = 8;
    private const double CorrectionRate = 0.99;

    // The merit may rise by this multiple of itself, or of the least size, in exchange for feasibility.
    private const double LargestRise = 1e5;
    private const double LeastMerit = 10;

    // After so many steps in a row that only old entries cut short, the filter is emptied, so many times at most.
    private const int BlockedSteps = 5;
    private const int Resets = 5;

    // A search ends at this share of the length that the linear models ask for, or where a step is lost in rounding.
    private const double ShortestShare = 0.05;
    private const double ShortestChecked = 1e-16;
    private const double ShortestUnchecked = 1e-12;

    private readonly SavedPoint _start = new(form);
    private readonly double[] _startResidual = form.Cone.NewSlack();
    private readonly double[] _residual = form.Cone.NewSlack();
    private Direction _spare = new(linear.Map);
    private double _firstViolation = double.NaN;
    private bool _wasBlocked;
    private int _blockedSteps;
    private int _resets;

    public Filter Filter { get; } = new();

    /// <summary>The Newton step, which a correction may replace.</summary>
    public Direction Step { get; private set; } = new(linear.Map);

    /// <summary>Whether the last search had to backtrack.</summary>
    public bool WasCut { get; private set; }

    /// <summary>Moves the point, and returns the length of the step; zero if none would do.</summary>
    public double Run(double fraction)
    {
        var (slope, longest) = (point.Slope(Step), Begin(fraction));
        var shortest = ShortestStep(slope);
        _wasBlocked = false;
        for (var length = longest; length > shortest || (length == longest && length > 0); length /= 2)
        {
            WasCut = length < longest;
            if (point.IsTied)
            {
                if (TryArc(slope, length))
                    return length;
                continue;
            }

            if (!point.TryMove(_start, length, Step))
                continue;
            if (Accepts(_start.Measures, slope, length))
                return length;
            if (!WasCut && point.Measures.Violation >= _start.Measures.Violation && point.Measures.Violation > 0
                && Correct(slope, length, fraction) is var corrected and > 0)
                return corrected;
        }

        point.TryReturn(_start);
        return 0;
    }

    /// <summary>Moves the point as far as the boundary and the functions allow, whether that gains or not.</summary>
    public double RunUnchecked(double fraction)
    {
        WasCut = false;
        for (var length = Begin(fraction); length > ShortestUnchecked; length /= 2)
        {
            if (point.TryMove(_start, length, Step) && !IsWild(_start.Measures) && point.TryDifferentiate())
                return length;
        }

        point.TryReturn(_start);
        return 0;
    }

    /// <summary>Undoes the last search.</summary>
    public void Undo() => point.TryReturn(_start);

    /// <summary>Judges the point as the end of a step of the given slope and length, and records it if good.</summary>
    public bool Accepts(Measures start, double slope, double length)
    {
        var trial = point.Measures;
        if (IsWild(start))
            return false;
        var promises = slope < 0 && length * Math.Pow(-slope, DescentPower) > Math.Pow(start.Violation, ViolationPower);
        var descends = promises && trial.Merit <= start.Merit + (Armijo * length * slope) + start.Noise;
        var mustDescend = promises && start.Violation <= SmallViolation * _firstViolation;
        var improves = mustDescend ? descends : Filter.Improves(trial, start);
        if (!improves || !Filter.Accepts(trial))
        {
            _wasBlocked = improves;
            return false;
        }

        if (!point.TryDifferentiate())
            return false;

        _blockedSteps = _wasBlocked ? _blockedSteps + 1 : 0;
        if (_blockedSteps >= BlockedSteps && _resets++ < Resets)
        {
            Filter.Clear();
            _blockedSteps = 0;
        }

        if (!descends && start.Violation > 0)
            Filter.Add(start);
        return true;
    }

    private bool IsWild(Measures start) => point.Measures.Violation > LargestViolation * _firstViolation
        || point.Measures.Merit - start.Merit > LargestRise * Math.Max(LeastMerit, Math.Abs(start.Merit));

    private double Begin(double fraction)
    {
        point.Save(_start);
        point.Residual.CopyTo(_startResidual, 0);
        _firstViolation = double.IsNaN(_firstViolation) ? Math.Max(1, _start.Measures.Violation) : _firstViolation;
        return point.Penalty.LongestStep(Step.Slack, fraction);
    }

    // Equation (23): below this length the linear models promise too little for either test.
    private double ShortestStep(double slope)
    {
        var (violation, length) = (_start.Measures.Violation, Filter.ViolationMargin);
        if (slope < 0)
            length = Math.Min(length, Filter.MeritMargin * violation / -slope);
        if (slope < 0 && violation <= SmallViolation * _firstViolation)
            length = Math.Min(length, Math.Pow(violation, ViolationPower) / Math.Pow(-slope, DescentPower));
        return Math.Max(ShortestShare * length, ShortestChecked);
    }

    // Bends the step until the constraints at its end are what the linearisation predicted, at whatever length.
    private bool TryArc(double slope, double length)
    {
        _startResidual.CopyTo(_residual, 0);
        var (step, before) = (Step, double.PositiveInfinity);
        for (var count = 0; !(point.TryMove(_start, length, step) && Accepts(_start.Measures, slope, length)); count++)
        {
            Vectors.AddScaled(length - 1, _startResidual, point.Mismatch);
            var size = Vectors.Norm(point.Mismatch);
            if (count == ArcCorrections || !(size < CorrectionRate * before))
                return false;
            Vectors.AddScaled(1 / length, point.Mismatch, _residual);
            (step, before) = (_spare, size);
            if (!TrySolveAgain())
                return false;
        }

        (Step, _spare) = step == Step ? (Step, _spare) : (_spare, Step);
        return true;
    }

    // Adds the trial point's residual to the start's. Returns the length of an accepted step, or zero.
    private double Correct(double slope, double firstLength, double fraction)
    {
        _startResidual.CopyTo(_residual, 0);
        var (length, before) = (firstLength, double.PositiveInfinity);
        for (var count = 0; count < Corrections && point.Measures.Violation <= CorrectionRate * before; count++)
        {
            before = point.Measures.Violation;
            Vectors.Combine(length, _residual, 1, point.Mismatch, _residual);
            if (!TrySolveAgain())
                return 0;
            length = point.Penalty.LongestStep(_spare.Slack, fraction);
            if (!point.TryMove(_start, length, _spare))
                return 0;
            if (Accepts(_start.Measures, slope, firstLength))
            {
                (Step, _spare) = (_spare, Step);
                return length;
            }
        }

        return 0;
    }

    // The Newton system shares the factor of the slack, which a trial has overwritten.
    private bool TrySolveAgain()
    {
        _start.Slack.CopyTo(point.Slack, 0);
        return point.Penalty.TryFactor() && newton.TrySolve(_residual, _spare);
    }
}
