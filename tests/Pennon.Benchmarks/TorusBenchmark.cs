using System.Diagnostics;
using System.Globalization;

namespace Pennon.Benchmarks;

/// <summary>
/// The max-cut relaxation of square toroidal grids with random weights of 1 and -1, read from an SDPA file. Each size
/// runs in a process of its own, so that its peak memory is its own.
/// </summary>
internal static class TorusBenchmark
{
    public static void Run(string[] args)
    {
        var sizes = DenseOperands.ParseOrders(args.Length > 0 ? args[0] : "10000,20000,50000,100000").ToArray();
        var tolerance = args.Length > 1 ? args[1] : "1e-4";
        if (sizes is [var nodes])
        {
            Measure((int)Math.Round(Math.Sqrt(nodes)), double.Parse(tolerance, CultureInfo.InvariantCulture));
            return;
        }

        var program = Path.ChangeExtension(typeof(TorusBenchmark).Assembly.Location, null);
        foreach (var size in sizes)
        {
            using var child = Process.Start(program, ["torus", $"{size}", tolerance]);
            child.WaitForExit();
        }
    }

    private static void Measure(int side, double tolerance)
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            var path = Path.Combine(folder.FullName, "torus.dat-s");
            File.WriteAllLines(path, Lines(side));
            var clock = Stopwatch.StartNew();
            var solution = Solver.Solve(ProblemFile.Read(path), new SolverOptions { Tolerance = tolerance });
            using var process = Process.GetCurrentProcess();
            Console.WriteLine(
                $"{side * side,8} nodes: {Vocabulary.NameOf(solution.Status)} by {Vocabulary.NameOf(solution.Method)}, "
                + $"bound {solution.Objective:G8}, {solution.NewtonSteps} steps, {clock.Elapsed.TotalSeconds:F1} s, "
                + $"{process.PeakWorkingSet64 >> 20} MB");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    // F_0 is a quarter of the Laplacian, and F_i has a single 1 on the diagonal.
    private static IEnumerable<string> Lines(int side)
    {
        var (order, random) = (side * side, new Random(1));
        var degrees = new double[order];
        yield return $"{order}\n1\n{order}\n{string.Join(' ', Enumerable.Repeat('1', order))}";
        for (var i = 0; i < order; i++)
        {
            foreach (var j in (int[])[(i + side) % order, i - (i % side) + ((i + 1) % side)])
            {
                var weight = random.Next(2) == 0 ? 0.25 : -0.25;
                (degrees[i], degrees[j]) = (degrees[i] + weight, degrees[j] + weight);
                yield return FormattableString.Invariant($"0 1 {Math.Min(i, j) + 1} {Math.Max(i, j) + 1} {-weight}");
            }
        }

        for (var i = 1; i <= order; i++)
            yield return FormattableString.Invariant($"0 1 {i} {i} {degrees[i - 1]}\n{i} 1 {i} {i} 1");
    }
}
