using MathNet.Numerics.LinearAlgebra;
using static Pennon.Functions;

namespace Pennon.Tests.Modeling;

/// <summary>Models that are convex by form, however they are spelled and in whatever units.</summary>
public sealed class ConvexFormTests
{
    private static readonly SolverOptions Cones = new() { Method = SolveMethod.HomogeneousSelfDual, Threads = 1 };

    private readonly Model _model = new();

    // The farthest point of x'Qx <= r² along c is r Q⁻¹c / s, where s² = c'Q⁻¹c.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-5, 1)]
    [InlineData(1e6, 1)]
    [InlineData(1, 1e-8)]
    [InlineData(1e3, 1e8)]
    public void Each_spelling_of_an_ellipsoid_gives_one_point(double radius, double unit)
    {
        var root = Math.Sqrt(unit) * CreateMatrix.Random<double>(6, 4, 1);
        var (q, c) = (root.TransposeThisAndMultiply(root), CreateVector.Random<double>(4, 2));
        var (s, square) = (Math.Sqrt(c * q.Solve(c)), radius * radius);
        (Func<VectorExpression, Expression, Constraint<double>> Write, double Dual)[] spellings =
        [
            ((x, _) => QuadraticForm(x, q) <= square, -s / (2 * radius)),
            ((x, _) => square >= SumSquares(root * x), s / (2 * radius)),
            ((x, t) => QuadraticForm(x, -q) + t >= 0, s / (2 * radius)),
            ((x, _) => Sqrt(QuadraticForm(x, q)) <= radius, -s),
            ((x, _) => Square(QuadraticForm(x, q) / square) <= 1, -s * radius / 4),
            ((x, _) => QuadraticForm(x, q) / radius <= radius, -s / 2),
        ];
        foreach (var (write, dual) in spellings)
        {
            var model = new Model();
            var x = model.Variables(4);
            var constraint = model.Add(write(x, model.Variable(upper: square)));
            model.Maximize(Dot(c, x));

            var solution = model.Optimum();

            solution.IsLocal.Should().BeFalse();
            (solution.Value(x) * s / (radius * q.Solve(c).L2Norm())).ShouldBeNear(q.Solve(c).Normalize(2), 2e-6);
            (solution.Dual(constraint) / dual).Should().BeApproximately(1, 1e-5);
        }
    }

    [Fact]
    public void A_bound_that_is_a_parameter_can_change()
    {
        var (x, cap, p) = (_model.Variables(2), _model.Parameter(1), _model.Parameter(2));
        var disc = _model.Add(Sum(x.Map(entry => Pow(entry, p))) <= cap);
        _model.Maximize(Sum(x));
        foreach (var (value, power) in new[] { (2, 2), (50, 2), (32, 4), (0.02, 2) })
        {
            _model.SetValue([cap, p], [value, power]);
            var side = Math.Pow(value / 2, 1.0 / power);
            foreach (var solution in new[] { _model.Optimum(), _model.Optimum(Cones) })
            {
                solution.Value(x).ShouldBeNear([side, side], 1e-6);
                solution.Dual(disc).Should().BeApproximately(-2 * side / (power * value), 1e-5);
            }
        }

        _model.SetValue(cap, -1);
        var conflict = _model.Solve();
        (conflict.Status, conflict.IsLocal).Should().Be((SolveStatus.Infeasible, false));
        conflict.Explanation!.Culprits.Select(culprit => culprit.Constraint).Should().Equal(disc);
    }

