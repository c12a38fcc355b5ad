using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;
using Pennon.Problems;

namespace Pennon.Methods;

/// <summary>
/// Tests whether a point that meets the first-order conditions is a local minimum. It finds the direction of least
/// curvature of the Lagrangian along the active constraints, and follows it both ways. That exposes a maximum or a
/// saddle, and also an inflection, whose curvature is zero.
/// </summary>
/// <remarks>
/// The matrix is a primal-dual method's, Hessian + A' W A with W = multiplier over slack, so that an active constraint
/// holds the direction as firmly as its multiplier says, and a cone adds its own curvature. Curvatures are in the
/// problem's natural units.
/// </remarks>
internal sealed class CurvatureProbe
{
    // The shift of the Hessian starts at rounding level and grows until the matrix is definite. Bisections then bring
    // it so near the least curvature that inverse iteration needs few steps.
    private const double FirstShift = 1e-8;
    private const double ShiftGrowth = 100;
    private const double LargestShift = 1e6;
    private const int Bisections = 3;
    private const int IterationsIfDefinite = 3;
    private const int IterationsIfNot = 15;

    // An active constraint counts as having this slack, in natural units. A cone's grows until it factors.
    private const double LeastSlack = 1e-9;
    private const double SlackGrowth = 10;

    // The walk starts this share of a length from the point, and doubles up to a whole one.
    private const double FirstStep = 1.0 / 1024;

    // A fall of the Lagrangian counts from this multiple of the tolerance, and a rise ends the walk from that one.
    private const double ClearFall = 100;
    private const double ClearRise = 1;

    // With negative curvature, the fall grows less than this when the step doubles. A flatter point meets the
    // second-order conditions, and is left only for a fall of this share of the objective's unit.
    private const double QuadraticGrowth = 6;
    private const double FallFromFlatPoint = 0.01;

    // The walk covers at most this share of the way to an inequality.
    private const double BoundaryFraction = 0.9;

    private readonly ProblemData _problem;
    private readonly StandardForm _form;
    private readonly Linearization _linear;
    private readonly ProductCone _cone;
    private readonly PointData _point;
    private readonly double _unit;
    private readonly double _tolerance;
    private readonly double[] _lengths;
    private readonly double[] _slack;
    private readonly double[] _multiplier;
    private readonly double[] _rowRanges;
    private readonly NewtonSystem _system;
    private double[]? _unmoved;

    /// <param name="problem">The presolved problem.</param>
    /// <param name="point">Its point, with multipliers.</param>
    /// <param name="input">Its standard form and its solver.</param>
    /// <param name="tolerance">The error that the point may have.</param>
    public CurvatureProbe(
        ProblemData problem,
        PointData point,
        (StandardForm Form, Linearization Linear, IKktSolver Solver) input,
        double tolerance)
    {
        (_problem, _point, _tolerance) = (problem, point, tolerance);
        (_form, _linear, _cone) = (input.Form, input.Linear, input.Form.Cone);
        var units = NaturalUnits.At(new ConstraintLines(problem), new Evaluation(problem, point.X), tolerance);
        _lengths = _form.VariablesOf(point with { X = units.Lengths });
        (_slack, _multiplier, _rowRanges) = (_cone.NewSlack(), _form.MultipliersOf(point), new double[_cone.RowCount]);

        var columns = new double[problem.ColumnCount];
        _form.VariablesOf(point).CopyTo(columns, 0);
        _linear.EvaluateFunctions(columns);
        _linear.Differentiate(columns);
        _linear.UpdateHessian(columns, _multiplier);
        _form.Evaluate(columns, _slack);
        _unit = FitUnmovedVariables(columns) ?? units.ObjectiveUnit;
        _linear.Map.Rows.Magnitudes().Multiply(_lengths, _rowRanges);
        _system = new NewtonSystem(_linear.Map, Weights(), input.Solver);
    }

    /// <summary>A clearly lower point on the way from this one; null if there is none.</summary>
    public double[]? FindLowerPoint()
    {
        if (!(_unit > 0))
            return null;
        var (x, change) = (_point.X, 0.0);
        foreach (var direction in (double[]?[])[LeastCurvedDirection(), _unmoved])
        {
            foreach (var sign in direction is null ? [] : (double[])[1, -1])
                (x, change) = Walk(direction!, sign) is var walk && walk.Change < change ? walk : (x, change);
        }

        return change < 0 ? x : null;
    }

    // A variable that never left zero has shown nothing of its length. If the Lagrangian curves down along it, it gets
    // the length at which that matters as much as the other variables do, and such variables are also moved on their
    // own. Returns their unit, if it came to that.
    private double? FitUnmovedVariables(double[] x)
    {
        double Curvature(int j) =>
            _linear.Hessian?.PositionOf(j, j) is int p and >= 0 ? _linear.Hessian.Values[p] : 0;
        var (unit, unmoved) = (0.0, new List<int>());
        for (var j = 0; j < _lengths.Length; j++)
        {
            var slope = Math.Abs(_linear.Gradient[j]) + Math.Abs(Curvature(j) * _lengths[j]);
            if (x[j] != 0)
                unit = Math.Max(unit, slope * Math.Max(_lengths[j], Math.Abs(x[j])));
            else if (Curvature(j) < 0)
                unmoved.Add(j);
        }

        if (unit == 0 || unmoved.Count == 0)
            return null;
        _unmoved = new double[_lengths.Length];
        foreach (var j in unmoved)
            _unmoved[j] = _lengths[j] = Math.Sqrt(unit / -Curvature(j));
        return unit;
    }

