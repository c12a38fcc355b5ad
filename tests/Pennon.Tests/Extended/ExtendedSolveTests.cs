using System.Globalization;
using System.Text.Json;
using Pennon.LinearAlgebra;
using Pennon.Methods.Extended;
using Pennon.Problems;
using Pennon.Tests.Cli;
using Pennon.Tests.Formats;
using static Pennon.Functions;

namespace Pennon.Tests.Extended;

public sealed class ExtendedSolveTests
{
    private const decimal RootOfTwo = 1.4142135623730950488016887242m, RootOfFive = 2.2360679774997896964091736687m;

    private static readonly SolverOptions Fine = new() { Tolerance = 1e-25, Threads = 1 };

    // Each has its variable of interest first, and that is its objective.
    private static readonly Dictionary<string, (decimal Value, Action<Model, Expression> State)> Shapes = new()
    {
        ["rows"] = (1m / 3, (model, t) => model.Add(Between(1, 3 * t, 2))),
        ["cone"] = (RootOfTwo, (model, t) => model.Add(Norm(model.Variable(1, 1), model.Variable(1)) <= t)),
        ["rotated cone"] = (RootOfTwo, (model, t) => model.Add(RotatedCone(t, t, [2]))),
        ["block"] = ((1 + RootOfFive) / 2, (model, t) => model.Add(Psd([[t - 1, 1], [1, t]]))),
        ["matrix variable"] = (-RootOfFive, Pentagon),
        ["dependent equalities"] = (2m / 7, DependentEqualities),
    };

    public static TheoryData<string, int> ShapesAndUnits
    {
        get
        {
            var data = new TheoryData<string, int>();
            foreach (var (shape, exponent) in Shapes.Keys.SelectMany(_ => new[] { 0, -40, 30 }, ValueTuple.Create))
                data.Add(shape, exponent);
            return data;
        }
    }

    [Theory]
    [MemberData(nameof(ShapesAndUnits))]
    public void A_closed_form_is_met_to_23_digits_in_any_units(string shape, int exponent)
    {
        var (model, t) = Build(shape);
        model.Maximize(-Math.ScaleB(1, exponent) * t);
        var solution = model.Solve(Fine);
        (solution.Status, solution.Precision).Should().Be((SolveStatus.Optimal, Precision.Extended));
        solution.Errors.Largest.Should().BeLessThan(1e-25);
        Digits(solution.Extended![t]).Should().BeApproximately(Shapes[shape].Value, 1e-23m);
        solution.Extended[t].High.Should().Be(solution.Value(t));
        foreach (var (high, low) in new[] { solution.Extended.Objective, solution.Extended.DualObjective })
        {
            Digits(new(Math.ScaleB(-high, -exponent), Math.ScaleB(-low, -exponent)))
                .Should().BeApproximately(Shapes[shape].Value, 1e-23m);
        }
    }

    [Fact]
    public void A_quadratic_objective_has_exact_multipliers()
    {
        var model = new Model();
        var (x, y) = (model.Variable(), model.Variable());
        model.Add(x + y == 1);
        model.Minimize((x * x) + (2 * y * y));
        var solution = model.Solve(Fine).EnsureOptimal();
        Digits(solution.Extended![y]).Should().BeApproximately(1m / 3, 1e-24m);
        Digits(new(solution.Point.RowMultipliers[0], solution.Extended.Remainder.RowMultipliers[0]))
            .Should().BeApproximately(4m / 3, 1e-24m);
        solution.Invoking(s => s.Extended![new Model().Variable()]).Should().Throw<ArgumentException>();
    }

