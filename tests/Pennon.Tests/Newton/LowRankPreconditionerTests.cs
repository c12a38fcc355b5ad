using MathNet.Numerics.LinearAlgebra;
using Pennon.LinearAlgebra;
using Pennon.Newton;
using Pennon.Problems;

namespace Pennon.Tests.Newton;

public sealed class LowRankPreconditionerTests
{
    [Theory]
    [InlineData(1, 1e3)]
    [InlineData(2, 1e3)]
    [InlineData(2, 1e6)]
    public void Huge_eigenvalues_of_a_low_rank_cost_few_iterations(int rank, double size)
    {
        const int Order = 50, Variables = 400;
        using var workers = new Workers();
        var random = new RandomProblems(rank);
        var block = random.Block(Order, Enumerable.Range(0, Variables), TermKind.FewEntries);
        var form = new StandardForm(new ProblemData(new double[Variables]) { Blocks = [block] }, new(), workers);
        var leading = CreateMatrix.Dense(Order, rank, random.Vector(Order * rank));
        var scaling = (size * leading * leading.Transpose()) + CreateMatrix.DenseIdentity<double>(Order);
        var weights = new NewtonWeights(form.Cone, scaling.ToColumnMajorArray(), (3 * scaling).ToColumnMajorArray());
        var solver = new MatrixFreeSolver(form.Map, new RowTerms(form.Map, sparse: false), 0, null);
        var rightSide = random.Vector(Variables);

        // The first solve has only the diagonal, and shows that more is needed.
        int Iterations()
        {
            solver.TryFactor(weights, convex: true).Should().BeTrue();
            solver.Solve([.. rightSide], 1e-4 * Vectors.Norm(rightSide));
            return solver.Iterations;
        }

        var (plain, split) = (Iterations(), Iterations());

        split.Should().BeLessThan(Math.Min(60, plain / 4));
    }
}
