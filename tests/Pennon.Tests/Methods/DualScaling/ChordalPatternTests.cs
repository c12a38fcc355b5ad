using MathNet.Numerics.LinearAlgebra;
using Pennon.LinearAlgebra;
using Pennon.Newton;
using Pennon.Problems;

namespace Pennon.Tests.Methods.DualScaling;

public sealed class ChordalPatternTests
{
    // Math.NET's dense products are the reference. The first term fills the pattern, and the others have few entries.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_Newton_matrix_and_the_weight_are_those_of_the_dense_inverse(int threads)
    {
        const int Side = 16, Order = Side * Side, Terms = 5;
        var (random, builder) = (new Random(1), new MatrixBlockBuilder(Order));
        for (var i = 0; i < Order; i++)
        {
            builder.Add(MatrixBlockBuilder.ConstantTerm, i, i, 9);
            foreach (var j in new[] { i, (i + 1) % Order, (i + Side) % Order })
            {
                builder.Add(0, i, j, random.NextDouble());
                builder.Add(i % 31 == 0 ? 1 + (i % 4) : 0, i, j, random.NextDouble() - 1);
            }
        }

        using var workers = new Workers(threads);
        var (block, x) = (builder.Build(), Vectors.Filled(Terms, 1));
        var form = new StandardForm(
            new ProblemData(x) { Blocks = [block] }, new AnalysisCache(), workers, keepOrder: true, [true]);
        var (slack, inverse, product) = (form.Cone.NewSlack(), form.Cone.NewMultiplier(), form.Cone.NewMultiplier());
        var weights = new NewtonWeights(form.Cone, inverse, inverse);
        form.Evaluate(x, slack);
        weights.OnPattern[0]!.Update(workers, slack, 0.5, inverse);

        var schur = new PatternSchur(block, form.Cone.Blocks[0]).Compute(workers, weights.OnPattern[0]!);
        form.Map.Apply(x, slack);
        weights.AddConeProduct(1, slack, product);

        Matrix<double> At(double[] point, double constant) => block.ValueAt(point, constant).ToMatrix();
        var z = 0.5 * At(x, 1).Inverse();
        var terms = Enumerable.Range(0, Terms)
            .Select(t => At([.. x.Select((_, s) => s == t ? 1.0 : 0)], 0) * z).ToArray();
        for (var s = 0; s < Terms; s++)
        {
            for (var t = 0; t <= s; t++)
            {
                var trace = terms[s].PointwiseMultiply(terms[t].Transpose()).RowSums().Sum();
                schur[s, t].Should().BeApproximately(trace, 1e-13);
            }
        }

        var (expected, held) = (z * At(x, 0) * z, form.ToPoint(x, product).Blocks[0]);
        expected.EnumerateIndexed().Where(entry => !double.IsNaN(held[entry.Item1, entry.Item2]))
            .Select(entry => Math.Abs(held[entry.Item1, entry.Item2] - entry.Item3))
            .Should().HaveCountGreaterThan(5 * Order).And.OnlyContain(error => error < 1e-15);
    }

    // Maximise t with L + I - t I - sum x_k (E_kk - E_k+1,k+1) semidefinite,
    // for a torus's Laplacian L. The constant vector shows that t = 1.
    [Fact]
    public void Few_variables_in_a_large_block_need_no_dense_matrix()
    {
        const int Side = 40, Order = Side * Side;
        var builder = new MatrixBlockBuilder(Order);
        for (var i = 0; i < Order; i++)
        {
            builder.Add(MatrixBlockBuilder.ConstantTerm, i, i, 5);
            builder.Add(MatrixBlockBuilder.ConstantTerm, i, (i + 1) % Order, -1);
            builder.Add(MatrixBlockBuilder.ConstantTerm, i, (i + Side) % Order, -1);
            builder.Add(0, i, i, -1);
            if (i < 20)
                builder.Add(1 + (i / 2), 70 * i, 70 * i, i % 2 == 0 ? 1 : -1);
        }

        var problem = new Problem(new ProblemData([-1, .. new double[10]]) { Blocks = [builder.Build()] });

        var solution = Solver.Solve(problem, SolveMethod.Auto.Options());
        var conflict = Solver.Solve(
            new Problem(problem.Data with { Lower = [1.1, .. problem.Data.Lower[1..]] }),
            new SolverOptions { Threads = 1, Explain = false });

        solution.ShouldHave(SolveStatus.Optimal);
        solution.Objective.Should().BeApproximately(-1, 1e-6);
        solution.Point.Data.Blocks[0].Should().BeOfType<PartialMatrix>();
        solution.Point.MatrixMultiplier(0)[3, 900].Should().BeApproximately(1.0 / Order, 1e-6);
        Solver.Plan(problem).MemoryBytes.Should().BeLessThan(8.0 * Order * Order);
        conflict.ShouldHave(SolveStatus.Infeasible);
    }
}
