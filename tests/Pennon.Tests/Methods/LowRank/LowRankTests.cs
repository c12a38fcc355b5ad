using Pennon.LinearAlgebra;
using Pennon.Problems;
using Pennon.Tests.Modeling;
using static Pennon.Functions;

namespace Pennon.Tests.Methods.LowRank;

public class LowRankTests
{
    private readonly Model _model = new();
    private readonly List<string> _log = [];

    private SolverOptions LowRank => new() { Method = SolveMethod.LowRank, Threads = 2, Log = _log.Add };

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-8, 1)]
    [InlineData(1e8, 1)]
    [InlineData(1, 1e3)]
    [InlineData(1e-5, 1e5)]
    public void The_bound_of_a_torus_has_its_closed_form_in_any_units(double weight, double spread)
    {
        var solution = Solver.Solve(Torus(7, weight, spread), LowRank).EnsureOptimal();

        (solution.Objective / weight).Should().BeApproximately(BoundOfTorus(7), 1e-5);
        solution.Method.Should().Be(SolveMethod.LowRank);
    }

    [Fact]
    public void A_large_block_is_solved_by_choice_and_never_held_whole()
    {
        const int Side = 221;
        var problem = Torus(Side);
        var before = GC.GetAllocatedBytesForCurrentThread();

        var solution = Solver.Solve(problem, new() { Threads = 1, Tolerance = 1e-3 }).EnsureOptimal();

        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(10_000L * Side * Side);
        solution.Method.Should().Be(SolveMethod.LowRank);
        solution.Objective.Should().BeApproximately(BoundOfTorus(Side), 1e-2 * Side * Side);
        Solver.Plan(problem).Methods[0].Should().Be(SolveMethod.LowRank);
    }

    // Some corner of a large grid is always far from its best, which is no reason for more columns.
    [Fact]
    public void Rows_that_lag_do_not_raise_the_rank()
    {
        var (torus, random) = (Torus(141).Data, new Random(1));
        var signed = Array.ConvertAll(
            torus.Blocks[0].Constant, entry => entry with { Value = random.Next(2) == 0 ? entry.Value : -entry.Value });
        var problem = new Problem(torus with { Blocks = [torus.Blocks[0] with { Constant = signed }] });

        var solution = Solver.Solve(problem, LowRank with { Tolerance = 1e-4 }).EnsureOptimal();

        solution.Point.MatrixMultiplierFactor(0).ColumnCount.Should().BeLessThanOrEqualTo(24);
    }

    [Fact]
    public void Threads_agree_and_a_solve_repeats_exactly()
    {
        var problem = Torus(61);

        var (first, second) = (Solver.Solve(problem, LowRank).EnsureOptimal(), Solver.Solve(problem, LowRank));

        first.Objective.Should().BeApproximately(BoundOfTorus(61), 1e-3);
        second.Point.X.Should().Equal(first.Point.X);
    }

    // The start is the best cut of rank one, where the gradient vanishes.
    [Fact]
    public void A_saddle_is_left_along_the_negative_eigenvectors()
    {
        var problem = Torus(5);
        var sides = Enumerable.Range(0, 25).Select(i => ((i / 5) + (i % 5)) % 2 == 0 ? 1.0 : -1).ToArray();
        var start = PointData.Zero(problem.Data) with { Blocks = [new FactoredMatrix(new(sides, 0, 1, 25, 1))] };

        var solution = Solver.Solve(problem, LowRank with { Start = new PrimalDualPoint(start) }).EnsureOptimal();

        solution.Objective.Should().BeApproximately(BoundOfTorus(5), 1e-5);
    }

    // Only the identity is feasible, and its rank is far above the first.
    [Fact]
    public void The_rank_rises_as_far_as_the_constraints_need()
    {
        const int Order = 30;
        var x = _model.PsdMatrix(Order);
        _model.Add(x == Identity(Order));
        _model.Minimize(Trace(x));

        _model.Optimum(LowRank).Objective.Should().BeApproximately(Order, 1e-5);
        _log.Should().ContainMatch("*negative eigenvalue*");
    }

    [Fact]
    public void The_theta_number_of_a_pentagon_keeps_its_trace_and_penalises_its_edges()
    {
        var x = _model.PsdMatrix(5);
        _model.Add(Trace(x) == 1);
        for (var i = 0; i < 5; i++)
            _model.Add(x[i, (i + 1) % 5] == 0);
        _model.Maximize(Sum(x));

        _model.Optimum(LowRank).Objective.Should().BeApproximately(Math.Sqrt(5), 1e-6);
        _log.Should().ContainMatch("*1 kept exactly, 5 by a penalty*");
    }

    [Fact]
    public void Blocks_bounded_diagonals_inequalities_and_free_variables_mix()
    {
        var (x, y, t) = (_model.PsdMatrix(3), _model.PsdMatrix(3), _model.Variable());
        var bound = _model.Add(x[0, 0] <= 4);
        _model.Add(x[1, 1] <= 9);
        _model.Add(x[2, 2] == 1);
        _model.Add(y.Diagonal() == 2);
        _model.Add(y[0, 1] >= -1);
        _model.Add(t == y[0, 1] + 5);
        _model.Minimize(x[0, 1] + t);

        var solution = _model.Optimum(LowRank);

        // The least x[0, 1] is -sqrt(4 * 9), which changes by 3/4 for each unit of the first bound.
        solution.Objective.Should().BeApproximately(-6 + 4, 1e-5);
        Math.Abs(solution.Dual(bound)).Should().BeApproximately(0.75, 1e-5);
    }

    [Theory]
    [InlineData(SolveStatus.Infeasible)]
    [InlineData(SolveStatus.Unbounded)]
    public void A_problem_without_a_solution_gets_its_certificate(SolveStatus status)
    {
        var x = _model.PsdMatrix(3);
        _model.Add(x[0, 0] == 1);
        _model.Add(x[1, 1] == 1);
        _model.Add(x[0, 1] == (status == SolveStatus.Infeasible ? 2 : 0.5));
        _model.Minimize(status == SolveStatus.Infeasible ? x[2, 2] : -x[2, 2]);

        _model.Solve(LowRank).Status.Should().Be(status);
    }

    [Theory]
    [InlineData("a quadratic objective")]
    [InlineData("second-order cones")]
    [InlineData("log det terms")]
    [InlineData("nonlinear functions")]
    [InlineData("no matrix constraint")]
    public void What_it_cannot_take_is_refused_by_name(string what)
    {
        var (x, y) = (_model.Variable(0, 1), _model.Variable(0, 1));
        MatrixExpression matrix = Blocks([Identity(1) * x, Identity(1) * y], [Identity(1) * y, Identity(1)]);
        if (what != "no matrix constraint")
            _model.Add(Psd(matrix));
        _model.Minimize(what switch
        {
            "a quadratic objective" => x * x,
            "second-order cones" => Norm(x, y - 1),
            "log det terms" => -LogDet(matrix),
            "nonlinear functions" => Sin(x),
            _ => x,
        });

        _model.Invoking(model => model.Solve(LowRank))
            .Should().Throw<NotSupportedException>().WithMessage($"*lowrank*because it has {what}*");
    }

    [Fact]
    public void A_solution_is_a_start_that_needs_few_steps()
    {
        var problem = Torus(21);
        var cold = Solver.Solve(problem, LowRank).EnsureOptimal();

        var warm = Solver.Solve(problem, LowRank with { Start = cold.Point }).EnsureOptimal();

        warm.NewtonSteps.Should().BeLessThan(cold.NewtonSteps).And.BeLessThan(4);
    }

    [Fact]
    public void A_stopped_solve_returns_a_point_on_the_spheres()
    {
        using var source = new CancellationTokenSource();

        var solution = Solver.Solve(Torus(151), LowRank with { Progress = _ => source.Cancel() }, source.Token);

        solution.Status.Should().Be(SolveStatus.Cancelled);
        solution.Errors.Stationarity.Should().BeLessThan(1e-12);
        solution.Errors.Inequality.Should().BeGreaterThan(1e-6);
        solution.Explanation!.Culprits.Single().Kind.Should().Be(CulpritKind.Matrix);
    }

    [Fact]
    public void Another_method_takes_over_where_it_stalls()
    {
        using var source = new CancellationTokenSource();
        var methods = new List<SolveMethod>();
        void Watch(SolveProgress progress)
        {
            methods.Add(progress.Method);
            if (progress.Method != SolveMethod.LowRank)
                source.Cancel();
        }

        var beyondReach = new SolverOptions { Tolerance = 1e-17, Precision = Precision.Standard, Progress = Watch };
        var solution = Solver.Solve(Torus(25), beyondReach, source.Token);

        methods.Distinct().Should().HaveCount(2).And.StartWith(SolveMethod.LowRank);
        solution.Objective.Should().BeApproximately(BoundOfTorus(25), 1e-6);
    }

    // The torus is transitive, so its bound is a quarter of its order times its Laplacian's largest eigenvalue.
    internal static double BoundOfTorus(int oddSide) => oddSide * oddSide * (1 + Math.Cos(Math.PI / oddSide));

    /// <summary>The dual of the max-cut relaxation, with each row in units that differ by up to a factor.</summary>
    internal static Problem Torus(int side, double weight = 1, double spread = 1)
    {
        var (order, builder) = (side * side, new MatrixBlockBuilder(side * side));
        double Unit(int i) => Math.Pow(spread, (i % 3) - 1);
        for (var i = 0; i < order; i++)
        {
            builder.Add(i, i, i, Unit(i) * Unit(i));
            builder.Add(MatrixBlockBuilder.ConstantTerm, i, i, -weight * Unit(i) * Unit(i));
            foreach (var j in (int[])[(i + side) % order, i - (i % side) + ((i + 1) % side)])
            {
                builder.Add(
                    MatrixBlockBuilder.ConstantTerm, Math.Max(i, j), Math.Min(i, j), weight * Unit(i) * Unit(j) / 4);
            }
        }

        return new Problem(
            new ProblemData(Vectors.Filled(order, 1)) { Blocks = [builder.Build()], SdpaBlockSizes = [order] });
    }
}
