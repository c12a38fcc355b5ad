using System.Diagnostics;
using System.Globalization;
using static Pennon.Functions;

namespace Pennon.Benchmarks;

/// <summary>
/// The time and the peak memory of a lasso with dense data. It uses only what version 0.1 had, so that the same file
/// can be compiled against that library.
/// </summary>
internal static class LassoBenchmark
{
    // One coefficient in so many is not zero, and the penalty is this share of the one that makes them all zero.
    private const int Sparsity = 10;
    private const double PenaltyShare = 0.05;

    public static void Run(string[] args)
    {
        int Size(int at, int usual) => args.Length > at ? int.Parse(args[at], CultureInfo.InvariantCulture) : usual;
        var (a, b) = Data(Size(0, 6000), Size(1, 900));
        var penalty = PenaltyShare * Gradient(a, b, new double[a.GetLength(1)]).Max(Math.Abs);

        using var process = Process.GetCurrentProcess();
        var (clock, before) = (Stopwatch.StartNew(), process.TotalProcessorTime);
        var model = new Model();
        var x = model.Variables(a.GetLength(1));
        model.Minimize(SumSquares((a * x) - b) + (penalty * Sum(x.Map(Abs))));
        var solution = model.Solve();
        var seconds = clock.Elapsed.TotalSeconds;
        process.Refresh();
        var (busy, peak) = ((process.TotalProcessorTime - before).TotalSeconds, process.PeakWorkingSet64 / 1e6);

        // At the optimum, the steepest slope of the squares equals the penalty.
        var slope = Gradient(a, b, [.. solution[x]]).Max(Math.Abs) / penalty;
        Console.WriteLine(FormattableString.Invariant(
            $"{solution.Status}, objective {solution.Objective:G9}, slope over penalty {slope:F6}"));
        Console.WriteLine(FormattableString.Invariant(
            $"{solution.NewtonSteps} steps, {seconds:F2} s, {busy:F2} s of processor time, peak {peak:F0} MB"));
    }

    private static (double[,] A, double[] B) Data(int rows, int columns)
    {
        var (random, a, b) = (new Random(1), new double[rows, columns], new double[rows]);
        double Next() => (2 * random.NextDouble()) - 1;
        double[] truth = [.. Enumerable.Range(0, columns).Select(j => j % Sparsity == 0 ? Next() : 0)];
        for (var i = 0; i < rows; i++)
        {
            b[i] = Next();
            for (var j = 0; j < columns; j++)
                b[i] += (a[i, j] = Next()) * truth[j];
        }

        return (a, b);
    }

    private static double[] Gradient(double[,] a, double[] b, double[] x)
    {
        var gradient = new double[x.Length];
        for (var i = 0; i < b.Length; i++)
        {
            var residual = -b[i];
            for (var j = 0; j < x.Length; j++)
                residual += a[i, j] * x[j];
            for (var j = 0; j < x.Length; j++)
                gradient[j] += 2 * residual * a[i, j];
        }

        return gradient;
    }
}
