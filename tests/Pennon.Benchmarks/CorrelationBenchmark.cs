using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using static Pennon.Functions;

namespace Pennon.Benchmarks;

/// <summary>Times writing and solving for the correlation matrix that is nearest to a random one.</summary>
internal static class CorrelationBenchmark
{
    // A symmetric matrix with a unit diagonal, and the rest uniform between -1 and 1.
    private static Matrix<double> Target(int order)
    {
        var random = new Random(1);
        var lower = CreateMatrix.Dense(order, order, (i, j) => i > j ? (2 * random.NextDouble()) - 1 : 0);
        return lower + lower.Transpose() + CreateMatrix.DenseIdentity<double>(order);
    }

    public static void Run(string[] arguments)
    {
        Console.WriteLine("| order | status | steps | seconds | peak MB | squared distance |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        foreach (var order in DenseOperands.ParseOrders(arguments.Length > 0 ? arguments[0] : "200,500"))
        {
            var (target, clock, model) = (Target(order), Stopwatch.StartNew(), new Model());
            var x = model.PsdMatrix(order);
            model.Add(x.Diagonal() == 1);
            model.Minimize(SumSquares(x - target));
            var solution = model.Solve();
            using var process = Process.GetCurrentProcess();
            Console.WriteLine(
                $"| {order} | {solution.Status} | {solution.NewtonSteps} | {clock.Elapsed.TotalSeconds:F2} "
                + $"| {process.PeakWorkingSet64 >> 20} | {solution.Objective:G8} |");
        }
    }
}
