namespace Pennon.Tests.Formats;

public sealed class QuadraticRowTests : IDisposable
{
    // (x - 1)² + (x - y)² <= 4, on which y is at most 1 + 2√2, at x = 1 + √2.
    private const string Lp = """
        Maximize
         obj: y
        Subject To
         oval: - 2 x + [ 2 x ^ 2 - 2 x * y + y ^ 2 ] <= 3
         floor: x >= FLOOR
        End
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.lp", SolveMethod.Auto)]
    [InlineData("a.mps", SolveMethod.Auto)]
    [InlineData("a.mps", SolveMethod.HomogeneousSelfDual)]
    public void Convex_rows_are_solved_as_cones_in_the_files_own_terms(string name, SolveMethod method)
    {
        ProblemFile.Write(Read(Lp, 1), _folder.PathOf(name));

        var solution = Solver.Solve(ProblemFile.Read(_folder.PathOf(name)), new() { Method = method }).EnsureOptimal();

        (solution.IsLocal, solution.Method == SolveMethod.PenaltyBarrier).Should().Be((false, false));
        solution.Point.X.Order().Should().Equal([1 + Math.Sqrt(2), 1 + Math.Sqrt(8)], IsNear);
        solution.Point.RowMultipliers.Should().Equal([-Math.Sqrt(0.125), 0], IsNear);
    }

    [Fact]
    public void A_conflict_names_the_files_rows()
    {
        var solution = Solver.Solve(Read(Lp, 4));

        (solution.Status, solution.IsLocal).Should().Be((SolveStatus.Infeasible, false));
        solution.Point.RowMultipliers.Select(Math.Sign).Should().Equal(-1, 1);
        solution.Explanation!.ToString().Should().Contain("oval <= 3").And.Contain("floor >= 4");
    }

    [Fact]
    public void A_cbf_file_gets_the_cones()
    {
        ProblemFile.Write(Read(Lp, 1), _folder.PathOf("a.cbf"));

        Solver.Solve(ProblemFile.Read(_folder.PathOf("a.cbf"))).Objective
            .Should().BeApproximately(1 + Math.Sqrt(8), 1e-6);
    }

    [Fact]
    public void A_row_that_is_not_convex_is_named() =>
        Read(Lp.Replace("<= 3", ">= 3", StringComparison.Ordinal), 1).WhyNotConvex()
            .Should().Be("Not proven convex: in oval, the quadratic part is convex where it must be concave.");

    private static bool IsNear(double a, double b) => Math.Abs(a - b) < 1e-6;

    private Problem Read(string text, int floor) =>
        _folder.Read("given.lp", text.Replace("FLOOR", $"{floor}", StringComparison.Ordinal));
}
