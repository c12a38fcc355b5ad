using Pennon.Examples;

namespace Pennon.Tests.Polynomials;

public sealed class PolynomialProblemTests
{
    private static readonly Polynomial X = Polynomial.Indeterminate("x"), Y = Polynomial.Indeterminate("y");

    // Himmelblau's, the camel's and the three circles' solutions are published; the rest are closed forms.
    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["origin"] = new((x, y) => [(x * x) + y.Pow(2) + 1], 1, [(0, 0)]),
        ["two wells"] = new((x, y) => [((x * x) - 1).Pow(2) + (y * y)], 0, [(1, 0), (-1, 0)]),
        ["Rosenbrock"] = new((x, y) => [(1 - x).Pow(2) + (100 * (y - (x * x)).Pow(2))], 0, [(1, 1)]),
        ["Himmelblau"] = new(
            (x, y) => [((x * x) + y - 11).Pow(2) + (x + (y * y) - 7).Pow(2)],
            0,
            [(3, 2), (-2.805118, 3.131312), (-3.779310, -3.283186), (3.584428, -1.848126)]),
        ["three circles"] = new(
            (x, y) =>
            [
                -(x - 1).Pow(2) - (x - y).Pow(2) - (y - 3).Pow(2),
                1 - (x - 1).Pow(2), 1 - (x - y).Pow(2), 1 - (y - 3).Pow(2),
            ],
            -2,
            [(1, 2), (2, 2), (2, 3)]),
        ["corner"] = new((x, y) => [x + (2 * y) - (x * y), x, y, 2 - (x * x) - (y * y)], 0, [(0, 0)]),
        ["Motzkin in a disc"] = new(
            (x, y) => [((x * y).Pow(2) * ((x * x) + (y * y) - 3)) + 1, 4 - (x * x) - (y * y)],
            0,
            [(1, 1), (1, -1), (-1, 1), (-1, -1)]),
        ["circle"] = new((x, y) => [x * y, (x * x) + (y * y) - 2], -1, [(1, -1), (-1, 1)], AreEqualities: true),
        ["binary"] = new((x, y) => [(3 * x * y) - x - y, (x * x) - x, (y * y) - y], -1, [(1, 0), (0, 1)], true),
    };

    public static TheoryData<string, double, double> CasesAndUnits
    {
        get
        {
            var data = new TheoryData<string, double, double>();
            foreach (var name in Cases.Keys)
            {
                foreach (var (unit, scale) in new[] { (1, 1), (1000, 1e4), (1e-6, 1e-3) })
                    data.Add(name, unit, scale);
            }

            return data;
        }
    }

    [Theory]
    [MemberData(nameof(CasesAndUnits))]
    public void The_minimum_and_all_its_points_are_found_in_any_units(string name, double unit, double scale)
    {
        var (state, minimum, points, areEqualities) = Cases[name];
        var parts = state(X / unit, Y / (3 * unit));
        var bound = new PolynomialProblem(scale * parts[0])
        {
            Nonnegative = areEqualities ? [] : parts[1..],
            Zero = areEqualities ? parts[1..] : [],
        }.LowerBound();
        (bound.Value / scale).Should().BeApproximately(minimum, 1e-4);
        bound.Minimizers.Should().HaveCount(points.Length);
        foreach (var (x, y) in points)
            bound.Minimizers.Should().Contain(p => double.Hypot((p["x"] / unit) - x, (p["y"] / (3 * unit)) - y) < 2e-3);
    }

    [Fact]
    public void The_camel_has_its_published_minima()
    {
        var bound = new PolynomialProblem(GlobalMinimum.Camel).LowerBound();
        bound.Value.Should().BeApproximately(-1.0316285, 1e-6);
        bound.Minimizers.Select(point => Math.Round(point["y"], 3)).Should().BeEquivalentTo([0.713, -0.713]);
    }

    // Along its valley the terms are far larger than their sum, and the moments suggest a point there.
    [Fact]
    public void Cancelling_terms_excuse_no_false_point()
    {
        var first = 19 - (14 * X) + (3 * X * X) - (14 * Y) + (6 * X * Y) + (3 * Y * Y);
        var second = 18 - (32 * X) + (12 * X * X) + (48 * Y) - (36 * X * Y) + (27 * Y * Y);
        var goldsteinPrice = (1 + ((X + Y + 1).Pow(2) * first)) * (30 + (((2 * X) - (3 * Y)).Pow(2) * second));
        var bound = new PolynomialProblem(goldsteinPrice).LowerBound(order: 4);
        bound.Value.Should().BeApproximately(3, 1e-4);
        bound.Minimizers.Should().NotContain(point => double.Hypot(point["x"], point["y"] + 1) > 1e-3);
    }

    [Fact]
    public void A_low_order_gives_a_bound_and_no_points()
    {
        var parts = Cases["three circles"].State(X, Y);
        var bound = new PolynomialProblem(parts[0]) { Nonnegative = parts[1..] }.LowerBound(order: 1);
        (Math.Round(bound.Value, 5), bound.Order, bound.Minimizers.Count).Should().Be((-3, 1, 0));
    }

    [Fact]
    public void A_circle_of_minimisers_gives_no_false_point()
    {
        var bound = new PolynomialProblem(((X * X) + (Y * Y) - 1).Pow(2)).LowerBound();
        bound.Value.Should().BeApproximately(0, 1e-6);
        bound.Minimizers.Should().BeEmpty();
    }

    [Fact]
    public void No_bound_and_no_point_are_infinities()
    {
        foreach (var objective in new[] { X.Pow(3), -X * X, GlobalMinimum.Motzkin })
            new PolynomialProblem(objective).LowerBound().Value.Should().Be(double.NegativeInfinity);
        new PolynomialProblem(X) { Nonnegative = [1 - (X * X), X - 2] }.LowerBound()
            .Value.Should().Be(double.PositiveInfinity);
        new PolynomialProblem(7).LowerBound().Value.Should().BeApproximately(7, 1e-6);
        new PolynomialProblem(GlobalMinimum.Camel).LowerBound(options: new() { MaxNewtonSteps = 2 })
            .Solution.Status.Should().Be(SolveStatus.IterationLimit);
    }

    [Fact]
    public void Mistakes_are_refused()
    {
        new PolynomialProblem(X.Pow(4)).Invoking(p => p.LowerBound(order: 1))
            .Should().Throw<ArgumentException>().WithMessage("*at least 2*");
        new PolynomialProblem(X) { Nonnegative = [X] }.Invoking(p => p.LowerBound(order: int.MaxValue))
            .Should().Throw<ArgumentException>().WithMessage("*limit*");
        new PolynomialProblem(new Model().Variable() * X).Invoking(p => p.LowerBound())
            .Should().Throw<ArgumentException>().WithMessage("*not a number*");
    }

    // The objective comes first among the polynomials.
    private sealed record Case(
        Func<Polynomial, Polynomial, Polynomial[]> State, double Minimum, (double X, double Y)[] Points,
        bool AreEqualities = false);
}
