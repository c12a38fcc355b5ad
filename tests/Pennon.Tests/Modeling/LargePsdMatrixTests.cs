using Pennon.Tests.Methods;
using static Pennon.Functions;

namespace Pennon.Tests.Modeling;

public sealed class LargePsdMatrixTests
{
    private const int Order = 1000;

    private static readonly SolverOptions Options = new() { Threads = 1 };

    [Fact]
    public void A_model_compiles_in_memory_that_follows_its_data()
    {
        const int Large = 100_000;
        var before = GC.GetAllocatedBytesForCurrentThread();
        var model = new Model();
        var x = model.PsdMatrix(Large, "X");
        model.Add(x.Diagonal() == 1);
        model.Maximize(Dot(Ring(Large), x) + Trace(x * Ring(Large)) + Trace(x.Transpose()) + Sum(x[..2, 5..7]));

        var problem = model.ToProblem();

        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(5000L * Large);
        problem.VariableCount.Should().Be((2 * Large) + 4, "an int cannot count the triangle");
        problem.VariableName(1).Should().Be("X[1,1]");
        FluentActions.Invoking(() => Sum(x)).Should().Throw<InsufficientMemoryException>().WithMessage("*entry of X*");
    }

    // With ones beside the diagonal of a ring, the least trace is that of the matrix of ones.
    [Fact]
    public void Every_entry_is_listed_where_the_matrix_was_made_and_can_be_read()
    {
        var model = new Model();
        var first = model.Variable(lower: 3, name: "first");
        var x = model.PsdMatrix(Order, "X");
        var last = model.Variable(lower: 5);
        var level = model.Parameter(1);
        var edges = model.Add(Enumerable.Range(0, Order).Select(i => x[i, (i + 1) % Order] == level));
        model.Minimize(Trace(x) + first + Abs(last));

        var (problem, solution) = (model.ToProblem(), model.Solve(Options));

        const int Last = 1 + (Order * (Order + 1) / 2);
        solution.Objective.Should().BeApproximately(Order + 8, 1e-3);
        new[] { 0, 4, 5, Last }.Select(problem.VariableName)
            .Should().Equal("first", "X[2,0]", "X[2,1]", $"x{Last + 1}");
        new[] { 0, 4, Last }.Select(j => solution.Point.X[j]).ShouldBeNear([3, 1, 5], 1e-2);
        solution.Value(x[700, 3]).Should().BeApproximately(solution.Value(x)[3, 700], 1e-9)
            .And.BeApproximately(1, 0.02);
        edges.Average(solution.Dual).Should().BeApproximately(1, 1e-5);
        (solution.Dual(x)[4, 4], solution.Dual(x[700, 3])).Should().Be((1, 0));

        model.SetValue(level, 2);
        model.Solve(Options).Objective.Should().BeApproximately((2 * Order) + 8, 1e-3);
        model.SetValue(level, 2.1);
        model.Solve(Options).Objective.Should().BeApproximately((2.1 * Order) + 8, 1e-3);
    }

    // A diagonal d and a neighbour e >= 0 with d >= e: (d - 1)^2 + (e - 3)^2 is least at d = e = 2.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Quadratic_and_nonlinear_functions_of_the_entries_are_solved_on_the_cliques(bool isNonlinear)
    {
        var model = new Model();
        var x = model.PsdMatrix(Order);
        VectorExpression beside = [.. Enumerable.Range(0, Order).Select(i => x[i, (i + 1) % Order])];
        var t = model.Variable(start: 1);
        model.Minimize(SumSquares(x.Diagonal() - 1) + SumSquares(beside - 3) + (isNonlinear ? -Cos(t) : t * t));

        var solution = model.Solve(Options);

        solution.ShouldHave(SolveStatus.Optimal);
        solution.Objective.Should().BeApproximately((2 * Order) - (isNonlinear ? 1 : 0), 1e-3);
        solution.Value(x[1, 0]).Should().BeApproximately(2, 1e-3);
        solution.Dual(x)[0, 1].Should().BeApproximately(-1, 1e-3);
    }

    [Fact]
    public void A_conflict_and_a_runaway_are_named()
    {
        var model = new Model();
        var x = model.PsdMatrix(Order, "X");
        var t = model.Variable(upper: -1, name: "t");
        model.Maximize(x[7, 7]);
        var runaway = model.Solve(Options).Explanation!.Culprits.Single(culprit => culprit.Name == "X[7,7]");
        var link = model.Add(x[3, 3] == t);

        var conflict = model.Solve(Options).Explanation!.Culprits;

        (runaway.Index, ReferenceEquals(runaway.Variable, x[7, 7])).Should().Be((35, true));
        conflict.Select(culprit => culprit.Name).Should().BeEquivalentTo(link.ToString(), "X", "t");
        conflict[^1].Variable.Should().BeSameAs(t);
    }

    [Fact]
    public void A_matrix_that_is_used_whole_keeps_its_order_in_the_list()
    {
        var model = new Model();
        var x = model.PsdMatrix(Order);
        model.Minimize(x[2, 1] + (2 * Sum(x)));

        model.ToProblem().Structure.Costs()[..6].Should().Equal(2, 4, 2, 4, 5, 2);
    }

    private static MatrixExpression Ring(int order) => MatrixExpression.Sparse(
        order, order, Enumerable.Range(0, order).Select(i => (i, (i + 1) % order, (Expression)1)));
}