    [Theory]
    [InlineData("rows")]
    [InlineData("cone")]
    [InlineData("rotated cone")]
    [InlineData("block")]
    [InlineData("matrix variable")]
    [InlineData("dependent equalities")]
    public void The_check_sees_an_error_in_the_twentieth_digit_of_any_part(string shape)
    {
        using var workers = new Workers();
        var (model, t) = Build(shape);
        var (problem, solution) = (model.ToProblem().Data, model.Solve(Fine));
        double ErrorAfter(Action<RealPoint<DoubleDouble>> change)
        {
            var (point, low) = (Exact(solution.Point), Exact(solution.Extended!.Remainder));
            foreach (var (part, rest) in Parts(point).Zip(Parts(low)))
                DoubleDouble.AddScaled(1, rest, part);
            change(point);
            return OptimalityCheck.Run(new ConstraintLines(problem), point, workers).Errors.Largest;
        }

        ErrorAfter(_ => { }).Should().BeLessThan(1e-25);
        ErrorAfter(point => point.X[0] -= 1e-20).Should().BeInRange(1e-22, 1e-18);
        ErrorAfter(point => point.X[0] += 1e-20).Should().BeInRange(1e-22, 1e-18);
        ErrorAfter(point => Parts(point).Skip(1).ToList().ForEach(part => DoubleDouble.AddScaled(1e-20, part, part)))
            .Should().BeInRange(1e-22, 1e-18);
    }

    [Theory]
    [InlineData("block")]
    [InlineData("cone")]
    [InlineData("dependent equalities")]
    public void The_method_runs_in_another_number_type(string shape)
    {
        using var workers = new Workers();
        var method = new RealInteriorPoint<PlainDouble>(Build(shape).Model.ToProblem().Data, workers);
        method.StartCold();
        for (var steps = 0; steps < 40 && method.Mu > 1e-9; steps++)
            method.TryStep().Should().BeTrue();
        method.Point().X[0].Rounded.Should().BeApproximately((double)Shapes[shape].Value, 1e-7);
    }

    [Theory]
    [InlineData("nonlinear functions")]
    [InlineData("exponential cones")]
    [InlineData("log det")]
    [InlineData("not convex")]
    [InlineData("not pbm")]
    [InlineData("20,000 variables")]
    public void The_rest_is_refused_by_name_and_solved_in_doubles_by_default(string reason)
    {
        var model = new Model();
        var (x, y) = (model.Variable(0.5, 2), model.Variable(0.5, 9));
        model.Minimize(reason switch
        {
            "nonlinear functions" => Sin(3 * x),
            "log det" => x + y - LogDet([[x, 0.25], [0.25, y]]),
            "not convex" => -x * y,
            _ => y,
        });
        if (reason == "exponential cones")
            model.Add(ExponentialCone(y, 1, x));
        model.Variables(reason == "20,000 variables" ? 20_000 : 0, 0, 1);
        var options = Fine with { Method = reason == "not pbm" ? SolveMethod.PenaltyBarrier : SolveMethod.Auto };
        model.Invoking(m => m.Solve(options with { Precision = Precision.Extended }))
            .Should().Throw<NotSupportedException>().WithMessage($"*{reason}*");
        var solution = model.Solve(options with { MaxNewtonSteps = 30, Explain = false });
        (solution.Precision, solution.Extended).Should().Be((Precision.Standard, null));
    }

    // The third row is 0.1 times the first and 0.7 times the second in decimals, but not in binary.
    [Fact]
    public void Equalities_that_depend_only_in_decimals_are_met_to_their_rounding()
    {
        var model = new Model();
        var x = model.Variables(3, lower: 0);
        model.Add(x[0] + (3 * x[1]) == 3);
        model.Add(x[1] + x[2] == 2);
        model.Add((0.1 * x[0]) + x[1] + (0.7 * x[2]) == 1.7);
        model.Minimize(x[0] + (5 * x[1]) + x[2]);
        var solution = model.Solve(Fine with { Tolerance = 1e-15 }).EnsureOptimal();
        solution.Objective.Should().BeApproximately(5, 1e-13);
    }

