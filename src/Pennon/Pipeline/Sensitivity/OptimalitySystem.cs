using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Pipeline;

/// <summary>
/// The Newton system of the optimality conditions at a solution, factored. For changes r of the Lagrangian's gradient
/// and g of the constraints, it solves H dx - A' dy = -r and dy + W(A dx + g) = 0.
/// </summary>
/// <remarks>
/// A method's last matrix will not do: its point is off the central path, where a curved cone's weight is wrong in its
/// first digit. So the solution is refined by semismooth Newton steps, and the last of their factors is kept.
/// </remarks>
internal sealed partial class OptimalitySystem
{
    // All numbers here are in natural units. Refining ends at this residual, after so many steps, or after so many in a
    // row that gain nothing. A few of those are usual while a wrong guess of the active rows is mended.
    private const double Refined = 1e-10;
    private const int MostSteps = 12;
    private const int Patience = 4;

    // An active row is an equality of the first weight. Added to the matrix it would round the rest away, so there it
    // has the second. An idle row and each variable have the third, which only keeps the matrix regular.
    private const double ActiveWeight = 1e12;
    private const double CondensedWeight = 1e8;
    private const double IdleWeight = 1e-12;

    // A row is neither active nor idle if its slack and its multiplier are below these, or so many times the residual.
    // A flat objective leaves the slack the less certain.
    private const double BorderlineSlack = 3e-7;
    private const double BorderlineMultiplier = 1e-8;
    private const double BorderlineOverResidual = 3;

    // What a solve aims for, as a share of its right-hand side.
    private const double Accuracy = 1e-11;

    // A curved cone's weights reach 1 / μ, which leaves the rest of the matrix seven digits.
    private const double Mu = 1e-9;

    // A cone that matters little to the objective has its multiplier magnified, unless that is below this.
    private const double LeastMultiplier = 1e-4;

    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly Linearization _linear;
    private readonly ConeSplitting _splitting;
    private readonly IKktSolver _solver;
    private readonly NewtonSystem _system;
    private readonly double[] _gradient;
    private readonly double[] _excess;
    private readonly double[] _z;
    private readonly double[] _balance;
    private readonly bool _isConvex;
    private readonly List<int> _borderline = [];

    // How far from a kink the point must be for that to be certain, if refining has failed.
    private double _resolution;

    /// <param name="form">The problem, in natural units.</param>
    /// <param name="x">The solution.</param>
    /// <param name="y">Its multipliers.</param>
    /// <param name="isConvex">Whether the problem is known to be convex.</param>
    public OptimalitySystem(StandardForm form, double[] x, double[] y, bool isConvex)
    {
        (_form, _cone, _linear) = (form, form.Cone, new Linearization(form));
        var plan = new NewtonPlan(_linear.Map, _linear.Hessian, isConvex, new());
        MemoryBudget.Require(plan.Bytes);
        _balance = Vectors.Filled(y.Length, 1);
        foreach (var entries in CurvedCones())
            _balance.AsSpan(entries).Fill(1 / Math.Clamp(Vectors.MaxAbs(y.AsSpan(entries)), LeastMultiplier, 1));
        _solver = plan.CreateSolver(form.Smooth is not null);
        _splitting = new(form, _balance, Mu, null, _linear.Hessian);
        _system = new NewtonSystem(_linear.Map, _splitting.Weights, _solver);
        (_gradient, _excess, _z) = (new double[x.Length], _cone.NewMultiplier(), _cone.NewMultiplier());
        (X, _isConvex) = (x, isConvex);
        IsFactored = Refine(y);
    }

    /// <summary>False if the derivatives are not finite, or the point is no strict local minimum.</summary>
    public bool IsFactored { get; }

    /// <summary>Whether the optimality conditions hold to rounding.</summary>
    public bool IsRefined { get; private set; }

    public double[] X { get; private set; }

    public double[] Multiplier => _splitting.Multiplier;

    private NewtonWeights Weights => _splitting.Weights;

    private bool IsCurved => _cone.MultiplierLength > _cone.ScalarCount;

    /// <summary>Solves with g laid out as a multiplier.</summary>
    public Direction Solve(double[] r, double[] g)
    {
        var (step, stationarity) = (new Direction(_linear.Map), new double[r.Length]);
        var size = SizeOf(r, g);
        if (size == 0)
            return step;
        Vectors.Scale(-1, r, stationarity);
        for (var i = 0; i < _cone.ScalarCount; i++)
            step.Multiplier[i] = i < _cone.EqualityCount ? -g[i] : -Weights.Rows[i] * g[i];
        _splitting.AddProduct(-1, g, step.Multiplier);
        _system.Solve(stationarity, step, Accuracy * size, Accuracy * size);
        return step;
    }

