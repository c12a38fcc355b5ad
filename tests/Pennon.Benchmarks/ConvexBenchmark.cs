using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Problems;
using static Pennon.Functions;

namespace Pennon.Benchmarks;

/// <summary>Times one convex problem in several spellings and forms, as the processor time of one thread.</summary>
internal static class ConvexBenchmark
{
    private const int Repeats = 3;

    private static readonly SolverOptions Options = new() { Threads = 1, Explain = false, MaxNewtonSteps = 300 };

    private static readonly (string Name, Func<Model> Write)[] Models =
    [
        ("logistic", () => Logistic(0)), ("logistic-l1", () => Logistic(5)), ("entropy", MaximumEntropy),
        ("utility", NetworkUtility), ("geometric", GeometricProgram), ("ellipsoids", Ellipsoids), ("chain", Chain),
        ("portfolio", () => Portfolio(Covariance(300), asNorm: false)), ("distances", Distances),
        ("spectrum", Spectrum),
    ];

    /// <summary>The time to write, compile and solve. The norm is given its Cholesky factor for nothing.</summary>
    public static void RunPortfolio(string[] args)
    {
        var covariance = Covariance(args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 800);
        var factor = covariance.Cholesky().Factor.Transpose();
        var norm = Measure(() => Portfolio(factor, asNorm: true).Solve(Options));
        var form = Measure(() => Portfolio(covariance, asNorm: false).Solve(Options));
        Console.WriteLine($"Norm          {norm.Text}{Environment.NewLine}QuadraticForm {form.Text}");
        Console.WriteLine(FormattableString.Invariant($"ratio {form.Seconds / norm.Seconds:F2}"));
    }

    /// <summary>The time to compile and solve. The conic form's includes the steps that polish its solution.</summary>
    public static void RunForms(string[] args)
    {
        foreach (var (name, write) in Models.Where(item => args is [] || args[0].Split(',').Contains(item.Name)))
        {
            var model = write();
            Solution Solve(Func<Restatement, Restatement?> choose)
            {
                var problem = model.ToProblem().Data;
                return Solver.Solve(new Problem(problem with { Restatement = choose(problem.Restatement!) }), Options);
            }

            var isSmooth = model.ToProblem().Data.Restatement!.IsSlower;
            Console.WriteLine($"{name,-12} smooth{(isSmooth ? '*' : ' ')}{Measure(() => Solve(_ => null)).Text}");
            var conic = Measure(() => Solve(form => new(() => form.Problem) { IsConic = true }));
            Console.WriteLine($"{name,-12} conic{(isSmooth ? "  " : "* ")}{conic.Text}");
        }
    }

    private static (double Seconds, string Text) Measure(Func<Solution> solve)
    {
        var (best, text) = (double.PositiveInfinity, "");
        for (var round = 0; round < Repeats; round++)
        {
            GC.Collect();
            var before = Environment.CpuUsage.TotalTime;
            var solution = solve();
            best = Math.Min(best, (Environment.CpuUsage.TotalTime - before).TotalSeconds);
            text = FormattableString.Invariant(
                $"{best,8:F3} s{solution.NewtonSteps,5} steps  {solution.Status} {solution.Objective:G9}");
        }

        return (best, text);
    }

    private static Matrix<double> Random(int rows, int columns, int seed) =>
        CreateMatrix.Random<double>(rows, columns, seed);

    // Daily returns over twice as many days as there are assets, with a market that moves them all.
    private static Matrix<double> Covariance(int assets)
    {
        var market = Random(2 * assets, 1, 2) * (0.5 + (0.2 * Random(1, assets, 3)));
        var returns = 0.01 * (Random(2 * assets, assets, 1) + market);
        var covariance = returns.TransposeThisAndMultiply(returns) / returns.RowCount;
        return 0.5 * (covariance + covariance.Transpose());
    }

    private static Model Portfolio(Matrix<double> risk, bool asNorm)
    {
        const double Volatility = 0.004;
        var model = new Model();
        var holding = model.Variables(risk.RowCount, lower: 0);
        model.Add(Sum(holding) == 1);
        model.Add(
            asNorm ? Norm(risk * holding) <= Volatility : QuadraticForm(holding, risk) <= Volatility * Volatility);
        model.Maximize(Dot(1e-3 * (1 + Random(risk.RowCount, 1, 4).Column(0)), holding));
        return model;
    }

    private static Model Logistic(double sparsity)
    {
        var (model, features) = (new Model(), Random(2000, 50, 1));
        var labels = ((features * Random(50, 1, 2)) + (3 * Random(2000, 1, 3))).Column(0).PointwiseSign();
        var weights = model.Variables(features.ColumnCount);
        model.Minimize(Sum(Hadamard(-labels, features * weights).Map(Softplus)) + (sparsity * Norm1(weights)));
        return model;
    }

    private static Model MaximumEntropy()
    {
        var (model, moments) = (new Model(), Random(20, 2000, 1));
        var p = model.Variables(moments.ColumnCount, lower: 0);
        model.Add(Sum(p) == 1);
        model.Add(moments * p == 0.1);
        model.Maximize(Entropy(p));
        return model;
    }

    private static Model NetworkUtility()
    {
        var (model, random) = (new Model(), new Random(1));
        var flows = model.Variables(2000, lower: 0);
        for (var link = 0; link < 400; link++)
            model.Add(Sum(flows.Where((_, k) => k % 400 == link || random.Next(200) == 0)) <= 1 + random.NextDouble());
        model.Maximize(Sum(flows.Map(Log)));
        return model;
    }

    private static Model GeometricProgram()
    {
        var (model, random) = (new Model(), new Random(1));
        var y = model.Variables(200);
        Expression Monomial() =>
            Sum(Enumerable.Range(0, 3).Select(_ => ((2 * random.NextDouble()) - 1) * y[random.Next(y.Count)])) - 2;
        for (var i = 0; i < 400; i++)
            model.Add(LogSumExp([.. Enumerable.Range(0, 5).Select(_ => Monomial())]) <= 0);
        model.Minimize(Dot(Random(y.Count, 1, 2).Column(0), y));
        return model;
    }

    private static Model Ellipsoids()
    {
        var model = new Model();
        var x = model.Variables(100);
        for (var i = 0; i < 30; i++)
            model.Add(SumSquares((Random(20, x.Count, i) * x) - Random(20, 1, 100 + i).Column(0)) <= 50);
        model.Minimize(Sum(x));
        return model;
    }

    private static Model Chain()
    {
        var model = new Model();
        var (x, y) = (model.Variables(1001), model.Variables(1001));
        model.Add(VectorExpression.Create([x[0], y[0], x[^1] - 500, y[^1]]) == 0);
        for (var i = 1; i < x.Count; i++)
            model.Add(Square(x[i] - x[i - 1]) + Square(y[i] - y[i - 1]) <= 1);
        model.Minimize(Sum(y));
        return model;
    }

    private static Model Spectrum()
    {
        var model = new Model();
        var x = model.Variables(100, lower: 0);
        model.Add(Psd(Identity(100) - LowRank(Random(100, x.Count, 1) / 10, x)));
        model.Maximize(Sum(x.Map(Log)));
        return model;
    }

    private static Model Distances()
    {
        var (model, sites) = (new Model(), Random(2000, 3, 1));
        var x = model.Variables(3);
        model.Minimize(Sum(sites.EnumerateRows().Select(site => Sqrt(SumSquares(x - site)))));
        return model;
    }
}
