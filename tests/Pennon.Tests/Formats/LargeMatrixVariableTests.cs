using System.Globalization;
using System.Text;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Tests.Methods;

namespace Pennon.Tests.Formats;

public sealed class LargeMatrixVariableTests : IDisposable
{
    private const int Order = 400;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_costs_memory_by_its_data_and_still_counts_every_entry()
    {
        const int Large = 40_000;
        var path = _folder.Save("ring.cbf", Ring(Large, isOnDiagonal: false));

        var before = GC.GetAllocatedBytesForCurrentThread();
        ProblemFile.Write(ProblemFile.Read(path), path);
        var problem = ProblemFile.Read(path);

        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(5000L * Large);
        problem.VariableCount.Should().Be(1 + (Large / 2 * (Large + 1)));
        problem.Structure.CoefficientCount.Should().Be(problem.VariableCount - 1 + Large);
        problem.VariableName(problem.VariableCount - 1).Should().Be($"x{problem.VariableCount}");
    }

    // Of order 400 the whole block is cheaper, and of order 1000 its cliques are.
    [Theory]
    [InlineData(Order, true, false)]
    [InlineData(Order, false, false)]
    [InlineData(1000, false, true)]
    public void The_solution_lists_the_completed_matrix(int order, bool isOnDiagonal, bool isSplit)
    {
        var problem = _folder.Read("ring.cbf", Ring(order, isOnDiagonal));
        var reports = new List<SolveProgress>();

        var solution = Solver.Solve(problem, new SolverOptions { Threads = 1, Progress = reports.Add });

        solution.ShouldHave(SolveStatus.Optimal);
        Solver.Plan(problem).Findings.Any(finding => finding.Contains("cliques")).Should().Be(isSplit);
        var (optimum, x) = (2 + (isOnDiagonal ? -order : order), solution.Point.X);
        new[] { solution.Objective, solution.DualObjective, reports[^1].Objective }
            .Should().AllSatisfy(value => value.Should().BeApproximately(optimum, 1e-6 * order));
        x.Should().HaveCount(problem.VariableCount).And.StartWith([0.0], (a, b) => Math.Abs(a - b) < 1e-4);
        x.Skip(1).Max(entry => Math.Abs(entry - 1)).Should().BeLessThan(0.02);
        solution.Point.Data.X.Zip(x, (a, b) => Math.Abs(a - b)).Max().Should().BeLessThan(1e-12);
        solution.Point.BoundMultipliers[0].Should().BeApproximately(1, 1e-6);

        // The multiplier is the ring's Laplacian over two.
        var slack = solution.Point.MatrixMultiplier(0);
        slack.Row(0).Should().Equal(
            Vector<double>.Build.Dense(order, j => j == 0 ? 1 : j == 1 || j == order - 1 ? -0.5 : 0),
            (a, b) => Math.Abs(a - b) < 1e-2);

        var again = Solver.Solve(problem, new SolverOptions { Threads = 1, Start = solution.Point });
        again.ShouldHave(SolveStatus.Optimal);
        again.NewtonSteps.Should().BeLessThan(solution.NewtonSteps);
    }

    [Fact]
    public void Files_hold_every_entry_and_open_again()
    {
        var problem = _folder.Read("ring.cbf", Ring(Order, isOnDiagonal: true));
        var solution = Solver.Solve(problem);

        SolutionFile.Write(problem, solution, _folder.PathOf("x.json"));
        ProblemFile.Write(problem, _folder.PathOf("copy.cbf"));
        var copy = ProblemFile.Read(_folder.PathOf("copy.cbf"));
        var point = SolutionFile.Read(problem, _folder.PathOf("x.json"));

        point.X.Zip(solution.Point.X, (a, b) => Math.Abs(a - b)).Max().Should().BeLessThan(1e-12);
        Solver.Solve(problem, new SolverOptions { Start = point }).ShouldHave(SolveStatus.Optimal);
        Solver.Solve(copy).Objective.Should().BeApproximately(2 - Order, 1e-3);
        var (stored, whole) = (problem.Structure, new Problem(problem.Data).Structure);
        stored.ConstraintPattern().SequenceEqual(whole.ConstraintPattern()).Should().BeTrue();
        stored.MatrixPattern(0).SequenceEqual(whole.MatrixPattern(0)).Should().BeTrue();
        stored.Costs().SequenceEqual(whole.Costs()).Should().BeTrue();
    }

