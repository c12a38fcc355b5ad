using CsCheck;
using Pennon.Problems;
using static Pennon.Functions;

namespace Pennon.Tests.Modeling;

public class DifferentiationTests
{
    private const int Million = 1_000_000;

    private readonly Model _model = new();

    [Fact]
    public void Every_function_has_its_value_and_derivatives()
    {
        var (x, y) = (_model.Variable(), _model.Variable());
        var (u, a, b, c) = (x * y, 0.7, 0.4, 0.28);
        (Expression Formula, double Value)[] cases =
        [
            (Sqrt(u), Math.Sqrt(c)), (Exp(u), Math.Exp(c)), (Log(u), Math.Log(c)), (Sin(u), Math.Sin(c)),
            (Cos(u), Math.Cos(c)), (Tan(u), Math.Tan(c)), (Asin(u), Math.Asin(c)), (Acos(u), Math.Acos(c)),
            (Atan(u), Math.Atan(c)), (Sinh(u), Math.Sinh(c)), (Cosh(u), Math.Cosh(c)), (Tanh(u), Math.Tanh(c)),
            (Pow(u, 2.5), Math.Pow(c, 2.5)), (Pow(x, u), Math.Pow(a, c)), (Pow(x, x), Math.Pow(a, a)),
            (Pow(3, u), Math.Pow(3, c)), (x / (1 + u), a / (1 + c)), (Abs(u - 1), 1 - c), (Max(u, x * x), a * a),
            (Min(u, Square(x)), c), (Norm(u, y, 2), Math.Sqrt((c * c) + (b * b) + 4)),
            (LogSumExp(u, 2 * x, 1), Math.Log(Math.Exp(c) + Math.Exp(2 * a) + Math.E)),
            (Square(x + y + 1) - (3 * u), Math.Pow(a + b + 1, 2) - (3 * c)),
        ];
        foreach (var (formula, _) in cases)
            _model.Add(formula == 0);

        var problem = _model.ToProblem().Data;
        problem.RowsAt(a, b).Should().Equal(cases.Select(item => item.Value), (p, q) => Math.Abs(p - q) < 1e-14);
        problem.Smooth!.ShouldMatchDifferences([a, b]);
    }

    [Fact]
    public void Random_expressions_with_shared_parts_match_plain_arithmetic_and_differences() => Gen.Int.Sample(
        seed =>
        {
            var (random, model) = (new Random(seed), new Model());
            double[] point = [.. Enumerable.Range(0, 5).Select(_ => random.NextDouble() - 0.5)];
            var pool = model.Variables(5).Zip(point).Append((model.Parameter(0.3), 0.3)).ToList();
            for (var k = 0; k < 25; k++)
            {
                var ((e, a), (f, b)) = (pool[random.Next(pool.Count)], pool[random.Next(pool.Count)]);
                pool.Add(random.Next(6) switch
                {
                    0 => ((0.5 * e) + (0.5 * f), (0.5 * a) + (0.5 * b)),
                    1 => (0.3 - (0.5 * e), 0.3 - (0.5 * a)),
                    2 or 3 => (e * f, a * b),
                    4 => (Sin(e - f), Math.Sin(a - b)),
                    _ => (e / (2 + Square(f)), a / (2 + (b * b))),
                });
            }

            model.Minimize(Sum(pool.Select(item => item.Item1)));
            foreach (var (formula, _) in pool)
                model.Add(formula <= 0);
            var problem = model.ToProblem().Data;
            problem.ObjectiveAt(point).Should().BeApproximately(pool.Sum(item => item.Item2), 1e-13);
            problem.RowsAt(point).Zip(problem.RowUpper, (row, bound) => row - bound)
                .Should().Equal(pool.Select(item => item.Item2), (p, q) => Math.Abs(p - q) < 1e-14);
            problem.Smooth!.ShouldMatchDifferences(point);
        },
        seed: "0000000000000",
        iter: 100,
        threads: 1);

    [Fact]
    public void A_million_deep_expression_needs_no_stack()
    {
        // Euler's method for y' = y² from y(0) = x, whose solution at time 1 is x / (1 - x).
        var y = _model.Variable();
        for (var k = 0; k < Million / 2; k++)
            y += 2.0 / Million * Square(y);
        _model.Minimize(Exp(y));

        var evaluator = _model.ToProblem().Data.Smooth!.CreateEvaluator();
        double[] first = [0], second = [0];
        evaluator.Jacobian([0.5], first);
        evaluator.Hessian([0.5], [1], second);
        first[0].Should().BeApproximately(4 * Math.E, 1e-3);
        second[0].Should().BeApproximately(32 * Math.E, 1e-2);
        y.ToString().Length.Should().BeLessThan(200);
    }

    [Fact]
    public void A_long_sum_of_small_terms_has_a_sparse_hessian()
    {
        const int Count = 50_000;
        var x = _model.Variables(Count);
        Expression sum = 0;
        for (var i = 1; i < Count; i++)
            sum += Square(x[i] - Square(x[i - 1]));
        _model.Minimize(x[0] * (sum + 1));

        // Tridiagonal, with a full first column.
        _model.ToProblem().Data.Smooth!.HessianPattern.Count.Should().Be((3 * Count) - 3);
    }

    [Fact]
    public void Doubling_a_sum_a_hundred_times_is_not_exponential()
    {
        var x = _model.Variable();
        var (scalar, matrix) = (x, Diagonal([x]));
        for (var k = 0; k < 100; k++)
            (scalar, matrix) = (scalar + scalar, matrix + matrix);
        _model.Minimize(scalar + matrix[0, 0]);
        _model.ToProblem().Data.Cost.Should().Equal(Math.Pow(2, 101));
    }

