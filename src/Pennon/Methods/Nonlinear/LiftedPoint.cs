using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.Nonlinear;

/// <summary>
/// A point (x, S) of the problem: minimise f(x) + Φ(S) subject to G(x) = S, with S zero in the equalities. Since S is
/// an unknown of its own, a step along a curved constraint costs some violation instead of hitting the barrier.
/// </summary>
internal sealed class LiftedPoint
{
    // A sum is trusted to this share of its terms.
    private const double Rounding = 2e-15;

    // An inequality whose value is at least this share of its slack takes that value as its slack, so that the
    // curvature of an idle constraint does not count as violation.
    private const double ResetShare = 0.5;

    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly Linearization _linear;
    private readonly PrimalPoint _point;
    private double _objectiveSize;

    public LiftedPoint(StandardForm form, Linearization linear, ISlackPenalty penalty)
    {
        (_form, _cone, _linear, Penalty) = (form, form.Cone, linear, penalty);
        (_point, Tether) = (new PrimalPoint(form, linear), new Tether(form, linear, penalty));
        (Residual, Mismatch, RowSizes) = (_cone.NewSlack(), _cone.NewSlack(), new double[_cone.RowCount]);
        var curved = new List<BlockShape>();
        for (var k = 0; k < _cone.Blocks.Length; k++)
        {
            if (!form.Map.Blocks[k].IsAffine(form.VariableCount))
                curved.Add(_cone.Blocks[k]);
        }

        CurvedBlocks = curved.ToArray();
    }

    public ISlackPenalty Penalty { get; }

    public Tether Tether { get; }

    /// <inheritdoc cref="PrimalPoint.Columns"/>
    public double[] Columns => _point.Columns;

    public Span<double> X => Columns.AsSpan(0, _form.VariableCount);

    /// <inheritdoc cref="PrimalPoint.Constraints"/>
    public double[] Constraints => _point.Constraints;

    /// <inheritdoc cref="PrimalPoint.Objective"/>
    public double Objective => _point.Objective;

    public double[] Slack => Penalty.Slack;

    /// <summary>G(x) - S.</summary>
    public double[] Residual { get; }

    /// <summary>G(x) less the slack that the last move predicted; NaN if a function was undefined there.</summary>
    public double[] Mismatch { get; }

    /// <summary>The size of each row's terms, as of the last derivatives.</summary>
    public double[] RowSizes { get; }

    public Measures Measures { get; private set; }

    /// <summary>The matrix inequalities that are not affine.</summary>
    public BlockShape[] CurvedBlocks { get; }

    /// <summary>
    /// Whether the curved blocks' slacks are always their own values. A residual that is large against a block's
    /// smallest eigenvalue jams every step, so they are tied wherever an interior point is known.
    /// </summary>
    public bool IsTied { get; set; }

    /// <summary>The largest violation of a scalar constraint itself, or residual of a cone.</summary>
    public double Infeasibility
    {
        get
        {
            var worst = Vectors.MaxAbs(_cone.CurvedPart(Residual));
            foreach (var i in _cone.Scalars)
                Vectors.Raise(ref worst, _cone.Equalities.Contains(i) ? Math.Abs(Constraints[i]) : -Constraints[i]);
            return worst;
        }
    }

    public bool IsInsideCurvedBlocks =>
        Array.TrueForAll(CurvedBlocks, block => block.SmallestEigenvalue(_cone.Workers, Constraints) > 0);

    /// <summary>Evaluates the functions at <see cref="X"/>, kept in its bounds. False if one is undefined.</summary>
    public bool TryEvaluate()
    {
        // The slack of a bound can be smaller than the rounding error of its variable.
        var (lower, upper, x) = (_form.Problem.Lower, _form.Problem.Upper, Columns);
        for (var j = 0; j < lower.Length && _form.Smooth is not null; j++)
            x[j] = x[j] < lower[j] ? lower[j] : x[j] > upper[j] ? upper[j] : x[j];
        return _point.Evaluate() < 0;
    }

