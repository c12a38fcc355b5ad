using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Nonlinear;

/// <summary>
/// Where no step makes progress, minimises the violation alone until the filter accepts the point (Wächter and
/// Biegler, 3.3). If that converges instead, its multipliers go to the check as a proof of local infeasibility.
/// </summary>
internal sealed class Restoration
{
    // The share of the violation that may remain.
    private const double Reduction = 0.9;

    // The search ends after so many steps that left more than a share of the least violation, or at so small a μ.
    private const int Patience = 100;
    private const double Progress = 0.99;
    private const double SmallestWeight = 1e-13;

    // It has converged when the barrier holds open a gap of no more than this share of the violation.
    private const double ConvergedGap = 1e-6;

    // A violation below this multiple of the tolerance may be one that fades at infinity.
    private const double ClearViolation = 100;

    // Implied multipliers beyond this come from slacks that the search has squeezed, and start again from one.
    private const double LargestMultiplier = 1e3;

    private readonly MethodInput _input;
    private readonly Subproblem _outer;
    private readonly double _goal;
    private ElasticSubproblem _elastic;

    /// <param name="input">The problem.</param>
    /// <param name="outer">The subproblem that is stuck.</param>
    /// <param name="goal">The most <see cref="LiftedPoint.Infeasibility"/> that may remain.</param>
    public Restoration(MethodInput input, Subproblem outer, double goal)
    {
        (_input, _outer, _goal) = (input, outer, goal);
        var weight = Math.Max(outer.Point.Penalty.BarrierWeight, Vectors.MaxAbs(outer.Point.Residual));
        _elastic = new ElasticSubproblem(input, outer, weight);
    }

    private double Weight => _elastic.Barrier.BarrierWeight;

    /// <summary>True if the outer problem can go on, from its new point.</summary>
    /// <param name="mayConclude">False if this point's neighbourhood is known to be a poor guide to the rest.</param>
    public bool TryRun(bool mayConclude)
    {
        var start = _outer.Point.Measures;
        _outer.Filter.Add(start);
        if (!_elastic.TryStart())
            return false;
        SetWeight(Weight);
        var (record, idle) = (double.PositiveInfinity, 0);
        while (!_input.Monitor.Host.IsOutOfSteps && idle++ < Patience)
        {
            var moved = _elastic.TryStep();
            if (TryHandBack(start))
                return true;
            if (_elastic.Violation < Progress * record)
                (record, idle) = (_elastic.Violation, 0);
            if (moved && !_elastic.Inner.IsSolved)
                continue;
            if ((mayConclude && ProvesInfeasibility()) || Weight < SmallestWeight)
                return false;

            // A step fails where the new variables have fallen behind the violation, so they are set afresh.
            var weight = _elastic.Inner.NextWeight();
            if (!moved && !(_elastic = new ElasticSubproblem(_input, _outer, weight)).TryStart())
                return false;
            SetWeight(weight);
        }

        return false;
    }

    // The violation alone would leave the point undetermined.
    private void SetWeight(double weight) => _elastic.Restart(weight, Math.Sqrt(weight));

    private bool TryHandBack(Measures start)
    {
        var (point, cone) = (_outer.Point, _input.Form.Cone);
        if (!_elastic.TryHandBack() || !point.TryMeasure() || point.Measures.Violation > Reduction * start.Violation
            || point.Infeasibility > _goal || !_outer.Filter.Accepts(point.Measures) || !point.TryDifferentiate())
            return false;

        _outer.Multipliers.Reset();
        var scalars = cone.Inequalities.Of(_outer.Multipliers.Values);
        if (Vectors.MaxAbs(scalars) > LargestMultiplier)
            Vectors.Fill(scalars, 1);
        _outer.Refresh();
        return true;
    }

    private bool ProvesInfeasibility()
    {
        if (Weight * _elastic.Form.Cone.Degree > ConvergedGap * _elastic.Inner.Point.Objective
            || _elastic.Violation < ClearViolation * _input.Monitor.Tolerance)
            return false;
        var multiplier = _input.Form.Cone.NewMultiplier();
        _elastic.Elastic.Restrict(_elastic.Inner.Multipliers.Values, multiplier);
        return _input.Monitor.Accepts(PointKind.Farkas, _outer.Point.Columns, multiplier);
    }
}
