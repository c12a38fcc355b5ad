using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Problems;
using Pennon.Tests.Methods.LowRank;
using static Pennon.Functions;

namespace Pennon.Tests.Formats;

public sealed class CompactSolutionTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("x.json")]
    [InlineData("x.sol")]
    public void A_factor_is_written_whole_by_default(string name)
    {
        var (problem, path) = (LowRankTests.Torus(5), _folder.PathOf(name));
        var solution = Solver.Solve(problem, new() { Method = SolveMethod.LowRank }).EnsureOptimal();

        SolutionFile.Write(problem, solution, path);

        File.ReadAllText(path).Should().NotContainAny("factor", "\"format_version\": 2");
        (SolutionFile.Read(problem, path).MatrixMultiplier(0) - solution.Point.MatrixMultiplier(0))
            .InfinityNorm().Should().BeLessThan(1e-13);
    }

    [Fact]
    public void A_matrix_too_large_to_list_is_written_as_its_factor_and_starts_a_solve()
    {
        var (problem, path) = (LowRankTests.Torus(183), _folder.PathOf("x.json"));
        var options = new SolverOptions { Tolerance = 1e-2, Threads = 1 };
        var solution = Solver.Solve(problem, options).EnsureOptimal();

        SolutionFile.Write(problem, solution, path);
        var point = SolutionFile.Read(problem, path);

        point.MatrixMultiplierFactor(0).Equals(solution.Point.MatrixMultiplierFactor(0)).Should().BeTrue();
        Solver.Solve(problem, options with { Start = point }).NewtonSteps.Should().BeLessThan(solution.NewtonSteps);
        problem.Invoking(p => SolutionFile.RequireWritable(p, _folder.PathOf("x.sol")))
            .Should().Throw<NotSupportedException>().WithMessage("*too many. Use .json.");
    }

    [Theory]
    [InlineData(SolveMethod.LowRank, "factor")]
    [InlineData(SolveMethod.InteriorPoint, "entries")]
    public void A_matrix_variable_is_written_as_it_is_held(SolveMethod method, string form)
    {
        const int Order = 1200;
        var (model, path) = (new Model(), _folder.PathOf("x.json"));
        var (x, t) = (model.PsdMatrix(Order), model.Variable(2, 3));
        model.Add(x.Diagonal() == 1);
        model.Minimize(t + Sum(Enumerable.Range(1, Order - 1).Select(i => x[i, i - 1])));
        var solution = model.Solve(new() { Method = method }).EnsureOptimal();
        var problem = solution.Compiled.Problem;

        SolutionFile.WriteCompact(problem, solution, path);
        var point = SolutionFile.Read(problem, path);

        using var file = JsonDocument.Parse(File.ReadAllText(path));
        file.RootElement.GetProperty("format_version").GetInt32().Should().Be(2);
        file.RootElement.GetProperty("x").EnumerateArray().Single().GetDouble().Should().BeApproximately(2, 1e-4);
        file.RootElement.GetProperty("matrix_variables")[0].TryGetProperty(form, out _).Should().BeTrue();
        point.Stored.X.Zip(solution.Point.Stored.X, (a, b) => Math.Abs(a - b)).Max().Should().BeLessThan(1e-12);
        point.RowMultipliers.Should().Equal(solution.Point.RowMultipliers);
        foreach (var factor in (Matrix<double>[])[solution.Factor(x), point.MatrixVariableFactor(0)!])
        {
            Enumerable.Range(1, Order - 1).Max(i => Math.Abs((factor.Row(i) * factor.Row(i - 1)) + 1))
                .Should().BeLessThan(1e-4);
        }
    }

    [Theory]
    [InlineData("""{"factor": [[1, 0], [0, 1], [1, 1], [2, 0]]}""", 2)]
    [InlineData("""{"entries": [[3, 0, 0.5]], "others": "zero", "comment": [1]}""", 0.5)]
    [InlineData("""{"others": "completion", "entries": [[0,0,1], [1,1,1], [3,3,1], [1,0,0.5], [3,1,0.5]]}""", 0.25)]
    public void Each_form_is_read(string matrix, double corner) =>
        Read(matrix).MatrixMultiplier(0)[0, 3].Should().BeApproximately(corner, 1e-9);

    [Theory]
    [InlineData("""{"factor": [[1], [1], [1]]}""", "each row of the factor")]
    [InlineData("""{"factor": [[1], [1, 2], [1], [1]]}""", "each row of the factor")]
    [InlineData("""{"factor": [[1], [1], [1], [1], [1]]}""", "4 rows")]
    [InlineData("""{"entries": [[4, 0, 1]], "others": "zero"}""", "row < 4")]
    [InlineData("""{"entries": [[0, 1, 1]], "others": "zero"}""", "column <= row")]
    [InlineData("""{"entries": [[1.5, 0, 1]], "others": "zero"}""", "triples")]
    [InlineData("""{"entries": [[1, 0, 1], [1, 0, 2]], "others": "zero"}""", "(1, 0) twice")]
    [InlineData("""{"entries": [[1,0,0], [2,1,0], [3,2,0], [3,0,0]], "others": "completion"}""", "chordal")]
    [InlineData("""{"entries": [], "others": 0}""", "either a factor")]
    [InlineData("{}", "either a factor")]
    public void A_malformed_matrix_is_refused(string matrix, string cause) =>
        this.Invoking(_ => Read(matrix)).Should().Throw<ProblemFormatException>().WithMessage($"*{cause}*");

    [Fact]
    public void Only_a_semidefinite_value_has_a_factor()
    {
        var model = new Model();
        var x = model.PsdMatrix(2);
        model.Add(x.Diagonal() == 4);
        model.Maximize(x[0, 1]);

        var solution = model.Solve();

        solution.Factor(x).Column(0).PointwiseAbs().Should().AllSatisfy(v => v.Should().BeApproximately(2, 1e-6));
        solution.Invoking(s => s.Factor(-x)).Should().Throw<ArgumentException>().WithMessage("*semidefinite*");
    }

    private PrimalDualPoint Read(string matrix)
    {
        File.WriteAllText(_folder.PathOf("x.json"), $$"""{"x": [0], "matrix_multipliers": [{{matrix}}]}""");
        var block = new MatrixBlock(4, [], [0], [0, 1], [new(0, 0, 1)]);
        return SolutionFile.Read(new Problem(new ProblemData([1]) { Blocks = [block] }), _folder.PathOf("x.json"));
    }
}
