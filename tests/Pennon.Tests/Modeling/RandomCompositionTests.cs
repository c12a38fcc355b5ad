using Pennon.Modeling;
using static Pennon.Functions;

namespace Pennon.Tests.Modeling;

/// <summary>Whatever the rules prove of a random formula must agree with its plain values.</summary>
public sealed class RandomCompositionTests
{
    private static readonly (double Low, double High)[] Box = [(-2, 2), (0.2, 3), (-3, -0.2)];

    private static readonly Func<Expression, Expression, Expression>[] Steps =
    [
        (a, b) => a + b, (a, b) => a - (0.5 * b), (a, _) => 1 - a, (a, _) => a + 0.5, (a, b) => a * b, (a, b) => a / b,
        (a, _) => Square(a), (a, _) => Sqrt(a), (a, _) => Pow(a, 3), (a, _) => Pow(a, 1.5), (a, _) => Pow(a, -2),
        (a, _) => 1 / a, (a, _) => Exp(0.3 * a), (a, _) => Log(a), (a, _) => Abs(a), (a, _) => Cosh(0.3 * a),
        (a, b) => Max(a, b), (a, b) => Min(a, b), (a, b) => Norm(a, b), (a, b) => LogSumExp(a, b), (a, _) => Huber(a),
        (a, b) => Norm1(a, b), (a, b) => PNorm([a, b], 3), (a, _) => PositivePart(a), (a, _) => Softplus(a),
        (a, _) => Entropy(a), RelativeEntropy, QuadraticOverLinear, (a, b) => GeometricMean(a, b, 2),
        (a, b) => SumLargest([a, b, 1], 2), (a, b) => MinEigenvalue([[a, 1], [1, b]]), (a, _) => a * Log(a),
        (a, b) => Sqrt(Square(a) + Pow(b, 4)), (a, b) => Square(a) + (a * b) + Square(b), (a, b) => Square(a) / b,
    ];

    [Fact]
    public void A_proof_is_sound_and_its_solution_is_the_least_value()
    {
        var (random, proven) = (new Random(1), 0);
        for (var trial = 0; trial < 1500; trial++)
        {
            var model = new Model();
            VectorExpression x = [.. Box.Select(side => model.Variable(side.Low, side.High))];
            Expression Draw(int depth) => depth == 0 || random.Next(5) == 0
                ? x[random.Next(3)]
                : Steps[random.Next(Steps.Length)](Draw(depth - 1), Draw(depth - 1));
            var formula = ((2 * random.Next(2)) - 1) * Draw(3);
            var rules = new CurvatureRules(
                new(x[0].Owner!, x[0].Owner!.Lower, x[0].Owner!.Upper), new([], []), long.MaxValue);
            double[] Point() => [.. Box.Select(side => side.Low + ((side.High - side.Low) * random.NextDouble()))];
            double At(double[] point) => new ExpressionEvaluator(point, []).ValueOf(formula);
            var points = Enumerable.Range(0, 30).Select(_ => Point()).Where(p => Math.Abs(At(p)) < 1e3).ToArray();
            if (!rules.Of(formula).IsConvex || points.Length == 0)
                continue;

            proven++;
            foreach (var (p, q) in points.Zip(points[1..]))
                (2 * At([.. p.Zip(q, (a, b) => (a + b) / 2)])).Should().BeLessThan(At(p) + At(q) + 1e-9, $"{formula}");
            model.Minimize(formula);
            var least = model.Solve(new() { Threads = 1 });
            (least.Status, least.IsLocal).Should().Be((SolveStatus.Optimal, false), $"{formula}");
            least.Objective.Should().BeLessThan(points.Min(At) + 1e-6, $"{formula}");

            model.Add(x == points[0]);
            var problem = model.ToProblem().Data;
            var conic = problem.Restatement is { } restatement ? restatement.Problem! : problem;
            conic.Smooth.Should().BeNull();
            Solver.Solve(new Problem(conic), new() { Threads = 1 }).Objective
                .Should().BeApproximately(At(points[0]), 1e-4 * (1 + Math.Abs(At(points[0]))), $"{formula}");
        }

        proven.Should().BeGreaterThan(300);
    }
}
