using MathNet.Numerics.LinearAlgebra;
using static Pennon.Functions;

namespace Pennon.Examples;

/// <summary>
/// Splits a graph so as to cut many edges. Giving each vertex a unit vector instead of a sign makes this an SDP in the
/// vectors' inner products. A random hyperplane then cuts, on average, at least 0.878 of its value.
/// </summary>
internal static class MaxCut
{
    public static (double Bound, bool[] Side) Solve(Graph graph, SolverOptions? options = null)
    {
        var model = new Model();
        var x = model.PsdMatrix(graph.Order);
        model.Add(x.Diagonal() == 1);
        model.Maximize(Sum(graph.Edges.Select(edge => (1 - x[edge.From, edge.To]) / 2)));

        var solution = model.Solve(options).EnsureOptimal();
        var sides = Projections(solution.Factor(x)).Select(heights => heights.Select(height => height > 0).ToArray());
        return (solution.Objective, sides.MaxBy(graph.Cut)!);
    }

    /// <summary>The rows of a matrix, projected on each of a hundred random lines.</summary>
    public static IEnumerable<Vector<double>> Projections(Matrix<double> vectors) =>
        new Random(1).NormalMatrix(vectors.ColumnCount, 100).EnumerateColumns().Select(line => vectors * line);

    public static void Run(TextWriter output)
    {
        Report(Graph.Random(seed: 1, order: 60, density: 0.1), new SolverOptions());

        // This matrix would take 80 GB. The solver finds the vectors themselves, and rounding needs few digits.
        Report(Graph.TriangulatedTorus(seed: 1, rows: 250, columns: 400), new SolverOptions { Tolerance = 1e-3 });

        void Report(Graph graph, SolverOptions options)
        {
            var (bound, side) = Solve(graph, options);
            output.WriteLine($"On {graph.Order} vertices the cut has {graph.Cut(side)} of {graph.Edges.Count} edges; "
                + $"the relaxation bounds it by {bound:G5}.");
        }
    }
}