    [Fact]
    public void Own_functions_compose_and_are_called_once_for_a_point()
    {
        var (x, function) = (_model.Variables(3), new Rosenbrock());
        var f = function.Of(x[0] * x[2], Sin(x[1]));
        _model.Add(Sqrt(f) + f <= 1);
        _model.Add(Psd(f * new Disc().Of(x[0] + x[1], Exp(x[2]))));

        var problem = _model.ToProblem().Data;
        function.ValueCalls.Should().Be(0);
        var corner = problem.BlockAt(0, 0.5, 0, 0)[0, 1];
        (corner, function.ValueCalls).Should().Be((0.5, 1));
        problem.Smooth!.ShouldMatchDifferences([0.3, 0.6, -0.8]);
    }

    [Fact]
    public void Evaluation_allocates_nothing()
    {
        var x = _model.Variables(2);
        _model.Add(LogSumExp(x) + SumSquares(x) + new Rosenbrock().Of(x) + Sum(new Disc().Of(x)) <= 1);
        var smooth = _model.ToProblem().Data.Smooth!;
        var (evaluator, results, weights) =
            (smooth.CreateEvaluator(), new double[100], Enumerable.Repeat(1.0, smooth.Count).ToArray());
        long Allocated(double[] point)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            evaluator.Values(point, results);
            evaluator.Jacobian(point, results);
            evaluator.Hessian(point, weights, results);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated([1, 2]);
        Allocated([3, 4]).Should().Be(0);
    }

    [Fact]
    public void Log_sum_exp_does_not_overflow()
    {
        _model.Minimize(LogSumExp(_model.Variables(2)));
        _model.ToProblem().Data.ObjectiveAt(1000, 1000).Should().BeApproximately(1000 + Math.Log(2), 1e-12);
    }

    [Fact]
    public void The_checker_passes_right_derivatives_and_names_wrong_ones()
    {
        new Rosenbrock().CheckDerivatives(-1.2, 1).Passed.Should().BeTrue();
        new Rosenbrock().CheckDerivatives(1, 1).Passed.Should().BeTrue();
        new Disc().CheckDerivatives(0, 0.4).Passed.Should().BeTrue();
        new Rosenbrock(gradientError: 0.1).CheckDerivatives(-1.2, 1).ToString()
            .Should().Match("Rosenbrock gives -87.9 *x[1]*-88.");
        new Rosenbrock(hessianError: 1).CheckDerivatives(-1.2, 1).ToString().Should().Contain("Hessian entry [1, 0]");
        new Disc(0.01).CheckDerivatives(0.3, 0.4).ToString().Should().Contain("entry [1, 0] in x[0]");
        new Disc(double.NaN).CheckDerivatives(0.3, 0.4).Passed.Should().BeFalse();
    }

    [Fact]
    public void Curvature_is_proven_where_it_holds_and_only_there()
    {
        var (x, y, p, n) =
            (_model.Variable(), _model.Variable(), _model.Variable(lower: 0), _model.Variable(upper: -1));
        var z = _model.Variables(150);
        Expression Chain(double coupling) =>
            SumSquares(z) + Dot(z[1..], z[..^1]) * coupling + Square(z[0] + z[1] + z[2]);
        Expression[] convex =
        [
            Sqrt(1 + (0.5 * x * x) + ((x - 2) * (x - 2))), Sqrt(1 + ((x - 2) * (x - 3))),
            Log(Exp(x) + (2 * Exp(y)) + 1),
            3 * p * Log(p / y), Abs(Exp(x)), Square(Abs(x) + Abs(y)), Square((x * x) + (x * y) + (y * y)),
            Exp(Square(x) + y), Pow(x - y, 4), 1 / p, Pow(p, 3), Pow(n, -2), Pow(x, 1.5), p * Log(p), Square(x) / p,
            Sqrt(1 + Square(x) + Square(y)), LogSumExp(x, Square(y)), Norm(x, Exp(y)), Square(Square(x) + 1), Cosh(x),
            (x * x) + (x * y) + (y * y), (x * x) + (4 * x * y) + (4 * y * y), Chain(0.99), 1 / Sqrt(p), Max(x, Exp(y)),
        ];
        Expression[] concave = [Log(x + Sqrt(y)), Pow(n, 3), 1 / n, (x * y) - (x * x) - (y * y), Pow(p, 0.3)];
        Expression[] neither =
        [
            Sqrt(1 + ((x - 2) * (x + 2))), Sqrt(0.2 + ((x - 2) * (x - 3))), Log(Exp(x) - Exp(y) + 1), x * Log(x / y),
            x * y, 1 / x, Pow(x, 3), Pow(x, -2), Sin(x), Square(Square(x) - 1), Exp(-Square(x)), Log(Square(x) + 1),
            Sqrt(Square(x) - 1), Pow(Square(x) - 1, 1.5), Square(x) / y, Norm(Square(x) - 1, y), Chain(1.01),
            y * Log(p),
            (x * x) + (4.001 * x * y) + (4 * y * y), (1e9 * x * x) - (1e-9 * y * y), Sqrt(Square(x) + y),
            Pow(Square(x) + 1, 0.25),
        ];

        foreach (var formula in convex.Concat(concave).Concat(neither))
            _model.Add(formula == 0, formula.ToString());
        var problem = _model.ToProblem().Data;
        for (var i = 0; i < problem.Rows.RowCount; i++)
        {
            var expected = i < convex.Length
                ? Curvature.Convex
                : i < convex.Length + concave.Length ? Curvature.Concave : Curvature.Unknown;
            problem.Smooth!.CurvatureOf(problem.Rows.ColumnsOf(i)[0] - problem.VariableCount)
                .Should().Be(expected, problem.RowName(i));
        }
    }
}