    private NewtonWeights Weights()
    {
        var (factor, inverse) = (_cone.Curved.NewSlackFactor(), _cone.NewMultiplier());
        var shift = LeastSlack * Math.Max(Vectors.MaxAbs(_cone.CurvedPart(_slack)), _tolerance);
        while (!factor.TryFactor(_slack, shift) && double.IsFinite(shift))
            shift *= SlackGrowth;
        factor.Invert(inverse);
        var weights = new NewtonWeights(_cone, _multiplier, inverse)
        {
            Hessian = _linear.Hessian,
            Damping = new double[_lengths.Length],
        };
        foreach (var i in _cone.Inequalities)
            weights.Rows[i] = _multiplier[i] / Math.Max(_slack[i], LeastSlack * (_rowRanges[i] + _tolerance));
        factor.Linearize(new Pairing(_multiplier, inverse, weights));
        return weights;
    }

    private bool TryFactor(double shift)
    {
        for (var j = 0; j < _lengths.Length; j++)
            _system.Weights.Damping![j] = shift * _unit / (_lengths[j] * _lengths[j]);
        return _system.TryFactor(convex: false);
    }

    private double[]? LeastCurvedDirection()
    {
        var shift = FirstShift;
        while (!TryFactor(shift))
        {
            if ((shift *= ShiftGrowth) > LargestShift)
                return null;
        }

        var (isDefinite, isFactored, tooSmall) = (shift == FirstShift, true, shift / ShiftGrowth);
        for (var k = 0; k < Bisections && !isDefinite; k++)
        {
            var middle = Math.Sqrt(tooSmall * shift);
            (tooSmall, shift) = (isFactored = TryFactor(middle)) ? (tooSmall, middle) : (middle, shift);
        }

        if (!isFactored)
            TryFactor(shift);

        // A fixed irregular start, so that solves repeat.
        var (direction, equalities) = (new double[_lengths.Length], new double[_cone.Equalities.Count]);
        for (var j = 0; j < direction.Length; j++)
            direction[j] = _lengths[j] * Math.Sin(1 + (2.4 * j * j));
        for (var k = 0; k < (isDefinite ? IterationsIfDefinite : IterationsIfNot); k++)
        {
            Vectors.Multiply(direction, _system.Weights.Damping, direction);
            Array.Clear(equalities);
            _system.SolveReduced(direction, equalities, 0);
            var longest = 0.0;
            for (var j = 0; j < direction.Length; j++)
                longest = Math.Max(longest, Math.Abs(direction[j]) / _lengths[j]);
            Vectors.Scale(1 / longest, direction, direction);
        }

        return double.IsFinite(Vectors.MaxAbs(direction)) ? direction : null;
    }

    // The change is zero unless it counts. It is the Lagrangian's, less its first-order residual, plus what the active
    // constraints charge for the move.
    private (double[] X, double Change) Walk(double[] direction, double sign)
    {
        var (slopes, forces) = (_cone.NewSlack(), _cone.NewMultiplier());
        _linear.Map.Apply(direction, slopes);
        _system.Weights.AddConeProduct(1, slopes, forces);
        var (charge, longest) = (_cone.Inner(slopes, forces), 1.0);
        foreach (var i in _cone.Scalars)
        {
            var leeway = _tolerance * _rowRanges[i];
            var room = _cone.Equalities.Contains(i)
                ? ClearFall * leeway
                : (BoundaryFraction * Math.Max(_slack[i], 0)) + leeway;
            var approach = _cone.Equalities.Contains(i) ? Math.Abs(slopes[i]) : -sign * slopes[i];
            longest = approach > 0 ? Math.Min(longest, room / approach) : longest;
            charge += _cone.Equalities.Contains(i) ? 0 : _system.Weights.Rows[i] * slopes[i] * slopes[i];
        }

        var move = _form.ToPoint(direction, _multiplier).X;
        var (at, best) = (new Evaluation(_problem, _point.X), (X: _point.X, Change: 0.0));
        var stationarity = new Stationarity(_problem, _point, at);
        var lagrangian = _problem with { Cost = stationarity.Weights };
        var (columns, here) = ((double[])at.Columns.Clone(), lagrangian.Objective(at.Columns));
        var (clear, needed) = (ClearFall * _tolerance * _unit, FallFromFlatPoint * _unit);
        for (var step = FirstStep; step <= longest; step *= 2)
        {
            var (x, residual) = (new double[move.Length], 0.0);
            for (var j = 0; j < x.Length; j++)
            {
                var (value, target) = (_point.X[j], _point.X[j] + (sign * step * move[j]));
                x[j] = columns[j] = target > _problem.Lower[j] && target < _problem.Upper[j] ? target : value;
                residual += stationarity.Residual[j] * (x[j] - value);
            }

            at.Evaluator?.Values(x, columns.AsSpan(x.Length));
            var change = lagrangian.Objective(columns) - here - residual + (step * step * charge / 2);
            if (!(change <= best.Change + (ClearRise * _tolerance * _unit)))
                break;
            if (change < -clear && best.Change >= -clear
                && (step == FirstStep || change > QuadraticGrowth * best.Change))
                needed = clear;
            best = change < best.Change ? (x, change) : best;
        }

        return best.Change < -needed ? best : (best.X, 0);
    }
}
