using Pennon.LinearAlgebra;
using Pennon.Problems;
using Pennon.Tests.Methods;

namespace Pennon.Tests.Presolve;

public sealed class ChordalTests
{
    private const string Cliques = "the cliques of a sparse matrix block";

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 30)]
    [InlineData(3, 500)]
    [InlineData(4, 1e9)]
    public void Cliques_cover_the_graph_and_each_separator_lies_in_a_later_one(int seed, double overhead)
    {
        const int Order = 60;
        var (random, edges) = (new Random(seed), new SparseBuilder());
        for (var e = 0; e < 80; e++)
            edges.AddLower(random.Next(Order), random.Next(Order), 0);
        var pattern = edges.Build(Order, Order);
        var graph = Graph.Of(pattern);
        using var workers = new Workers();
        var forest = new CliqueForest(FillOrdering.Choose(workers, graph, 0));

        var cost = forest.Merge((size, _) => overhead + Math.Pow(size, 3));
        var cliques = forest.ToCliques(graph);

        cost.Should().Be(cliques.Sum(clique => overhead + Math.Pow(clique.Vertices.Length, 3)));
        cliques.SelectMany(clique => clique.Vertices[..clique.OwnCount]).Order()
            .Should().Equal(Enumerable.Range(0, Order));
        for (var i = 0; i < Order; i++)
        {
            foreach (var j in pattern.ColumnsOf(i).ToArray())
                cliques.Should().Contain(clique => clique.Vertices.Contains(i) && clique.Vertices.Contains(j));
        }

        foreach (var (k, (vertices, own)) in cliques.Index().SkipLast(1))
            cliques.Skip(k + 1).Should().Contain(later => !vertices.Skip(own).Except(later.Vertices).Any());
    }

    // Maximise the sum of x with I - sum x_i (E_i,i+1 + E_i+1,i) / 2 semidefinite on a ring: x = 1, and Y is all ones.
    [Theory]
    [InlineData(SolveMethod.Auto)]
    [InlineData(SolveMethod.HomogeneousSelfDual)]
    [InlineData(SolveMethod.PenaltyBarrier)]
    public void A_sparse_inequality_is_split_and_its_multiplier_completed(SolveMethod method)
    {
        const int Order = 900;
        var problem = Ring(Order);

        var solution = Solver.Solve(problem, method.Options());

        Solver.Plan(problem).Findings.Should().Contain(Cliques);
        solution.ShouldHave(SolveStatus.Optimal);
        solution.Objective.Should().BeApproximately(-Order, 1e-6 * Order);
        solution.Point.Data.Blocks[0].Should().BeOfType<PartialMatrix>();
        (solution.Point.MatrixMultiplier(0) - 1).Enumerate().Max(Math.Abs).Should().BeLessThan(0.02);
    }

    [Fact]
    public void A_split_inequality_still_has_certificates()
    {
        var ring = Ring(900).Data;
        var pushed = ring with { Lower = Vectors.Filled(900, 1.01) };
        var open = new ProblemData([0.5 * 900, .. ring.Cost]) { Blocks = [ring.Blocks[0].Relaxed(1, 0, 1)] };
        var options = new SolverOptions { Threads = 1, Explain = false };

        Solver.Solve(new Problem(pushed), options).ShouldHave(SolveStatus.Infeasible);
        Solver.Solve(new Problem(open), options).ShouldHave(SolveStatus.Unbounded);
    }

    [Fact]
    public void Cliques_are_not_used_where_they_would_cost_more()
    {
        var grid = new MatrixBlockBuilder(900);
        for (var i = 0; i < 900; i++)
        {
            grid.Add(MatrixBlockBuilder.ConstantTerm, i, i, 1);
            grid.Add(i, i, (i + 1) % 900, 1);
            grid.Add(i, i, (i + 30) % 900, 1);
        }

        Solver.Plan(new Problem(new ProblemData(Vectors.Filled(900, 1)) { Blocks = [grid.Build()] }))
            .Findings.Should().NotContain(Cliques);
        Solver.Plan(Ring(100)).Findings.Should().NotContain(Cliques);
    }

    // A grid's feasible set is thin, so its first steps are short though the start is large enough.
    [PublicProblemTheory]
    [InlineData("case118_ieee", 97143.754)]
    [InlineData("case793_goc", 258343.608)]
    public void A_power_grid_is_solved_on_its_cliques_without_a_restart(string grid, double optimum)
    {
        var problem = ProblemFile.Read(PublicProblems.PathOf($"sparse/opfsdp_{grid}.cbf.gz"));

        var solution = Solver.Solve(problem, new SolverOptions { Threads = 1, MaxNewtonSteps = 90 });

        solution.ShouldHave(SolveStatus.Optimal);
        solution.Objective.Should().BeApproximately(optimum, 1e-6 * optimum);
    }

    private static Problem Ring(int order)
    {
        var block = new MatrixBlockBuilder(order);
        for (var i = 0; i < order; i++)
        {
            block.Add(MatrixBlockBuilder.ConstantTerm, i, i, 1);
            block.Add(i, i, (i + 1) % order, -0.5);
        }

        return new Problem(new ProblemData(Vectors.Filled(order, -1)) { Blocks = [block.Build()] });
    }
}
