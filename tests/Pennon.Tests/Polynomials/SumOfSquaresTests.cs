using Pennon.Examples;
using Pennon.Modeling;
using static Pennon.Functions;

namespace Pennon.Tests.Polynomials;

public sealed class SumOfSquaresTests
{
    private static readonly Polynomial X = Polynomial.Indeterminate("x"), Y = Polynomial.Indeterminate("y");

    [Fact]
    public void Polynomials_multiply_out_and_print()
    {
        ((X - (2 * Y)).Pow(2) - 1).ToString().Should().Be("-1 + x^2 - 4 x y + 4 y^2");
        ((X + Y) * (X - Y) / 2).Derivative(Y).ToString().Should().Be("-y");
        (X - Polynomial.Indeterminate("x")).ToString().Should().Be("0");
        string.Join(", ", Polynomial.Monomials([Y, X], 2)).Should().Be("1, x, y, x^2, x y, y^2");
        (X.Pow(3) * Y).At(new Dictionary<string, double> { ["x"] = -2, ["y"] = 5 }).Should().Be(-40);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(100, 1e-6)]
    [InlineData(0.01, 1e5)]
    public void Motzkin_times_a_square_sum_is_certified_in_any_units(double unit, double scale)
    {
        var (x, y) = (X / unit, Y * unit);
        var p = scale * ((x * x) + (y * y) + 1) * (((x * y).Pow(2) * ((x * x) + (y * y) - 3)) + 1);
        var model = new Model();
        var constraint = model.Add(SumOfSquares(p));
        var squares = model.Solve().EnsureOptimal().Squares(constraint);
        var point = new Dictionary<string, double> { ["x"] = unit, ["y"] = 1 / unit };
        squares.Aggregate(p, (rest, root) => rest - (root * root)).Terms
            .Sum(term => Math.Abs(term.Coefficient) * term.Monomial.At(point)).Should().BeLessThan(1e-5 * scale);
    }

    // The moments are a functional that is negative on the polynomial, and on no square from its Newton polytope.
    [Fact]
    public void Motzkin_alone_is_refused_with_a_certificate()
    {
        var model = new Model();
        var constraint = model.Add(SumOfSquares(GlobalMinimum.Motzkin), "Motzkin");
        var solution = model.Solve();
        solution.Status.Should().Be(SolveStatus.Infeasible);
        var moments = solution.Dual(constraint);
        double Mean(Polynomial p) =>
            p.Terms.Sum(term => term.Coefficient * solution[moments.Coefficient(term.Monomial)]);
        Mean(GlobalMinimum.Motzkin).Should().BeApproximately(-1, 1e-9);
        Polynomial[] basis = [1, X * Y, X * X * Y, X * Y * Y];
        MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(4, 4, (i, j) => Mean(basis[i] * basis[j])).Evd()
            .EigenValues.Min(value => value.Real).Should().BeGreaterThan(-1e-12);
        solution.Invoking(s => s.Squares(constraint))
            .Should().Throw<InvalidOperationException>().WithMessage("*Motzkin*");
    }

    [Fact]
    public void The_basis_is_half_the_Newton_polytope_split_by_signs()
    {
        static string Basis(Polynomial p) => string.Join(", ", MonomialBasis.For(p.Coefficients.Keys));
        Basis(GlobalMinimum.Motzkin).Should().Be("1, x y, x^2 y, x y^2");
        Basis(1 + X.Pow(6) + (Y * Y)).Should().Be("1, x, y, x^2, x^3");
        Basis(X.Pow(4) + Y.Pow(4)).Should().Be("x^2, x y, y^2");
        new SumOfSquaresConstraint(1 + X.Pow(4) + Y.Pow(4)).Gram.Orders.Should().Equal(3, 1, 1, 1);
        new SumOfSquaresConstraint(1 + (X * Y) + X.Pow(4) + Y.Pow(4)).Gram.Orders.Should().Equal(4, 2);
        new SumOfSquaresConstraint(1 + X + Y + X.Pow(4) + Y.Pow(4)).Gram.Orders.Should().Equal(6);
    }

    [Fact]
    public void No_reduction_loses_a_sum_of_random_sparse_squares()
    {
        var random = new Random(3);
        var monomials = Polynomial.Monomials([X, Y, Polynomial.Indeterminate("z")], 3);
        for (var trial = 0; trial < 20; trial++)
        {
            Polynomial Root() => Enumerable.Range(0, 3).Aggregate(
                (Polynomial)0, (sum, _) => sum + (random.Next(-3, 4) * monomials[random.Next(monomials.Count)]));
            Polynomial[] roots = [Root(), Root(), Root()];
            var p = roots.Aggregate((Polynomial)0, (sum, root) => sum + (root * root));
            MonomialBasis.For(p.Coefficients.Keys).Should().Contain(roots.SelectMany(root => root.Coefficients.Keys));
            var model = new Model();
            model.Add(SumOfSquares(p));
            model.Solve().Status.Should().Be(SolveStatus.Optimal, $"{p} is a sum of squares");
        }
    }

