using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.DualScaling;

/// <summary>
/// The Hessian H of the barrier function, with the equalities as its border. The Newton system holds σ² H, for a power
/// of two σ near √μ: its regularisation expects the sizes of a primal-dual method, and such a scaling rounds nothing.
/// </summary>
internal sealed class BarrierSystem
{
    // A solve may leave this share of its right-hand side; H is too ill-conditioned for a rougher one to steer.
    private const double Accuracy = 1e-8;

    // Conjugate gradients pay for every digit.
    private const double IterativeAccuracy = 1e-4;

    // The share of a step by which it may miss the equalities, since regularisation makes a plain solve miss them.
    private const double Drift = 1e-12;

    // Only keeps the tolerance positive for a right side of zero.
    private const double Tiny = 1e-300;

    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly BarrierPoint _point;
    private readonly NewtonSystem _system;
    private readonly NewtonWeights _weights;

    // σ Z, with a block of log det weight w scaled further by √(1 + w / μ).
    private readonly double[] _inverse;
    private readonly double[] _rightSide;
    private readonly IKktSolver _solver;
    private double _scale;
    private Direction? _refined;

    public BarrierSystem(StandardForm form, BarrierPoint point, IKktSolver solver)
    {
        (_form, _cone, _point, _inverse) = (form, form.Cone, point, form.Cone.NewMultiplier());
        _weights = new NewtonWeights(_cone, _inverse, _inverse)
        {
            Hessian = form.Quadratic?.WithValues(new double[form.Quadratic.Count]),
        };
        _system = new NewtonSystem(form.Map, _weights, solver);
        (_rightSide, _solver) = (point.NewDirection(), solver);
    }

    /// <summary>Some multiplier, for claims that are about x alone.</summary>
    public double[] AnyMultiplier => _inverse;

    /// <summary>Whether the last solve was by conjugate gradients, with which correctors do not pay.</summary>
    public bool IsIterative => _solver.Iterations > 0;

    /// <summary>Whether the last refinement reached its tolerance.</summary>
    public bool IsRefined => _system.Shortfall <= 1;

    /// <summary>Factors H at the point, plus a stiffness over μ on its diagonal.</summary>
    public bool TryFactor(double stiffness = 0)
    {
        _scale = Math.ScaleB(1, Math.ILogB(Math.Min(1, _point.Mu)) / 2);
        Vectors.Scale(_scale, _point.Inverse.AsSpan(0, _cone.RowCount), _inverse);
        _cone.ForEachBlock(this, static (self, k, lane) => self.WriteInverse(lane, k));
        foreach (var batch in _cone.All.Batches)
            ((ISymmetricBatch)batch).SetHessian(_inverse, _weights);
        if (_form.Quadratic is { } quadratic)
            Vectors.Scale(_scale * _scale / _point.Mu, quadratic.Values, _weights.Hessian!.Values);
        _weights.Shift = _scale * _scale * (_point.Regularization + (stiffness / _point.Mu));
        return _system.TryFactor();
    }

    /// <summary>Solves H dx - E'η = r and E dx = t, in place: (r, t) becomes (dx, η).</summary>
    public void Solve(double[] vector)
    {
        var n = _form.VariableCount;
        Span<double> x = vector.AsSpan(0, n), equalities = vector.AsSpan(n);
        Vectors.Scale(_scale * _scale, x, x);
        var tolerance = Tiny + ((IsIterative ? IterativeAccuracy : Accuracy) * Vectors.Norm(x));
        vector.CopyTo(_rightSide, 0);
        _system.SolveReduced(x, equalities, tolerance);

        // The regularisation of a border needs refinement, which with blocks is dense work and waits for a miss.
        var drift = Drift * (1 + Vectors.MaxAbs(x));
        if (_solver.Terms.Border.Length > 0 && (!_cone.HasMatrices || MissesEqualities(x, drift)))
        {
            var step = _refined ??= new Direction(_form.Map);
            Array.Clear(step.Multiplier);
            _rightSide.AsSpan(n).CopyTo(step.Multiplier);
            _system.Solve(_rightSide[..n], step, tolerance, drift);
            step.X.CopyTo(x);
            step.Multiplier.AsSpan(0, equalities.Length).CopyTo(equalities);
        }

        Vectors.Scale(1 / (_scale * _scale), equalities, equalities);
    }

