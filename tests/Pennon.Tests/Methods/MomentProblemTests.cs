using Pennon.LinearAlgebra;
using Pennon.Presolve;
using static Pennon.Functions;

namespace Pennon.Tests.Methods;

/// <summary>Moment relaxations written out by hand, with the minimum of their polynomial in closed form.</summary>
public sealed class MomentProblemTests
{
    private readonly Model _model = new();
    private readonly Dictionary<int, Expression> _moments = new() { [0] = 1 };

    [Theory]
    [InlineData(1)]
    [InlineData(1e-3)]
    public void A_sum_of_squares_with_unbounded_moments_reaches_its_zero(double unit)
    {
        // Rosenbrock's function (1 - x)² + 100 (y - x²)² leaves the moments of y⁴ and above free.
        AddMomentMatrix(variables: 2, degree: 4);
        _model.Minimize(unit * (1 - (2 * Moment(1)) + Moment(2) + (100 * (Moment(20) - (2 * Moment(12)) + Moment(4)))));

        var solution = _model.Solve();

        Solver.Plan(_model.ToProblem()).Methods[0].Should().Be(SolveMethod.HomogeneousSelfDual);
        solution.Status.Should().Be(SolveStatus.Optimal);
        solution.Objective.Should().BeApproximately(0, 1e-5 * unit);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Equalities_are_solved_for_moments_and_get_their_multipliers_back(double radius)
    {
        // A linear function on the sphere. Each equality is stated again, added to the one before.
        var (sphere, last) = (AddSphere(radius), (Expression)0);
        foreach (var monomial in Monomials(5, 2))
        {
            _model.Add(OnSphere(monomial, radius) + last == 0);
            last = OnSphere(monomial, radius);
        }

        _model.Minimize(Moment(1) + (2 * Moment(10)) + (2 * Moment(100)));

        var solution = _model.Solve();

        var plan = Solver.Plan(_model.ToProblem());
        plan.Findings.Should().Contain(finding => finding.Contains("solved for"));
        plan.NewtonUnknowns.Should().BeLessThan(_moments.Count + (sphere / 2));
        solution.Status.Should().Be(SolveStatus.Optimal);
        solution.Objective.Should().BeApproximately(-3 * radius, 1e-5 * radius);
    }

    [Fact]
    public void Equalities_that_conflict_after_elimination_are_proven_infeasible()
    {
        AddSphere(1);
        _model.Add(OnSphere(0, 1) + OnSphere(11, 1) == 1);
        _model.Minimize(Moment(1) + Moment(10) + Moment(100) + Moment(1000) + Moment(10000));

        _model.Solve(new() { Explain = false }).Status.Should().Be(SolveStatus.Infeasible);
    }

    [Theory]
    [InlineData(0, 4, -2)]
    [InlineData(4, 2, -8)]
    public void Sign_symmetries_split_a_moment_matrix(double coupling, int blocks, double minimum)
    {
        // x⁴ + y⁴ - 2 x² - 2 y² - c x y is least at x = y, where it is -2 (1 + c / 4)².
        AddMomentMatrix(variables: 2, degree: 4);
        _model.Minimize(Moment(4) + Moment(40) - (2 * Moment(2)) - (2 * Moment(20)) - (coupling * Moment(11)));
        using var workers = new Workers();
        var problem = _model.ToProblem().Data;

        var solution = _model.Solve();

        new Presolver(problem, new double[problem.VariableCount], 0, workers).Reduced.Blocks.Should().HaveCount(blocks);
        solution.Status.Should().Be(SolveStatus.Optimal);
        solution.Objective.Should().BeApproximately(minimum, 1e-5);
    }

    [Fact]
    public void A_bound_or_a_side_on_an_odd_moment_breaks_the_symmetry()
    {
        AddMomentMatrix(variables: 2, degree: 1);
        _model.Add(Moment(1) >= 2);
        _model.Add(Moment(10) + Moment(1) == 5);
        _model.Minimize(Moment(2) + Moment(20));

        _model.Solve().Objective.Should().BeApproximately(12.5, 1e-5);
    }

    // A monomial is a number whose decimal digits are its exponents.
    private static int[] Monomials(int variables, int degree) =>
        [.. Enumerable.Range(0, (int)Math.Pow(10, variables)).Where(m => $"{m}".Sum(digit => digit - '0') <= degree)];

    private Expression Moment(int monomial) =>
        _moments.TryGetValue(monomial, out var known) ? known : _moments[monomial] = _model.Variable();

    private Expression OnSphere(int monomial, double radius) =>
        Sum(new[] { 2, 20, 200, 2000, 20000 }.Select(square => Moment(monomial + square)))
        - (radius * radius * Moment(monomial));

    private int AddSphere(double radius)
    {
        AddMomentMatrix(variables: 5, degree: 3);
        var monomials = Monomials(5, 4);
        foreach (var monomial in monomials)
            _model.Add(OnSphere(monomial, radius) == 0);
        _model.Add(Moment(1000) + Moment(10000) <= 10 * radius);
        return monomials.Length;
    }

    private void AddMomentMatrix(int variables, int degree)
    {
        var basis = Monomials(variables, degree);
        _model.Add(Psd(MatrixExpression.Create(
            [.. basis.Select(a => (VectorExpression)basis.Select(b => Moment(a + b)).ToArray())])));
    }
}