    [Fact]
    public void A_problem_keeps_the_values_that_it_was_made_with()
    {
        var (x, centre) = (_model.Variable(), _model.Parameter(3));
        _model.Add(Cosh(x - centre) <= Math.Cosh(1));
        _model.Maximize(x);
        var problem = _model.ToProblem();
        _model.SetValue(centre, 7);
        _model.Variables(5);

        Solver.Solve(problem, Cones).Point.X.ShouldBeNear([4], 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Kinks_inside_smooth_functions_are_restated(bool isNonconvex)
    {
        var (x, y, z) = (_model.Variables(3), _model.Variables(2), _model.Variable(0, 3));
        var (budget, share) = (_model.Add(Dot([1, 2, 4], x) == 8), _model.Add(y[0] + (3 * y[1]) <= 2));
        _model.Minimize(Square(Sum(x.Map(Abs))) - Log(Min(y)) - (isNonconvex ? Sin(z) : 1));

        var solution = _model.Optimum();

        solution.IsLocal.Should().Be(isNonconvex);
        solution.Value([.. x, .. y]).ShouldBeNear([0, 0, 2, 0.5, 0.5], 1e-6);
        new[] { solution.Dual(budget), solution.Dual(share) }.ShouldBeNear([1, -0.5], 1e-5);
    }

    [Fact]
    public void Depth_needs_no_recursion()
    {
        var x = _model.Variable();
        var nested = Abs(x - 3);
        for (var level = 0; level < 20_000; level++)
            nested = level % 2 == 0 ? Softplus(nested) : Max(nested, x);
        _model.Minimize(nested);

        _model.ToProblem().Data.Restatement!.Problem!.Cones.Should().HaveCount(20_000);
    }

    [Theory]
    [InlineData(3, 40)]
    [InlineData(12, 300)]
    public void A_factor_model_stays_convex_and_its_norm_is_exact(int factors, int assets)
    {
        var (loadings, root) =
            (CreateMatrix.Random<double>(factors, assets, 1), CreateMatrix.Random<double>(factors, factors, 2));
        var (x, covariance) = (_model.Variables(assets, -1, 1), root.TransposeThisAndMultiply(root));
        _model.Add(QuadraticForm(loadings * x, covariance) <= 4);
        _model.Maximize(Dot(loadings.Row(0), x));

        var solution = _model.Optimum(Cones);

        solution.IsLocal.Should().BeFalse();
        solution.Objective.Should().BeApproximately(2 * Math.Sqrt(covariance.Inverse()[0, 0]), 1e-5);
    }

    // A path's Laplacian is sparse and singular. With its energy capped at one, the ends are √(n - 1) apart.
    [Fact]
    public void A_large_singular_form_is_factored_sparse()
    {
        const int N = 2026;
        var laplacian = MatrixExpression.Sparse(N, N, Enumerable.Range(1, N - 1).SelectMany(
            i => new (int, int, Expression)[] { (i, i, 1), (i - 1, i - 1, 1), (i, i - 1, -1), (i - 1, i, -1) }));
        var x = _model.Variables(N);
        _model.Add(QuadraticForm(x, laplacian) <= 1);
        _model.Add(x[0] == 0);
        _model.Maximize(x[^1]);

        var conic = _model.ToProblem().Data.Restatement!.Problem!;
        conic.ConeRows.Count.Should().BeLessThan(4 * N);
        Solver.Solve(new Problem(conic)).EnsureOptimal().Objective.Should().BeApproximately(45, 1e-4);
    }

    [Fact]
    public void A_domain_holds_and_its_edge_has_a_value()
    {
        var (x, p) = (_model.Variable(), _model.Variables(3));
        _model.Add(Sum(p) == 1);
        _model.Add(p[0] <= 0);
        var objective = Pow(x, 1.5) + x - Entropy(p);
        _model.Minimize(objective);

        var solution = _model.Optimum();

        solution.Value([x, .. p, objective]).ShouldBeNear([0, 0, 0.5, 0.5, -Math.Log(2)]);
    }

    [Fact]
    public void Certificates_are_global_and_name_the_users_constraints()
    {
        var (x, y) = (_model.Variable(name: "x"), _model.Variable(name: "y"));
        _model.Add(Exp(x) <= y, "above");
        _model.Minimize(x + y);
        var ray = _model.Solve();
        _model.Add(x >= -5, "harmless");
        _model.Add(y <= Log(x), "below");
        var conflict = _model.Solve();

        (ray.Status, ray.IsLocal, ray[x] < 0).Should().Be((SolveStatus.Unbounded, false, true));
        (conflict.Status, conflict.IsLocal).Should().Be((SolveStatus.Infeasible, false));
        conflict.Explanation!.Culprits.Select(culprit => culprit.Name).Should().BeEquivalentTo("above", "below");
    }

    [Theory]
    [InlineData("Log")]
    [InlineData("Pow")]
    public void The_domain_of_the_objective_can_be_to_blame(string function)
    {
        var x = _model.Variable();
        _model.Add(x <= -1, "negative");
        _model.Minimize(function == "Log" ? -Log(x) : Pow(x, 1.5));

        var solution = _model.Solve();

        solution.Status.Should().Be(SolveStatus.Infeasible);
        solution.Explanation!.Culprits.Select(culprit => culprit.Name)
            .Should().BeEquivalentTo("negative", "the domain of the objective");
    }

    // Cones hold the function's value as a variable, which can be too large or too small for them.
    [Theory]
    [InlineData(40)]
    [InlineData(25)]
    [InlineData(-25)]
    public void Extreme_values_are_no_conflict(double level)
    {
        var (x, y) = (_model.Variable(lower: level, start: level + 1), _model.Variable(start: Math.Exp(level + 2)));
        _model.Add(Exp(x) <= y);
        _model.Add(Square(x - level) <= 1);
        _model.Minimize(y / Math.Exp(level));

        _model.Optimum().Objective.Should().BeApproximately(1, 1e-5);
    }

    [Fact]
    public void Log_det_can_be_bounded()
    {
        var x = _model.SymmetricMatrix(3);
        var volume = _model.Add(LogDet(x) >= 3 * Math.Log(2));
        _model.Minimize(Trace(x));

        var solution = _model.Optimum();

        solution.Objective.Should().BeApproximately(6, 1e-5);
        solution.Dual(volume).Should().BeApproximately(2, 1e-3);
    }

    [Fact]
    public void The_expression_that_breaks_the_proof_is_named()
    {
        var (x, y) = (_model.Variable(name: "x", start: 1), _model.Variable(name: "y", start: 1));
        (Expression Objective, string Fault)[] cases =
        [
            (Exp(x) + Exp(Log(1 + Square(y))),
                "within Log(1 + Pow(y, 2)), 1 + Pow(y, 2) is convex where it must be concave"),
            (Max(x, Sqrt(y)), "Pow(y, 0.5) is concave where it must be convex"),
            (Square(Abs(x) - 1), "within Pow(Abs(x) - 1, 2), Abs(x) - 1 is convex where it must be affine"),
            (Exp(1 / x), "Pow(x, -1) changes its curvature at zero, and no bound gives x a sign"),
            (Exp(x * y), "the quadratic x*y is neither convex nor concave"),
            (x * Exp(y), "x*Exp(y) multiplies or divides two expressions in the variables"),
            (Exp(Exp(x) + Log(y)), "the terms of Exp(x) + Log(y) are not all convex, nor all concave"),
            (Norm(Sin(x), y), "no rule gives the curvature of Sin(x)"),
            (x * y, "the quadratic part is not convex"),
        ];
        foreach (var (objective, fault) in cases)
        {
            _model.Minimize(objective);
            _model.ToProblem().WhyNotConvex().Should().Be($"Not proven convex: in the objective, {fault}.");
        }

        _model.Minimize(x + y);
        _model.Add(Square(x) + Square(y) == 1, "circle");
        _model.Optimum().Notes
            .Should().Equal("Not proven convex: in circle, the quadratic part is convex where it must be affine.");
    }

    [Fact]
    public void Bad_arguments_are_refused_where_they_are_written()
    {
        var x = _model.Variables(3);
        Func<Expression>[] mistakes =
        [
            () => PNorm(x, 0.5), () => PNorm(x, double.NaN), () => Huber(x[0], 0), () => SumLargest(x, 4),
            () => GeometricMean(), () => Entropy(-1), () => MaxEigenvalue(_model.Matrix(2, 2)),
            () => MatrixFraction(x, Identity(2)), () => RelativeEntropy(x, x[1..]), () => Softplus(null!),
            () => QuadraticOverLinear(x, 0), () => TraceInverse(-Identity(2)), () => SpectralNorm(null!),
        ];
        foreach (var mistake in mistakes)
            mistake.Should().Throw<ArgumentException>();
    }
}
