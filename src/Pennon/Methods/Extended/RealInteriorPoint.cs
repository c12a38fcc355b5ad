using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Extended;

/// <summary>
/// Mehrotra's infeasible interior point method in any precision, for a convex quadratic objective over equalities and
/// symmetric cones. It is dense and plain: its strength is its digits.
/// </summary>
internal sealed class RealInteriorPoint<T>
    where T : struct, IReal<T>
{
    // A cold start's slacks and multipliers are this many times the sizes that the data suggest.
    private const double ColdMargin = 100;

    // A warm start's barrier parameter is this many times what its point's error suggests.
    private const double WarmMargin = 3;

    // A step goes this share of the way to the boundary, and up to the second after a long predictor.
    private const double LeastShare = 0.9;
    private const double MostShare = 0.99;

    // Bolder steps leave the central path, where a matrix's steps are the root of the parameter and cost digits.
    private const double LeastCentring = 0.1;

    // A direction is refined until its equations hold to this share of their residuals, or so many times.
    private const double Refined = 1e-4;
    private const int MostSolves = 4;

    private readonly ProblemData _problem;
    private readonly Workers _workers;
    private readonly BoundRows<T> _equalities;
    private readonly List<RealCone<T>> _cones = [];
    private readonly RealNewtonSystem<T> _system;
    private readonly T[] _cost;
    private readonly int _degree;
    private T[] _x = [];
    private T[] _z = [];

    // Q x + c - A' y - E' z, then E x - d, and each cone's A x + b - s and W times that.
    private T[] _dualResidual = [];
    private T[] _equalityResidual = [];
    private T[][] _slackResiduals = [];
    private T[][] _weighedResiduals = [];

    public RealInteriorPoint(ProblemData problem, Workers workers)
    {
        (_problem, _workers, _cost) = (problem, workers, Reals<T>.Of(problem.Cost));
        _equalities = new BoundRows<T>(problem, areEqualities: true);
        _system = new RealNewtonSystem<T>(
            problem, RealNewtonSystem<T>.Independent(_equalities.Matrix, workers), workers);
        _cones.Add(new RealOrthant<T>(new BoundRows<T>(problem, areEqualities: false)));
        for (int k = 0, start = 0; k < problem.Cones.Length; start += problem.Cones[k++].Size)
            _cones.Add(new RealSecondOrderCone<T>(problem, problem.Cones[k], start));
        for (var k = 0; k < problem.Blocks.Length; k++)
            _cones.Add(new RealBlock<T>(problem.Blocks[k], k, workers));
        foreach (var cone in _cones)
            _degree += cone.Degree;
    }

    /// <summary>The barrier parameter.</summary>
    public double Mu { get; private set; }

    public double StepLength { get; private set; }

    public RealPoint<T> Point()
    {
        var point = new RealPoint<T>(
            _x, new T[_x.Length], new T[_problem.Rows.RowCount], new T[_problem.ConeOffset.Length],
            new T[_problem.Blocks.Length][]);
        _equalities.AddMultipliers(_z, point);
        foreach (var cone in _cones)
            cone.WriteMultiplier(point);
        return point;
    }

    /// <summary>Starts at zero, with slacks and multipliers far inside their cones.</summary>
    public void StartCold()
    {
        (_x, _z) = (new T[_cost.Length], new T[_equalities.Count]);
        var (slack, multiplier) = (1 + Reals<T>.MaxAbs(_equalities.Evaluate(_x, withConstant: true)), 1.0);
        foreach (var cone in _cones)
        {
            slack = Math.Max(slack, Math.Max(cone.LargestCoefficient, Reals<T>.MaxAbs(cone.Evaluate(_x, true))));
            if (cone.LargestCoefficient > 0)
                multiplier = Math.Max(multiplier, Reals<T>.MaxAbs(_cost) / cone.LargestCoefficient);
        }

        foreach (var cone in _cones)
            cone.Center(cone.Evaluate(_x, false), slack / multiplier, ColdMargin * ColdMargin * slack * multiplier);
        Measure();
    }

    /// <summary>Starts at the central point nearest to one that is nearly optimal.</summary>
    /// <param name="point">The point, with multipliers.</param>
    /// <param name="gap">About how far its objective may be from the optimum.</param>
    public void StartNear(PointData point, double gap)
    {
        (_x, _z) = (Reals<T>.Of(point.X), _equalities.MultipliersIn(point));
        double slack = 0, multiplier = 0;
        foreach (var cone in _cones)
        {
            (cone.Slack, cone.Multiplier) = (cone.Evaluate(_x, withConstant: true), cone.MultiplierIn(point));
            slack = Math.Max(slack, Reals<T>.MaxAbs(cone.Slack));
            multiplier = Math.Max(multiplier, Reals<T>.MaxAbs(cone.Multiplier));
        }

        var mu = WarmMargin * gap / Math.Max(_degree, 1);
        var ratio = Math.Max(slack, Math.Sqrt(mu)) / Math.Max(multiplier, Math.Sqrt(mu));
        foreach (var cone in _cones)
            cone.Center(Reals<T>.Sum(cone.Slack, -ratio, cone.Multiplier), ratio, mu);
        Measure();
    }

    /// <summary>One predictor and corrector. False if the precision has run out.</summary>
    /// <param name="residualsLag">They are behind the gap, so the step removes all of them.</param>
    public bool TryStep(bool residualsLag = false)
    {
        if (!_cones.TrueForAll(cone => cone.TryScale()))
            return false;
        _system.Factor(_cones);
        using var timer = PhaseTimes.Start(_workers, SolvePhase.Directions);
        _weighedResiduals = [.. _cones.Select((cone, k) => cone.Weigh(_slackResiduals[k]))];
        var predictor = Solve(k => Reals<T>.Sum(new T[_cones[k].Slack.Length], -1, _cones[k].Multiplier), 1, 1);
        var reach = Length(predictor, 1);
        var centring = Math.Clamp(Math.Pow(1 - reach, Math.Max(1, 3 * reach * reach)), LeastCentring, 1);

        // Otherwise residuals fall no faster than the barrier parameter, which keeps the iterates small where no
        // optimum is attained.
        var step = Solve(
            k => _cones[k].Target(centring * Mu, predictor.Slacks[k], predictor.Multipliers[k]),
            _degree == 0 || residualsLag ? 1 : 1 - centring,
            MostSolves);
        StepLength = Length(step, LeastShare + ((MostShare - LeastShare) * reach));
        if (!(StepLength > 0 && double.IsFinite(Reals<T>.MaxAbs(step.X))))
            return false;
        (_x, _z) = (Reals<T>.Sum(_x, StepLength, step.X), Reals<T>.Sum(_z, StepLength, step.Z));
        for (var k = 0; k < _cones.Count; k++)
        {
            _cones[k].Slack = Reals<T>.Sum(_cones[k].Slack, StepLength, step.Slacks[k]);
            _cones[k].Multiplier = Reals<T>.Sum(_cones[k].Multiplier, StepLength, step.Multipliers[k]);
        }

        Measure();
        return true;
    }

    private void Measure()
    {
        var multipliers = new T[_cones.Count][];
        var product = default(T);
        _slackResiduals = new T[_cones.Count][];
        for (var k = 0; k < _cones.Count; k++)
        {
            multipliers[k] = _cones[k].Multiplier;
            _slackResiduals[k] = Reals<T>.Sum(_cones[k].Evaluate(_x, withConstant: true), -1, _cones[k].Slack);
            product += T.Dot(_cones[k].Slack, multipliers[k]);
        }

        _dualResidual = Reals<T>.Sum(_cost, -1, Imbalance(_x, _z, multipliers));
        _equalityResidual = _equalities.Evaluate(_x, withConstant: true);
        Mu = product.Rounded / Math.Max(_degree, 1);
    }

    // A' y + E' z - Q x.
    private T[] Imbalance(T[] x, T[] z, T[][] multipliers)
    {
        var result = Reals<T>.Sum(new T[x.Length], -1, RealFunctions<T>.QuadraticGradient(_problem, x));
        Reals<T>.AddTransposeProduct(_equalities.Matrix, z, result);
        for (var k = 0; k < _cones.Count; k++)
            _cones[k].AddAdjoint(multipliers[k], result);
        return result;
    }

    // The direction that removes a share of the residuals. Each solve corrects what the operators say is left.
    private Step Solve(Func<int, T[]> target, double share, int solves)
    {
        var step = new Step(new T[_x.Length], new T[_z.Length], new T[_cones.Count][], new T[_cones.Count][]);
        for (var k = 0; k < _cones.Count; k++)
        {
            step.Slacks[k] = Reals<T>.Sum(new T[_slackResiduals[k].Length], share, _slackResiduals[k]);
            step.Multipliers[k] = Reals<T>.Sum(target(k), -share, _weighedResiduals[k]);
        }

        for (var solve = 0; solve < solves; solve++)
        {
            var dx = Reals<T>.Sum(Imbalance(step.X, step.Z, step.Multipliers), -share, _dualResidual);
            var dz = Reals<T>.Sum(new T[_z.Length], -share, _equalityResidual);
            T.AddScaled(-1, _equalities.Evaluate(step.X, withConstant: false), dz);
            if (solve > 0 && Reals<T>.MaxAbs(dx) <= Refined * Reals<T>.MaxAbs(_dualResidual)
                && Reals<T>.MaxAbs(dz) <= Refined * Reals<T>.MaxAbs(_equalityResidual))
                break;
            _system.Solve(dx, dz);
            T.AddScaled(1, dx, step.X);
            T.AddScaled(1, dz, step.Z);
            for (var k = 0; k < _cones.Count; k++)
            {
                var ds = _cones[k].Evaluate(dx, withConstant: false);
                T.AddScaled(1, ds, step.Slacks[k]);
                T.AddScaled(-1, _cones[k].Weigh(ds), step.Multipliers[k]);
            }
        }

        return step;
    }

    // At most one, and at most a share of the way to the cones' boundary.
    private double Length(Step step, double share)
    {
        var rate = -share;
        for (var k = 0; k < _cones.Count; k++)
        {
            var (slack, multiplier) = _cones[k].LeastRates(step.Slacks[k], step.Multipliers[k]);
            rate = Math.Min(rate, Math.Min(slack, multiplier));
        }

        return -share / rate;
    }

    private sealed record Step(T[] X, T[] Z, T[][] Slacks, T[][] Multipliers);
}