    [Theory]
    [InlineData(Order)]
    [InlineData(1000)]
    public void A_conflict_and_a_ray_are_told_apart(int order)
    {
        var options = new SolverOptions { Threads = 1 };

        var conflict = Solver.Solve(_folder.Read("a.cbf", Ring(order, false, firstDiagonal: -1)), options);
        var ray = Solver.Solve(_folder.Read("b.cbf", Ring(order, false, sense: "MAX")), options);
        var both = Solver.Solve(_folder.Read("c.cbf", Ring(Order, false, -1, "MAX")), options with { Explain = false });

        conflict.ShouldHave(SolveStatus.Infeasible);
        conflict.Point.RowMultipliers[order].Should().BeNegative();
        conflict.Explanation!.Culprits.Select(culprit => culprit.Name).Should().Equal($"row {order + 1}", "matrix 1");
        ray.Explanation!.Culprits.Select(culprit => ray.Point.X[culprit.Index]).Should().NotContain(0);
        ray.ShouldHave(SolveStatus.Unbounded);
        ray.Point.X[2].Should().BeApproximately(0, 1e-7);
        both.ShouldHave(SolveStatus.Infeasible);
    }

    // With X[0,0] = 0 the first row vanishes, and with it two of the ring's edges. The dual has no solution.
    [Fact]
    public void A_matrix_without_an_interior_is_solved_on_its_face()
    {
        var ring = _folder.Read("ring.cbf", Ring(Order, isOnDiagonal: true)).Stored;
        double[] sides = [0, .. ring.RowLower[1..]];

        var solution = Solver.Solve(new Problem(ring with { RowLower = sides, RowUpper = sides }));

        solution.ShouldHave(SolveStatus.Optimal);
        solution.Objective.Should().BeApproximately(4 - Order, 1e-4);
    }

    [Fact]
    public void Both_triangles_of_a_SeDuMi_matrix_meet_in_one_stored_entry()
    {
        // The least eigenvalue of a path's adjacency matrix, behind a free variable and a matrix of order 2.
        const int First = 5, Count = First + (Order * Order);
        var (mat, cost, rows) = (new MatFileBuilder(), new double[Count], new double[2 * Count]);
        for (var i = 0; i < Order; i++)
        {
            rows[First + (i * (Order + 1))] = 1;
            if (i > 0)
                cost[First + (i * (Order + 1)) - 1] = cost[First + (i * (Order + 1)) - Order] = 1;
        }

        (rows[Count], cost[1], cost[4]) = (1, 1, 1);
        var problem = ProblemFile.Read(_folder.Save("path.mat", mat.File(
            mat.Sparse("At", Count, rows), mat.Dense("b", 2, [1, 3]), mat.Sparse("c", Count, cost),
            mat.Structure("K", ("f", [1]), ("s", [2, Order])))));

        var solution = Solver.Solve(problem);

        problem.Stored.VariableCount.Should().Be(4 + (2 * Order) - 1);
        problem.Data.FileVariables![First + Order].Should().Be(5);
        problem.Stored.Listing!.FilePositionOf!(4 + Order).Should().Be(First + Order + 1);
        solution.Objective.Should().BeApproximately(-2 * Math.Cos(Math.PI / (Order + 1)), 1e-6);
        solution.Point.X[0].Should().BeApproximately(3, 1e-6);
    }

    // Either the diagonal is fixed at one and the sum over a ring's edges is maximised, or the reverse. Both have the
    // matrix of ones for a solution. A nonnegative scalar of cost one comes first, and the constant is two.
    private static string Ring(int order, bool isOnDiagonal, double? firstDiagonal = null, string sense = "MIN")
    {
        string Entry(int i, bool diagonal, double sign) => FormattableString.Invariant(
            $"0 {(diagonal ? i : (i + 1) % order)} {i} {sign * (diagonal ? 1 : 0.5)}");
        var all = Enumerable.Range(0, order).ToArray();
        var (text, extra) = (new StringBuilder(), firstDiagonal is null ? 0 : 1);
        void Section(string name, IEnumerable<string> lines) =>
            text.AppendJoin('\n', [name, lines.Count().ToString(CultureInfo.InvariantCulture), .. lines, ""]);

        text.Append(CultureInfo.InvariantCulture, $"VER\n1\nOBJSENSE\n{sense}\nPSDVAR\n1\n{order}\nVAR\n1 1\nL+ 1\n");
        text.Append(CultureInfo.InvariantCulture, $"CON\n{order + extra} 1\nL= {order + extra}\n");
        Section("OBJFCOORD", all.Select(i => Entry(i, !isOnDiagonal, isOnDiagonal ? -1 : 1)));
        Section("OBJACOORD", ["0 1"]);
        text.Append("OBJBCOORD\n2\n");
        Section("FCOORD", [.. all.Select(i => $"{i} {Entry(i, isOnDiagonal, 1)}"), .. Extra($"{order} 0 0 0 1")]);
        Section("BCOORD", [.. all.Select(i => $"{i} -1"), .. Extra($"{order} {-firstDiagonal}")]);
        return text.ToString();

        IEnumerable<string> Extra(FormattableString line) =>
            Enumerable.Repeat(FormattableString.Invariant(line), extra);
    }
}