    /// <summary>Takes in a new slack, or new parameters of Φ. False if the merit is undefined.</summary>
    public bool TryMeasure()
    {
        foreach (var block in IsTied ? CurvedBlocks : [])
            block.Slack(Constraints).CopyTo(block.Slack(Slack));
        if (!Penalty.TryFactor())
            return false;
        Vectors.Combine(1, Constraints, -1, Slack, Residual);
        var violation = 0.0;
        for (var i = 0; i < _cone.RowCount; i++)
            violation += Beyond(Math.Abs(Residual[i]), RowSizes[i]);
        foreach (var block in _cone.Blocks)
            violation += Beyond(Vectors.Norm(block.Slack(Residual)), Vectors.Norm(block.Slack(Slack)));

        var penalty = Penalty.Value() + Tether.Value(Columns);
        Measures = new Measures(violation, Objective + penalty, Rounding * (_objectiveSize + Math.Abs(penalty)));
        return double.IsFinite(violation + Measures.Merit);

        static double Beyond(double residual, double size) =>
            residual <= Rounding * size ? 0 : residual - (Rounding * size);
    }

    /// <summary>Takes the first derivatives. False if one is undefined.</summary>
    public bool TryDifferentiate()
    {
        if (_linear.Differentiate(Columns) >= 0)
            return false;
        var (rows, x) = (_linear.Map.Rows, Columns);
        for (var i = 0; i < _cone.RowCount; i++)
        {
            var size = Math.Abs(_form.Offset[i]);
            for (var p = rows.RowStart[i]; p < rows.RowStart[i + 1]; p++)
                size += Math.Abs(rows.Values[p] * x[rows.Columns[p]]);
            RowSizes[i] = size;
        }

        _objectiveSize = Math.Abs(Objective);
        for (var j = 0; j < x.Length; j++)
            _objectiveSize += Math.Abs(_form.Cost[j] * x[j]);
        Measures = Measures with { Noise = Math.Max(Measures.Noise, Rounding * _objectiveSize) };
        return true;
    }

    /// <summary>Moves a given length along a step from a saved point. False if the merit is undefined there.</summary>
    public bool TryMove(SavedPoint from, double length, Direction step)
    {
        var (slack, values) = (Slack, Constraints);
        Vectors.Combine(1, from.X, length, step.X, Columns);
        Vectors.Combine(1, from.Slack, length, step.Slack, slack);
        if (!TryEvaluate())
        {
            Vectors.Fill(Mismatch, double.NaN);
            return false;
        }

        Vectors.Combine(1, values, -1, slack, Mismatch);
        foreach (var i in _form.InequalityRows)
            slack[i] = values[i] > ResetShare * slack[i] && values[i] > 0 ? values[i] : slack[i];
        return TryMeasure();
    }

    public void Save(SavedPoint into)
    {
        X.CopyTo(into.X);
        Slack.CopyTo(into.Slack, 0);
        into.Measures = Measures;
    }

    /// <summary>Goes back to a saved point. False if a function has become undefined there.</summary>
    public bool TryReturn(SavedPoint to)
    {
        to.X.CopyTo(X);
        to.Slack.CopyTo(Slack, 0);
        return TryEvaluate() && TryMeasure() && TryDifferentiate();
    }

    /// <summary>The merit's slope along a step.</summary>
    public double Slope(Direction step) =>
        Vectors.Dot(_linear.Gradient, step.X) - _cone.Inner(step.Slack, Penalty.Implied) + Tether.Slope(Columns, step);
}

/// <summary>A copy of a <see cref="LiftedPoint"/>.</summary>
internal sealed class SavedPoint(StandardForm form)
{
    public double[] X { get; } = new double[form.VariableCount];

    public double[] Slack { get; } = form.Cone.NewSlack();

    public Measures Measures { get; set; }
}
