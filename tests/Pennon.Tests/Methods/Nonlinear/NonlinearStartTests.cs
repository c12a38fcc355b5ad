using Pennon.Tests.Modeling;
using static Pennon.Functions;

namespace Pennon.Tests.Methods.Nonlinear;

public sealed class NonlinearStartTests
{
    private readonly Model _model = new();

    [Theory, Combinations]
    public void Many_shares_of_a_budget_start_within_it(NonlinearMethod method, bool smallBudget)
    {
        var (budget, first) = (smallBudget ? 1e-3 : 1, double.NaN);
        var x = _model.Variables(1000, lower: 0);
        _model.Add(Sum(x) == budget);
        _model.Maximize(Sum(x.Map(share => Log(share))));

        var solution = _model.Optimum(
            method.Options() with { Progress = step => first = double.IsNaN(first) ? step.Objective : first });

        solution.Objective.Should().BeApproximately(1000 * Math.Log(budget / 1000), 1e-2);
        first.Should().BeLessThanOrEqualTo(solution.Objective + 1e-2, "a start over the budget would score higher");
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(-1, -1, 1)]
    [InlineData(1, -1, 3)]
    [InlineData(-1, 2, 1e4)]
    public void A_start_outside_the_domain_is_moved_into_it(double a, double b, double edge)
    {
        // By symmetry x lies along (a, b), where the argument t minimises (t + edge)² / (a² + b²) - log t.
        var x = _model.Variables(2);
        var argument = (a * x[0]) + (b * x[1]) - edge;
        _model.Minimize(SumSquares(x) - Log(argument));

        var squares = (a * a) + (b * b);
        var expected = squares / (edge + Math.Sqrt((edge * edge) + (2 * squares)));
        _model.Optimum()[argument].Should().BeApproximately(expected, 1e-3 * expected);
    }

    [Fact]
    public void A_chain_of_domains_is_entered_together()
    {
        // The gaps between 30 ordered points, with the first at zero and the last at 29, are best all equal.
        var x = _model.Variables(30);
        _model.Add(x[0] == 0);
        _model.Add(x[29] == 29);
        _model.Maximize(Sum(Enumerable.Range(1, 29).Select(i => Log(x[i] - x[i - 1]))));

        _model.Optimum()[x].ShouldBeNear(Enumerable.Range(0, 30).Select(i => (double)i));
    }

    [Fact]
    public void A_function_with_no_domain_inside_the_bounds_is_named()
    {
        _model.Add(Log(_model.Variable(upper: 1) - 2) >= 0, "margin");
        _model.Solve().Status.Should().Be(SolveStatus.Infeasible, "a convex model needs no start");
        _model.Minimize(Sin(_model.Variable()));

        _model.Invoking(model => model.Solve()).Should().Throw<NotFiniteNumberException>().WithMessage("*margin*");
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-8, 1)]
    [InlineData(1e6, 1e-7)]
    [InlineData(1e-5, 1e8)]
    public void The_units_of_the_objective_and_the_rows_do_not_change_the_way(double objective, double rows)
    {
        // Problem 71 of Hock and Schittkowski, with its published solution.
        var x = _model.Variables(4, lower: 1, upper: 5);
        _model.SetStart(x, [1, 5, 5, 1]);
        _model.Add(rows * x[0] * x[1] * x[2] * x[3] >= rows * 25);
        _model.Add(rows * SumSquares(x) == rows * 40);
        _model.Minimize(objective * ((x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2]));

        var solution = _model.Optimum();

        solution[x].ShouldBeNear([1, 4.7429994, 3.8211503, 1.3794082], 1e-3);
        solution.NewtonSteps.Should().BeLessThan(25);
    }
}