    [Fact]
    public void Certificates_and_limits_come_through()
    {
        var (model, t) = Build("block");
        model.WarmStart = false;
        var limited = model.Solve(Fine with { MaxNewtonSteps = 16 });
        (limited.Status, limited.NewtonSteps).Should().Be((SolveStatus.IterationLimit, 16));
        using var source = new CancellationTokenSource();
        var options = Fine with
        {
            Progress = progress =>
            {
                if (progress.Gap < 1e-15)
                    source.Cancel();
            },
        };
        var cancelled = model.Solve(options, source.Token);
        cancelled.Status.Should().Be(SolveStatus.Cancelled);
        cancelled.Errors.Largest.Should().BeLessThan(1e-12);
        model.Add(t <= 1);
        model.Solve(Fine).Status.Should().Be(SolveStatus.Infeasible);
    }

    [Fact]
    public void The_command_writes_the_digits_and_reads_the_file_back()
    {
        using var folder = new ScratchFolder();
        var file = folder.Save("golden.dat-s", "1\n1\n2\n1\n0 1 1 1 1\n0 1 1 2 -1\n1 1 1 1 1\n1 1 2 2 1\n");
        var path = folder.PathOf("golden.json");
        var (code, output, _) = Launch.Run("solve", file, "--tol", "1e-25", "--solution", path);
        code.Should().Be(0);
        output.Should().ContainAll("1.61803398874989484820458", "double-double");
        var json = JsonDocument.Parse(File.ReadAllText(path)).RootElement;
        json.GetProperty("precision").GetString().Should().Be("extended");
        var sum = new ExtendedNumber(
            json.GetProperty("x")[0].GetDouble(), json.GetProperty("x_remainder")[0].GetDouble());
        json.GetProperty("x_extended")[0].GetString().Should().Be(sum.ToString());
        Digits(sum).Should().BeApproximately((1 + RootOfFive) / 2, 1e-23m);
        json.GetProperty("matrix_multipliers_remainder")[0].GetArrayLength().Should().Be(2);
        Launch.Run("solve", file, "--start", path).Code.Should().Be(0);
        Launch.Run("solve", file, "--precision", "quad").Error.Should().Contain("auto, standard or extended");
    }

    [PublicProblemTheory]
    [InlineData("hinf2", 10.967056)]
    [InlineData("hinf10", 108.71187)]
    [InlineData("qap7", -424.81971)]
    public void Auto_hands_over_where_doubles_run_out(string name, double objective)
    {
        var problem = ProblemFile.Read(PublicProblems.PathOf($"sdplib/{name}.dat-s.gz"));
        var solution = Solver.Solve(problem, new SolverOptions { Threads = 1 });
        (solution.Status, solution.Precision, solution.Extended)
            .Should().Be((SolveStatus.Optimal, Precision.Extended, null));
        solution.Objective.Should().BeApproximately(objective, 1e-5 * Math.Abs(objective));
        Solver.Solve(problem, new SolverOptions { Threads = 1, Method = SolveMethod.InteriorPoint })
            .Precision.Should().Be(Precision.Standard);
    }

    private static (Model Model, Expression T) Build(string shape)
    {
        var model = new Model();
        var t = model.Variable();
        Shapes[shape].State(model, t);
        model.Minimize(t);
        return (model, t);
    }

    // Minus the Lovász number of the five-cycle.
    private static void Pentagon(Model model, Expression t)
    {
        var x = model.PsdMatrix(5);
        for (var i = 0; i < 5; i++)
            model.Add(x[i, (i + 1) % 5] == 0);
        model.Add(Trace(x) == 1);
        model.Add(t + Sum(x.Flatten()) >= 0);
    }

    private static void DependentEqualities(Model model, Expression t)
    {
        var (x, y) = (model.Variable(), model.Variable(lower: 0));
        model.Add((7 * t) - x == 1);
        model.Add(x - y == 1);
        model.Add((7 * t) - y == 2);
    }

    private static decimal Digits(ExtendedNumber number) =>
        decimal.Parse(number.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture);

    private static RealPoint<DoubleDouble> Exact(PrimalDualPoint point) => RealPoint<DoubleDouble>.Of(point.Data);

    private static DoubleDouble[][] Parts(RealPoint<DoubleDouble> point) =>
        [point.X, point.Bounds, point.Rows, point.Cones, .. point.Blocks];
}
