using System.Text.Json;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Tests.Formats;

public sealed class SolutionFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Problem _problem;
    private readonly PointData _point = new(
        [4, 0.5], [0, 0], [1.0 / 3, 0], [],
        [DenseMatrix.Square([2, -1e-300, -1e-300, 3], 2), DenseMatrix.Square([9], 1)]);

    public SolutionFileTests() => _problem = _folder.Read("a.dat-s", SdpaTests.Sample);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_sol_file_has_x_then_the_slack_then_the_multiplier()
    {
        File.ReadAllLines(Write(_problem, _point, "x.sol")).Should().Equal(
            "4 0.5",
            "1 1 1 1 -1", "1 1 1 2 1", "1 1 2 2 2", "1 2 1 1 4", "1 2 2 2 2.5", "1 3 1 1 3.5",
            "2 1 1 1 2", "2 1 1 2 -1E-300", "2 1 2 2 3", "2 2 1 1 0.3333333333333333", "2 3 1 1 9");
    }

    [Theory]
    [InlineData("x.sol")]
    [InlineData("x.JSON")]
    [InlineData("x.json.gz")]
    public void A_stored_point_reads_back_exactly(string name)
    {
        var read = SolutionFile.Read(_problem, Write(_problem, _point, name)).Data;

        read.X.Should().Equal(_point.X);
        read.Rows.Should().Equal(_point.Rows);
        read.Blocks.SelectMany(block => block.ToWhole().Data).Should().Equal(2, -1e-300, -1e-300, 3, 9);
    }

    [Fact]
    public void Json_lists_the_variables_of_the_file_and_has_null_for_no_number()
    {
        var problem =
            new Problem(new ProblemData([0, 0]) { FileVariables = [0, 1, 1], VariableNames = ["a\"\\\n", "é"] });
        var path = Write(problem, new PointData([7, 8], [], [], [], []), "x.json");

        var json = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(path));

        json.GetProperty("x").Deserialize<double[]>().Should().Equal(7, 8, 8);
        json.GetProperty("variable_names").Deserialize<string[]>().Should().Equal("a\"\\\n", "é");
        json.GetProperty("objective").ValueKind.Should().Be(JsonValueKind.Null);
        SolutionFile.Read(problem, path).X.Should().Equal(7, 8);
    }

    [Theory]
    [InlineData("x.sol", "1 2")]
    [InlineData("x.json", """{"note": {"x": []}, "x": [1, 2]}""")]
    public void A_start_may_leave_the_multipliers_out(string name, string text)
    {
        var point = SolutionFile.Read(_problem, _folder.Save(name, text)).Data;

        point.X.Should().Equal(1, 2);
        point.HasMultipliers.Should().BeFalse();
    }

    [Theory]
    [InlineData("x.sol", "1 2 3", 1, "2 variables")]
    [InlineData("x.sol", "1 2\n2 1 3 3 1", 2, "from 1 to 2")]
    [InlineData("x.json", "{\n\"x\": [1]}", 2, "2 finite numbers")]
    [InlineData("x.json", "{\"x\": [1, null]}", 1, "2 finite numbers")]
    [InlineData("x.json", "{\"x\": [1, 2],\n\"y\": [", 2, "not valid JSON")]
    [InlineData("x.json", "{\"format_version\": 3}", 1, "format_version 1 to 2")]
    [InlineData("x.json", "{}", 1, "x is missing")]
    public void A_file_that_does_not_suit_the_problem_is_refused(string name, string text, int line, string cause)
    {
        var error = Assert.Throws<ProblemFormatException>(() => SolutionFile.Read(_problem, _folder.Save(name, text)));

        error.Line.Should().Be(line);
        error.Cause.Should().Contain(cause);
    }

    private string Write(Problem problem, PointData point, string name)
    {
        SolutionFile.Write(
            problem, new Solution(SolveStatus.Optimal, new PrimalDualPoint(point)), _folder.PathOf(name));
        return _folder.PathOf(name);
    }
}
