using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.Nonlinear;

/// <summary>Minimises f(x) + Φ(S) subject to G(x) = S, one safeguarded primal-dual Newton step at a time.</summary>
internal sealed class Subproblem
{
    // The least share of the way to the boundary that a step may go. Cones need more room, for their axes to turn.
    private const double ScalarFraction = 0.99;
    private const double ConeFraction = 0.9;

    // A slack that kept less than the rest of this would be all rounding error.
    private const double LargestFraction = 1 - 1e-8;

    // The subproblem is solved once its error is the first multiple of μ. In case units inflate that error, it is also
    // solved when it is feasible to that degree and a step promises no more than the second, or when tied the third.
    private const double Closeness = 10;
    private const double SmallDecrement = 0.1;
    private const double TiedDecrement = 1;

    // μ then falls by the factor or, if that is faster and there are no cones to keep centred, to the power.
    private const double WeightFactor = 0.2;
    private const double WeightPower = 1.5;

    // A step is lost in rounding if it moves no variable by more than this share, and the residual is small.
    private const double TinyStep = 1e-14;
    private const double SmallResidual = 1e-4;

    // After so many steps in a row were cut short, so many full ones are taken on trust.
    private const int CutsBeforeTrust = 10;
    private const int TrustedSteps = 4;

    // A step that the line search refuses is still taken if it leaves no more than this share of the error.
    private const double ErrorReduction = 0.99;

    private readonly ProductCone _cone;
    private readonly ISlackPenalty _penalty;
    private readonly NewtonDirection _newton;
    private readonly FilterLineSearch _search;
    private readonly SavedPoint _trusted;
    private readonly double[] _savedMultipliers;
    private (double Slope, double Length) _trustedStep;
    private double _decrement;
    private int _trustLeft;
    private int _cuts;

    public Subproblem(StandardForm form, Linearization linear, IKktSolver solver, ISlackPenalty penalty, bool isConvex)
    {
        (_cone, _penalty, Point) = (form.Cone, penalty, new LiftedPoint(form, linear, penalty));
        Multipliers = new MultiplierIterate(form, linear, Point);
        _newton = new NewtonDirection(linear, solver, Point, isConvex);
        _search = new FilterLineSearch(form, linear, Point, _newton);
        (_trusted, _savedMultipliers) = (new SavedPoint(form), _cone.NewMultiplier());
    }

    public LiftedPoint Point { get; }

    public MultiplierIterate Multipliers { get; }

    public Filter Filter => _search.Filter;

    /// <summary>The change of the merit that the last step promised.</summary>
    public double Promise { get; private set; }

    /// <summary>Whether the Hessian gets a shift that fades with the error, as a flat objective needs.</summary>
    public bool IsDamped { get; set; }

    public double StepLength { get; private set; }

    /// <summary>Whether the last step was lost in rounding, so that the error cannot fall further.</summary>
    public bool IsAtRest { get; private set; }

    /// <summary>Whether the point is near enough to the minimiser for μ to fall.</summary>
    public bool IsSolved => IsAtRest
        || (!Point.IsTied && Multipliers.Error <= Closeness * Weight)
        || (_decrement <= (Point.IsTied ? TiedDecrement : SmallDecrement) * Weight
            && Vectors.MaxAbs(Point.Residual) <= Closeness * Weight);

    private double Weight => _penalty.BarrierWeight;

    private double Fraction => _cone.HasCurved ? ConeFraction : Math.Clamp(1 - Weight, ScalarFraction, LargestFraction);

    /// <summary>The μ that follows this one, after Fiacco and McCormick.</summary>
    public double NextWeight() =>
        Math.Min(WeightFactor * Weight, _cone.HasCurved ? Weight : Math.Pow(Weight, WeightPower));

    /// <summary>Takes in a new slack and multipliers, at an x that has been evaluated.</summary>
    public void Refresh()
    {
        Point.TryMeasure();
        (_cuts, _trustLeft, IsAtRest, _decrement) = (0, 0, false, double.PositiveInfinity);
        Multipliers.Update();
    }

    /// <summary>Takes in new parameters of Φ, for which the old filter means nothing.</summary>
    public void Restart()
    {
        Filter.Clear();
        Refresh();
    }

    /// <inheritdoc cref="NewtonDirection.EstimateMultipliers"/>
    public void EstimateMultipliers() => _newton.EstimateMultipliers(Multipliers.Values, _search.Step);

    /// <summary>Takes one step. False if none makes progress.</summary>
    public bool TryStep()
    {
        StepLength = 0;
        if (!_newton.TryFind(Multipliers, IsDamped, _search.Step))
            return _trustLeft > 0 && WithdrawTrust();
        IsAtRest = IsTiny(_search.Step);
        Promise = Math.Abs(Point.Slope(_search.Step));
        _decrement = _newton.IsShifted ? double.PositiveInfinity : Promise;
        if (_trustLeft > 0 || _cuts >= CutsBeforeTrust)
            return StepOnTrust();

        StepLength = IsAtRest ? _search.RunUnchecked(Fraction) : _search.Run(Fraction);
        if (StepLength == 0)
            return TryReduceError();
        _cuts = _search.WasCut && !Point.IsTied ? _cuts + 1 : 0;
        MoveMultipliers();
        return true;
    }

    // A watchdog: a few full steps may together gain what the first of them loses.
    private bool StepOnTrust()
    {
        if (_trustLeft == 0)
        {
            Point.Save(_trusted);
            Multipliers.Values.CopyTo(_savedMultipliers, 0);
            _trustedStep = (Point.Slope(_search.Step), _penalty.LongestStep(_search.Step.Slack, Fraction));
            (_trustLeft, _cuts) = (TrustedSteps, 0);
        }

        StepLength = _search.RunUnchecked(Fraction);
        if (StepLength > 0 && _search.Accepts(_trusted.Measures, _trustedStep.Slope, _trustedStep.Length))
            _trustLeft = 0;
        else if (StepLength == 0 || --_trustLeft == 0)
            return WithdrawTrust();
        MoveMultipliers();
        return true;
    }

    private bool WithdrawTrust()
    {
        _savedMultipliers.CopyTo(Multipliers.Values, 0);
        if (!Point.TryReturn(_trusted))
            return false;
        Refresh();
        return true;
    }

    // Where the merit is all rounding error or the filter is in the way, the errors may still fall.
    private bool TryReduceError()
    {
        var before = Multipliers.Error;
        Multipliers.Values.CopyTo(_savedMultipliers, 0);
        StepLength = _search.RunUnchecked(Fraction);
        if (StepLength > 0)
            MoveMultipliers();
        if (Multipliers.Error < ErrorReduction * before)
            return true;
        _savedMultipliers.CopyTo(Multipliers.Values, 0);
        _search.Undo();
        Multipliers.Update();
        StepLength = 0;
        return false;
    }

    private void MoveMultipliers() => Multipliers.Move(_search.Step.Multiplier, StepLength, Fraction);

    private bool IsTiny(Direction step)
    {
        for (var j = 0; j < step.X.Length; j++)
        {
            if (Math.Abs(step.X[j]) > TinyStep * (1 + Math.Abs(Point.Columns[j])))
                return false;
        }

        return Vectors.MaxAbs(Point.Residual) <= SmallResidual;
    }
}
