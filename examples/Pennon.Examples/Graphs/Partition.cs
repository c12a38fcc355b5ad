using MathNet.Numerics.LinearAlgebra;
using static Pennon.Functions;

namespace Pennon.Examples;

/// <summary>
/// Halves a graph of even order so as to cut few edges. The relaxation is that of <see cref="MaxCut"/>, with vectors
/// that add up to zero. So every feasible matrix is singular, which makes this a hard case for a solver.
/// </summary>
internal static class Partition
{
    public static (double Bound, bool[] Side) Solve(Graph graph, SolverOptions? options = null)
    {
        var model = new Model();
        var x = model.PsdMatrix(graph.Order);
        model.Add(x.Diagonal() == 1);
        model.Add(Sum(x) == 0);
        model.Minimize(Sum(graph.Edges.Select(edge => (1 - x[edge.From, edge.To]) / 2)));

        var solution = model.Solve(options).EnsureOptimal();
        return (solution.Objective, MaxCut.Projections(solution.Factor(x)).Select(UpperHalf).MinBy(graph.Cut)!);
    }

    public static void Run(TextWriter output)
    {
        var graph = Graph.Random(seed: 1, order: 40, density: 0.15);
        var (bound, side) = Solve(graph);
        output.WriteLine($"{graph.Cut(side)} of {graph.Edges.Count} edges join the halves; at least {bound:F3} must.");
    }

    private static bool[] UpperHalf(Vector<double> heights)
    {
        var side = new bool[heights.Count];
        foreach (var vertex in Enumerable.Range(0, side.Length).OrderBy(heights.At).Skip(side.Length / 2))
            side[vertex] = true;
        return side;
    }
}
