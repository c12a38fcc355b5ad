using MathNet.Numerics.LinearAlgebra;
using Pennon.Benchmarks;
using Pennon.Tests.Modeling;
using static Pennon.Functions;

namespace Pennon.Tests.Methods.Nonlinear;

public sealed class MatrixInequalityTests
{
    private readonly Model _model = new();

    [Theory, Combinations]
    public void A_regulator_is_found_from_no_start_in_any_coordinates(NonlinearMethod method, bool rotated)
    {
        // With the whole state measured, the double integrator's Riccati equation gives P = [√3, 1; 1, √3].
        var plant = new Plant(
            CreateMatrix.DenseOfArray(new double[,] { { 0, 1 }, { 0, 0 } }),
            CreateMatrix.DenseOfArray(new double[,] { { 0 }, { 1 } }),
            CreateMatrix.DenseIdentity<double>(2),
            2 * Math.Sqrt(3));

        var (solution, cost) = (rotated ? plant.Rotated(seed: 3) : plant).Design(method.Options());

        new[] { solution.Objective, cost }.ShouldBeNear([plant.BestCost, plant.BestCost]);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 0.01)]
    [InlineData(200, 1)]
    [InlineData(0.01, 300)]
    public void An_unstable_plant_is_stabilised_whatever_gain_that_takes(double a, double b)
    {
        // Two like states, each with the Riccati equation 2 a p - b² p² + 1 = 0.
        Matrix<double> Scalar(double value) => CreateMatrix.DenseDiagonal(2, value);
        var plant = new Plant(Scalar(a), Scalar(b), Scalar(1), 2 * (a + Math.Sqrt((a * a) + (b * b))) / (b * b));

        plant.Design(new() { Threads = 1 }).Cost.Should().BeApproximately(plant.BestCost, 1e-4 * plant.BestCost);
    }

    [Theory]
    [InlineData(0.5, false)]
    [InlineData(2, true)]
    [InlineData(200, false)]
    [InlineData(200, true)]
    [InlineData(5000, false)]
    public void A_feasible_region_far_from_the_least_violation_is_found(double a, bool asMatrix)
    {
        // At p = 0 the violation has a local minimum, and only gains below -a are feasible.
        var (gain, p) = (_model.Variable(), asMatrix ? _model.PsdMatrix(1)[0, 0] : _model.Variable(lower: 0));
        _model.Add((2 * (a + gain) * p) + 1 + (gain * gain) <= 0);
        _model.Minimize(p);

        var solution = _model.Solve();

        solution.Status.Should().Be(SolveStatus.Optimal);
        solution.Objective.Should().BeApproximately(a + Math.Sqrt((a * a) + 1), 1e-5 * a);
    }

    [Theory, Combinations]
    public void A_matrix_variable_that_must_be_small_is_not_held_away_from_zero(NonlinearMethod method)
    {
        // P² is at most 1e-4 I, so the trace is largest at I / 100.
        var p = _model.PsdMatrix(3);
        _model.Add(Psd((1e-4 * Identity(3)) - (p * p)));
        _model.Maximize(Trace(p));

        _model.Optimum(method.Options()).Objective.Should().BeApproximately(0.03, 1e-6);
    }

    [Theory, Combinations]
    public void A_bilinear_inequality_mixes_with_equalities_and_bounds(NonlinearMethod method)
    {
        // The matrix asks for x y >= 4, and on x = 4 y that leaves y >= 1.
        var (x, y) = (_model.Variable(lower: 0), _model.Variable(lower: 0));
        _model.Add(Psd([[x * y, 2], [2, 1]]));
        _model.Add(x == 4 * y);
        _model.Minimize(x + y);

        _model.Optimum(method.Options())[[x, y]].ShouldBeNear([4, 1]);
    }

    [Theory, Combinations]
    public void An_inequality_that_nothing_meets_is_called_infeasible(NonlinearMethod method)
    {
        // The determinant is -1 - (x y)².
        var (x, y) = (_model.Variable(lower: -1, upper: 1), _model.Variable(lower: -1, upper: 1));
        _model.Add(Psd([[x * y, 1], [1, -x * y]]));
        _model.Minimize(x);

        _model.Solve(method.Options()).Status.Should().Be(SolveStatus.Infeasible);
    }

    [PublicProblemTheory]
    [InlineData("AC1")]
    [InlineData("AC5")]
    [InlineData("AC11")]
    [InlineData("HE4")]
    [InlineData("HF2D14")]
    [InlineData("NN9")]
    [InlineData("REA3")]
    [InlineData("ROC7")]
    [InlineData("TG1")]
    public void A_real_plant_gets_its_best_known_output_feedback(string name)
    {
        var plant = Plant.Read(PublicProblems.PathOf($"control/{name}.json"));

        foreach (var variant in new[] { plant, plant.Rotated(seed: 1) })
            variant.Design(new() { Threads = 1 }).Cost.Should().BeLessThanOrEqualTo(1.01 * plant.BestCost);
    }

    [PublicProblemFact]
    public void A_plant_that_defeats_the_search_is_not_called_infeasible() =>
        Plant.Read(PublicProblems.PathOf("control/NN6.json")).Design(new() { Threads = 1 })
            .Solution.Status.Should().NotBe(SolveStatus.Infeasible);
}
