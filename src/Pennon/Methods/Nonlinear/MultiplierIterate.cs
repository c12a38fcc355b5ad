using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.Nonlinear;

/// <summary>The multipliers W of a <see cref="Subproblem"/>, and how far they are from proving it solved.</summary>
internal sealed class MultiplierIterate(StandardForm form, Linearization linear, LiftedPoint point)
{
    // A scalar multiplier stays within this factor of the implied one, so that the Hessians cannot drift apart.
    private const double Drift = 1e10;

    // Multipliers whose mean is above this size scale the errors down.
    private const double LargeMultiplier = 100;

    // With tied blocks W may take this many times the step in x; further would let the two drift apart.
    private const double Lead = 2;

    private readonly ProductCone _cone = form.Cone;
    private readonly ISlackPenalty _penalty = point.Penalty;
    private readonly double[] _distance = form.Cone.NewMultiplier();
    private readonly ConeFactor _factor = point.Penalty.Cones.NewMultiplierFactor();

    /// <summary>W, with the equalities' multipliers in front.</summary>
    public double[] Values { get; } = form.Cone.NewMultiplier();

    /// <summary>grad f - A'W.</summary>
    public double[] Stationarity { get; } = new double[form.VariableCount];

    /// <summary>Minus the same with the tether's gradient.</summary>
    public double[] Descent { get; } = new double[form.VariableCount];

    /// <summary>The largest residual of the optimality conditions: equation (5) of Wächter and Biegler.</summary>
    public double Error { get; private set; }

    /// <summary>What no equality's multiplier can exceed at a solution, if that is known.</summary>
    public double Limit { get; set; } = double.PositiveInfinity;

    /// <summary>The equalities' multipliers take the step in x, and the others as long a one as stays inside.</summary>
    public void Move(double[] change, double lengthInX, double fraction)
    {
        var values = Values;
        foreach (var i in _cone.Equalities)
            values[i] = Math.Clamp(values[i] + (lengthInX * change[i]), -Limit, Limit);
        var limit = (point.IsTied ? Math.Min(1, Lead * lengthInX) : 1) / fraction;
        foreach (var i in _cone.Inequalities)
        {
            // Where a penalty is quadratic its multiplier is not in the Newton matrix, and need not limit the others.
            if (values[i] + (limit * change[i]) < 0 && point.Slack[i] > Reach(i))
                limit = -values[i] / change[i];
        }

        var length = fraction * _factor.StepToBoundary(change, limit);
        foreach (var i in _cone.Inequalities)
            values[i] = Math.Max(values[i] + (length * change[i]), (1 - fraction) * values[i]);
        Vectors.AddScaled(length, _cone.CurvedPart(change), _cone.CurvedPart(values));
        Update();
    }

    /// <summary>Gives the inequalities the multipliers that their slacks imply.</summary>
    public void TakeImplied()
    {
        _penalty.UpdateImplied();
        _cone.InequalityPart(_penalty.Implied).CopyTo(_cone.InequalityPart(Values));
    }

    /// <summary>The same, with zero for the equalities.</summary>
    public void Reset()
    {
        TakeImplied();
        _cone.Equalities.Of(Values).Clear();
    }

    /// <summary>Takes in a new point or new multipliers.</summary>
    public void Update()
    {
        _penalty.UpdateImplied();
        var (values, implied) = (Values, _penalty.Implied);
        foreach (var i in _cone.Inequalities)
            values[i] = Math.Min(Math.Max(values[i], implied[i] / Drift), implied[i] * Drift);
        if (!_factor.TryFactor(values))
        {
            _cone.CurvedPart(implied).CopyTo(_cone.CurvedPart(values));
            _factor.FactorWithShift(values);
        }

        linear.Gradient.CopyTo(Stationarity, 0);
        linear.Map.AddAdjoint(-1, values, Stationarity);
        Vectors.Scale(-1, Stationarity, Descent);
        point.Tether.SubtractGradient(point.Columns, Descent);

        double equalitySize = 0, size = _cone.All.Trace(values);
        foreach (var i in _cone.Equalities)
            equalitySize += Math.Abs(values[i]);
        static double Scale(double sum, int count) => Math.Max(1, sum / (LargeMultiplier * Math.Max(1, count)));
        Error = Math.Max(
            Vectors.MaxAbs(Descent) / Scale(size + equalitySize, _cone.Degree + _cone.Equalities.Count),
            Math.Max(Vectors.MaxAbs(point.Residual), Centrality() / Scale(size, _cone.Degree)));
    }

    // The slack below which a scalar's penalty is no longer logarithmic.
    private double Reach(int row) => row < form.FirstBound ? _penalty.Shift / 2 : 0;

    // The largest product of a slack with the distance of its multiplier from the implied one.
    private double Centrality()
    {
        var (slack, worst) = (point.Slack, 0.0);
        Vectors.Combine(1, Values, -1, _penalty.Implied, _distance);
        void Raise(double product) => worst = Math.Abs(product) > worst ? Math.Abs(product) : worst;
        foreach (var i in _cone.Inequalities)
            Raise(_distance[i] * Math.Max(slack[i], Reach(i)));
        foreach (var batch in _cone.Curved.Batches)
            Raise(batch.LargestProduct(slack, _distance));
        return worst;
    }
}