    /// <summary>Writes Z² on the pattern of S: the rate at which Z falls as the shift grows.</summary>
    public void WriteSquare(double[] square)
    {
        foreach (var batch in _cone.All.Batches)
            ((ISymmetricBatch)batch).Square(_inverse, 1 / (_scale * _scale), square);
        foreach (var weight in _weights.OnPattern)
            weight?.Square(_cone.Workers, 1 / (_scale * _scale), square);
    }

    /// <summary>
    /// The Newton step dx for the cost times a pull, with its multiplier Y = Z (S - A dx) Z / pull. It is refined until
    /// stationarity holds to a tolerance. With no pull, Y is that of the barrier alone, and A'Y = 0.
    /// </summary>
    public Direction Recover(double pull, double tolerance)
    {
        var step = _refined ??= new Direction(_form.Map);
        var (multiplier, square) = (step.Multiplier, _scale * _scale);
        Vectors.Scale(_scale, _inverse, multiplier);
        Vectors.Scale(-1, _point.EqualityResiduals, multiplier);
        foreach (var (k, shape, _) in _form.LogDetTerms)
            Vectors.Scale(Math.Sqrt(Weight(k)), shape.Entries(multiplier), shape.Entries(multiplier));

        // The multiplier carries the log det terms, so they are taken out of the cost.
        var stationarity = (double[])_point.Cost.Clone();
        foreach (var term in _form.LogDetTerms)
            _point.Adjoint.AddBlock(term.Block, term.Weight, _point.Inverse, stationarity);
        Vectors.Combine(-square * pull, stationarity, -square * _point.Regularization, _point.X, stationarity);

        var unit = pull > 0 ? square * pull : square;
        _weights.RightFactor = SparseFactorOfWeights();
        _system.Solve(stationarity, step, unit * tolerance, tolerance);
        _weights.RightFactor = null;
        Vectors.Scale(1 / unit, multiplier, multiplier);
        if (pull > 0)
            Vectors.AddScaled(1, _point.EqualityMultipliers, multiplier);
        return step;
    }

    /// <summary>μ Z, which is the multiplier if the point is central. It takes the place of the weights.</summary>
    public double[] CentralMultiplier()
    {
        _point.Factor.Invert(_inverse);
        foreach (var weight in _weights.OnPattern)
            weight?.Update(_cone.Workers, _point.Slack, 1, _inverse);
        Vectors.Scale(_point.Mu, _inverse, _inverse);
        _point.EqualityMultipliers.CopyTo(_inverse);
        foreach (var (k, shape, _) in _form.LogDetTerms)
            Vectors.Scale(Weight(k), shape.Entries(_inverse), shape.Entries(_inverse));
        return _inverse;
    }

    private bool MissesEqualities(ReadOnlySpan<double> dx, double drift)
    {
        var rows = _form.Map.Rows;
        foreach (var i in _cone.Equalities)
        {
            var miss = _rightSide[dx.Length + i];
            for (var p = rows.RowStart[i]; p < rows.RowStart[i + 1]; p++)
                miss -= rows.Values[p] * dx[rows.Columns[p]];
            if (Math.Abs(miss) > drift)
                return true;
        }

        return false;
    }

    private double Weight(int k) => 1 + (_form.Map.Blocks[k].LogDetWeight / _point.Mu);

    // The factor of S / σ, with which products by σ Z need no dense matrix.
    private ConeFactor? SparseFactorOfWeights()
    {
        if (_form.LogDetTerms.Length > 0
            || !Array.Exists(_cone.Blocks, block => block is { Symbolic: not null, Filled: null }))
            return null;
        var scaled = _cone.NewSlack();
        Vectors.Scale(1 / _scale, _point.Slack, scaled);
        return _point.Spare.TryFactor(scaled) ? _point.Spare : null;
    }

    private void WriteInverse(Workers lane, int k)
    {
        if (_weights.OnPattern[k] is { } weight)
        {
            weight.Update(lane, _point.Slack, _scale, _inverse);
            return;
        }

        var shape = _cone.Blocks[k];
        var target = shape.Entries(_inverse);
        if (shape.Pattern is not null)
            _point.Factor.Blocks[k].Invert(lane, shape.Multiplier(_inverse));
        Vectors.Scale(
            _scale * Math.Sqrt(Weight(k)), shape.Pattern is null ? shape.Slack(_point.Inverse) : target, target);
    }
}