    private static double SizeOf(ReadOnlySpan<double> first, ReadOnlySpan<double> second) =>
        Math.Max(Vectors.MaxAbs(first), Vectors.MaxAbs(second));

    private IEnumerable<Range> CurvedCones()
    {
        var start = _cone.ScalarCount;
        foreach (var cone in _cone.Cones)
            yield return start..(start += cone.Size);
        foreach (var block in _cone.Blocks)
            yield return start..(start += block.Order * block.Order);
    }

    private double[] Balanced(double[] multiplier)
    {
        var balanced = new double[multiplier.Length];
        Vectors.Multiply(_balance, multiplier, balanced);
        return balanced;
    }

    // Pivots are taken in a fixed order, so the factor is of a milder matrix. Solves refine towards the true one.
    private bool TryFactor()
    {
        double[] exact = [.. Weights.Rows];
        for (var i = 0; i < exact.Length; i++)
            Weights.Rows[i] = _solver.Terms.IsLeftOut[i] ? Math.Min(exact[i], CondensedWeight) : exact[i];
        Weights.Shift = 1 / CondensedWeight;
        var isFactored = _system.TryFactor(_isConvex);
        exact.CopyTo(Weights.Rows, 0);
        Weights.Shift = IdleWeight;
        return isFactored;
    }

    private bool Refine(double[] y)
    {
        var (best, failures) = ((X, Y: y, Residual: double.PositiveInfinity), 0);
        for (var steps = 0; steps <= MostSteps && failures < Patience; steps++)
        {
            var residual = Linearize(y);
            (best, failures) = residual < best.Residual ? ((X, y, residual), 0) : (best, failures + 1);
            if (!double.IsFinite(residual) || !TryFactor())
                break;
            if (IsRefined = residual <= Refined)
                return true;
            var step = Solve(_gradient, _excess);
            Vectors.AddScaled(1, X, step.X);
            Vectors.AddScaled(1, Multiplier, step.Multiplier);
            (X, y) = (step.X, step.Multiplier);
        }

        (X, _resolution) = (best.X, BorderlineOverResidual * best.Residual);
        return double.IsFinite(Linearize(best.Y)) && TryFactor();
    }

    /// <summary>Sets the weights and the residuals at X and y, and returns the largest residual.</summary>
    private double Linearize(double[] y)
    {
        var (columns, slack) = (new double[_form.Cost.Length], _cone.NewSlack());
        X.CopyTo(columns, 0);
        if (_linear.EvaluateFunctions(columns) >= 0 || _linear.Differentiate(columns) >= 0)
            return double.NaN;
        _form.Evaluate(columns, slack);
        Vectors.Combine(1, Expand(slack), -1, Balanced(y), _z);
        if (!double.IsFinite(Vectors.MaxAbs(_z)))
            return double.NaN;
        _splitting.Split(_z);
        _borderline.Clear();
        for (var i = _cone.EqualityCount; i < _cone.ScalarCount; i++)
        {
            var isCondensed = !_solver.Terms.IsLeftOut[i] && _linear.Map.Rows.ColumnsOf(i).Length > 1;
            Multiplier[i] = Math.Max(-_z[i], 0);
            Weights.Rows[i] = _z[i] > 0 ? IdleWeight : isCondensed ? CondensedWeight : ActiveWeight;
            if (Math.Abs(_z[i]) > Math.Max(_z[i] > 0 ? BorderlineSlack : BorderlineMultiplier, _resolution))
                continue;
            Weights.Rows[i] = 1;
            _borderline.Add(i);
        }

        y.AsSpan(0, _cone.EqualityCount).CopyTo(Multiplier);
        Vectors.Combine(1, y, -1, Multiplier, _excess);
        Vectors.Multiply(_balance, _excess, _excess);
        slack.AsSpan(0, _cone.EqualityCount).CopyTo(_excess);
        _linear.UpdateHessian(columns, Multiplier);
        _linear.Gradient.CopyTo(_gradient, 0);
        _linear.Map.AddAdjoint(-1, Multiplier, _gradient);
        return SizeOf(_gradient, _excess);
    }

    private double[] Expand(double[] slack)
    {
        var whole = _cone.NewMultiplier();
        slack.AsSpan(0, _cone.RowCount).CopyTo(whole);
        foreach (var shape in _cone.Blocks)
            shape.Expand(slack, shape.Multiplier(whole));
        return whole;
    }
}
