using System.Text.Json;
using Pennon.Cli;
using Pennon.Tests.Formats;
using static Pennon.Tests.Cli.Launch;

namespace Pennon.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    // Minimise x + 4y with [[x, 1], [1, y]] PSD: xy >= 1 gives 4, at (2, 1/2).
    private const string Hyperbola = "2\n1\n2\n1 4\n0 1 1 2 -1\n1 1 1 1 1\n2 1 2 2 1\n";

    private readonly ScratchFolder _folder = new();
    private readonly string _file;

    public CommandTests() => _file = _folder.Save("hyperbola.dat-s", Hyperbola);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void With_json_standard_output_is_one_object_and_the_log_goes_to_standard_error()
    {
        var (code, output, error) = Run("solve", _file, "--json", "--method=pbm", "--threads", "1");

        var json = JsonSerializer.Deserialize<JsonElement>(output);
        code.Should().Be(0);
        json.EnumerateObject().Select(field => field.Name).Should().Equal(
            "status", "objective", "dual_objective", "local", "method", "precision", "iterations", "newton_steps",
            "seconds", "errors", "notes");
        json.GetProperty("status").GetString().Should().Be("optimal");
        json.GetProperty("method").GetString().Should().Be("pbm");
        json.GetProperty("objective").GetDouble().Should().BeApproximately(4, 1e-5);
        json.GetProperty("errors").GetArrayLength().Should().Be(6);
        error.Should().Contain("2 variables, 1 matrix block of order 2").And.Contain("dual objective");
    }

    [Theory]
    [InlineData("x.sol")]
    [InlineData("x.json")]
    public void A_stored_solution_holds_the_optimum_and_serves_as_a_start(string name)
    {
        var path = _folder.PathOf(name);

        Run("solve", _file, "--solution", path).Output.Should().MatchRegex(@"status +optimal");

        SolutionFile.Read(ProblemFile.Read(_file), path).X.Should().Equal([2, 0.5], (a, b) => Math.Abs(a - b) < 1e-2);
        Steps("--start", path).Should().BeLessThan(Steps());
    }

    [Theory]
    [InlineData("--max-steps", "1", "iteration_limit")]
    [InlineData("--time-limit", "0", "time_limit")]
    public void Any_status_but_optimal_gives_exit_code_1(string option, string value, string status)
    {
        var (code, output, error) = Run("solve", _file, option, value, "--quiet");

        (code, error).Should().Be((1, ""));
        output.Should().StartWith("status").And.Contain(status);
    }

    [Theory]
    [InlineData("solve", "FILE is missing")]
    [InlineData("info FILE more", "'more' is one argument too many")]
    [InlineData("solve FILE FILE --solution x.json", "--solution suits one FILE")]
    [InlineData("solve FILE --report FILE", "does not end in .html")]
    [InlineData("solve FILE --report FILE.d/x.html", "its folder does not exist")]
    [InlineData("solve FILE --tolerance 1", "'--tolerance' is not an option")]
    [InlineData("solve FILE --tol", "--tol needs a value")]
    [InlineData("solve FILE --solution --json", "--solution needs a value")]
    [InlineData("solve FILE --tol 0,1", "--tol: '0,1' is not a number")]
    [InlineData("solve FILE --tol -1", "--tol: Tolerance is -1, but must be between 0 and 1.")]
    [InlineData("solve FILE --threads 1.5", "--threads: '1.5' is not a whole number")]
    [InlineData("solve FILE --time-limit -1", "zero or more")]
    [InlineData("solve FILE --method simplex", "pbm, ipm, hsd, dual or lowrank")]
    [InlineData("solve FILE --json=yes", "takes no value")]
    [InlineData("solve FILE --solution x.txt", "Use .json or .sol")]
    [InlineData("solve FILE --solution FILE.d/x.sol", "its folder does not exist")]
    [InlineData("solve FILE.qps", "no such file")]
    [InlineData("solve FILE.txt", "no known format")]
    [InlineData("convert FILE FILE.mat", "no format that can be written")]
    [InlineData("FILE", "To solve it")]
    public void Bad_usage_gives_one_message_before_any_solve_and_exit_code_2(string words, string message)
    {
        var (code, output, error) = Run([.. words.Split(' ').Select(word => word.Replace("FILE", _file))]);

        (code, output).Should().Be((2, ""));
        error.TrimEnd()
            .Should().StartWith("pennon: ").And.Contain(message).And.NotContain("\n").And.NotContain("Parameter");
    }

    [Fact]
    public void Several_files_give_one_table_and_the_worst_exit_code()
    {
        var infeasible = _folder.Save("none.dat-s", "1\n1\n2\n1\n0 1 1 2 -1\n1 1 1 1 1\n1 1 2 2 -1\n");

        var (code, output, error) = Run("solve", _folder.PathOf("missing.cbf"), _file, infeasible);

        code.Should().Be(2);
        output.ReplaceLineEndings("\n").Should().MatchRegex(
            @"^file +status.*\n.*missing.cbf +bad input.*\n.*dat-s +optimal +(4\.0000|3\.9999).*\n" +
            @".*infeasible.*\n\n1 of 3");
        error.Should().Contain("missing.cbf: there is no such file");
        Run("solve", _file, infeasible).Code.Should().Be(1);
        Run("solve", _file, _file).Code.Should().Be(0);
    }

    [Fact]
    public void Several_files_give_one_JSON_object_a_line()
    {
        var lines = Run("solve", _file, "a\"b.cbf", "--json").Output.TrimEnd().Split('\n');

        var objects = lines.Select(line => JsonSerializer.Deserialize<JsonElement>(line)).ToArray();
        objects.Select(json => json.GetProperty("file").GetString()).Should().Equal(_file, "a\"b.cbf");
        objects[0].GetProperty("objective").GetDouble().Should().BeApproximately(4, 1e-5);
        objects[1].GetProperty("error").GetString().Should().NotBeEmpty();
    }

    [Fact]
    public void The_live_line_shows_the_digits_won_and_leaves_only_the_notes()
    {
        var output = Captured(terminal =>
        {
            using var line = new ProgressLine(terminal.Output, tolerance: 1e-8);
            line.Step(new SolveProgress { Method = SolveMethod.PenaltyBarrier, NewtonSteps = 7, Gap = -9e-5 });
            line.Draw();
            line.Note("a note");
            line.Draw();
            return 0;
        }).Output;

        output.Should().Contain("pbm step 7   ████████░░░░░░░░  error 9.0e-05");
        output.Split(Environment.NewLine).Select(row => row.Split("\r\e[K")[^1]).Should().Equal("a note", "");
        Run("solve", _file).Output.Should().NotContain("\e");
    }

    [Fact]
    public void Each_flag_sets_its_solver_option()
    {
        var words = "f --method HSD --tol 1e-5 --threads 3 --time-limit 1.5 --max-steps 7 --blas auto --direction gt " +
            "--no-corrector --project --primal-newton --smooth-cones";

        SolverFlags.Read(Arguments.Parse(SolveCommand.Definition, words.Split(' '))!).Should().Be(new SolverOptions
        {
            Method = SolveMethod.HomogeneousSelfDual,
            Tolerance = 1e-5,
            Threads = 3,
            TimeLimit = TimeSpan.FromSeconds(1.5),
            MaxNewtonSteps = 7,
            SystemBlas = "",
            Direction = SearchDirection.Gt,
            Corrector = false,
            ProjectFeasibility = true,
            PenaltyStep = PenaltyStep.Primal,
            SmoothCones = true,
        });
    }

    [Fact]
    public void A_malformed_file_is_reported_with_its_line()
    {
        var path = _folder.Save("bad.dat-s", Hyperbola + "1 1 3 3 1");

        var (code, _, error) = Run("solve", path);

        code.Should().Be(2);
        error.Should().StartWith($"pennon: {path}, line 8: ");
    }

    [Fact]
    public void Convert_writes_the_same_problem()
    {
        Run("convert", _file, _folder.PathOf("b.dat-s.gz")).Should().Be((0, "", ""));

        Listing.Of(ProblemFile.Read(_folder.PathOf("b.dat-s.gz"))).Should().Equal(Listing.Of(ProblemFile.Read(_file)));
    }

    [Theory]
    [InlineData("--help", "convert IN OUT")]
    [InlineData("help solve", "--time-limit SECONDS")]
    [InlineData("convert -h", "Examples:")]
    [InlineData("--version", "pennon 0.")]
    [InlineData("-v", "pennon 0.")]
    [InlineData("-=", "time_limit=SECONDS")]
    [InlineData("csdp --help", "param.csdp")]
    public void Help_goes_to_standard_output(string words, string expected)
    {
        var (code, output, _) = Run(words.Split(' '));

        code.Should().Be(0);
        output.Should().Contain(expected);
    }

    // On its own thread, an exception would end the process.
    [Fact]
    public void Preloading_does_not_throw() => Record.Exception(Solver.Preload).Should().BeNull();

    private int Steps(params string[] options) =>
        JsonSerializer.Deserialize<JsonElement>(Run(["solve", _file, "--json", .. options]).Output)
            .GetProperty("newton_steps").GetInt32();
}