    [Fact]
    public void Degenerate_polynomials_get_the_right_answer()
    {
        static SolveStatus StatusOf(Polynomial p)
        {
            var model = new Model();
            model.Add(SumOfSquares(p));
            return model.Solve().Status;
        }

        new Polynomial[] { 0, 2, X * X }.Select(StatusOf).Should().AllBeEquivalentTo(SolveStatus.Optimal);
        new[] { -1, X, X.Pow(3) + 1, X * Y, (X * X) + Y }.Select(StatusOf)
            .Should().AllBeEquivalentTo(SolveStatus.Infeasible);
    }

    // x⁴ - a x² is least where x² = a / 2.
    [Fact]
    public void Coefficients_follow_variables_and_parameters()
    {
        var model = new Model();
        var (bound, a) = (model.Variable(), model.Parameter(2));
        var constraint = model.Add(SumOfSquares(X.Pow(4) - (a * X * X) - bound));
        model.Maximize(bound);
        model.Solve().Value(bound).Should().BeApproximately(-1, 1e-6);
        model.SetValue(a, 6);
        model.Remove(constraint);
        model.Add(constraint);
        var solution = model.Solve();
        solution.Value(bound).Should().BeApproximately(-9, 1e-5);
        solution[solution.Dual(constraint).Coefficient(X * X)].Should().BeApproximately(3, 1e-3);
        model.ToString().Should().Contain("SumOfSquares(");
    }

    // Along dx/dt = -x + y, dy/dt = -x - y³, the function x² + y² falls by 2 x² + 2 y⁴.
    [Fact]
    public void A_Lyapunov_function_is_found()
    {
        var model = new Model();
        var v = model.Polynomial([X * X, X * Y, Y * Y], "v");
        model.Add(SumOfSquares(v - (X * X) - (Y * Y)));
        model.Add(SumOfSquares(-(v.Derivative(X) * (Y - X)) + (v.Derivative(Y) * (X + Y.Pow(3)))));
        model.Minimize(v.Coefficient(X * X) + v.Coefficient(Y * Y));
        (model.Solve().Value(v) - (X * X) - (Y * Y)).Terms.Should().OnlyContain(t => Math.Abs(t.Coefficient) < 1e-3);
    }

    [Fact]
    public void Mistakes_and_sizes_past_the_limits_are_refused()
    {
        var model = new Model();
        var (a, b) = (model.Variable(name: "a"), model.Variable(name: "b"));
        Polynomial[] many = [.. Enumerable.Range(0, 200).Select(k => Polynomial.Indeterminate($"x{k}"))];
        static Polynomial Total(IEnumerable<Polynomial> terms) => terms.Aggregate((sum, term) => sum + term);
        void Refused(Func<object> act, string message) => act.Should().Throw<ArgumentException>().WithMessage(message);

        Refused(() => a * X * (b * Y), "*a and b is not affine*");
        Refused(() => X + Exp(a), "*not affine*Indeterminate*");
        Refused(() => X * double.PositiveInfinity, "*nfinit*");
        Refused(() => X / 0, "*zero*");
        Refused(() => X.Derivative(X * Y), "x y is not an indeterminate*");
        Refused(() => X.Coefficient(2 * X), "2 x is not a monomial*");
        Refused(() => X.At(new Dictionary<string, double>()), "*no value for x*");
        Refused(() => new Model().Add(SumOfSquares(a * X)), "*another model*");
        Refused(() => X.Pow(int.MaxValue), "*200 degrees*");
        Refused(() => Total(many).Pow(3), "*2,000,000 products*");
        Refused(() => SumOfSquares(1 + Total(many.Select(x => x.Pow(20)))), "*10,000 monomials*");
        Refused(() => SumOfSquares(Total(many[..60].Select(x => x.Pow(4) + x + 1))), "*250,000 entries*");
        Refused(() => SumOfSquares(Total(many[..30].Select(x => x.Pow(4) + x + 1))), "*20,000 coefficients*");
        (a * X).Invoking(p => p.Terms).Should().Throw<InvalidOperationException>().WithMessage("*Value*");
    }
}
