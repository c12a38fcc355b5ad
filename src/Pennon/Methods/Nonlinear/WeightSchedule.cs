namespace Pennon.Methods.Nonlinear;

/// <summary>When μ changes, and to what. It falls after each solved subproblem, and a long one is reviewed.</summary>
internal sealed class WeightSchedule(Subproblem subproblem, int degree)
{
    // μ pauses where the gap is this share of what the tolerance allows. If the check still refuses, it goes on by the
    // factor for each subproblem, down to the last share.
    private const double Enough = 0.1;
    private const double LateFactor = 0.1;
    private const double LastShare = 1e-12;

    // After every so many steps on one subproblem, their mean promise is compared with the barrier's gap.
    private const int ReviewSteps = 30;

    // The mean is geometric, so one step that promises nothing must not decide it.
    private const double LeastRatio = 1e-9;

    // Above this ratio the point creeps along the boundary after a descent that μ fell too soon for. So μ rises by the
    // ratio, within limits and so many times.
    private const double CreepRatio = 3;
    private const double LargestRise = 100;
    private const double LargestWeight = 0.1;
    private const int Rises = 5;

    // Below this ratio only the barrier drives the point, over a flat objective. So μ falls, and steps are damped
    // until they promise more than the gap.
    private const double DriftRatio = 0.3;

    private int _steps;
    private int _rises;
    private double _logPromises;
    private bool _hasJustChanged;
    private bool _isGivenUp;

    /// <summary>Ends the present subproblem, solved or not.</summary>
    public void GiveUp() => _isGivenUp = true;

    public void CountStep()
    {
        (_steps, _hasJustChanged) = (_steps + 1, false);
        _logPromises += Math.Log(LeastRatio + (subproblem.Promise / (Weight * Math.Max(1, degree))));
    }

    /// <summary>Whether μ should change now.</summary>
    /// <param name="allowedGap">The gap that the tolerance allows.</param>
    /// <param name="next">The new μ.</param>
    public bool IsDue(double allowedGap, out double next)
    {
        var enough = Enough * allowedGap / Math.Max(1, degree);
        var isLate = Weight <= 2 * enough;
        var rise = _steps >= ReviewSteps ? Review() : 0;
        next = rise > Weight ? rise : isLate ? LateFactor * Weight : Math.Max(subproblem.NextWeight(), enough);
        var falls = (_isGivenUp || subproblem.IsSolved) && !(isLate && _hasJustChanged) && next > LastShare * enough;
        if (!falls && !(rise > Weight))
            return false;
        (_steps, _logPromises, _isGivenUp, _hasJustChanged) = (0, 0, false, true);
        return true;
    }

    private double Weight => subproblem.Point.Penalty.BarrierWeight;

    // Returns a higher μ, or zero.
    private double Review()
    {
        var ratio = Math.Exp(_logPromises / _steps);
        (_steps, _logPromises) = (0, 0);
        if (degree == 0 || subproblem.Point.IsTied)
            return 0;
        _isGivenUp |= ratio < DriftRatio;
        subproblem.IsDamped = ratio < (subproblem.IsDamped ? 1 : DriftRatio);
        return ratio > CreepRatio && _rises++ < Rises
            ? Math.Min(LargestWeight, Weight * Math.Min(LargestRise, ratio))
            : 0;
    }
}
