using MathNet.Numerics.LinearAlgebra;
using Pennon.Tests.Methods;
using static Pennon.Functions;

namespace Pennon.Tests.Newton;

/// <summary>Distances to a matrix, whose Newton system has only the constraints.</summary>
public sealed class SpectralSolverTests
{
    private const int Order = 40;

    private readonly Model _model = new();
    private readonly Matrix<double> _target = CreateMatrix.Dense(
        Order, Order, (i, j) => i == j ? 1 : Math.Sin((i * i * j) + (j * j * i) + 1));

    [Theory]
    [InlineData(1, false, false)]
    [InlineData(1e5, false, true)]
    [InlineData(1e-4, false, true)]
    [InlineData(1, true, false)]
    [InlineData(1e3, true, true)]
    public void The_nearest_correlation_matrix_is_that_of_alternating_projections(double unit, bool asNorm, bool weigh)
    {
        var weights = CreateVector.Dense(Order, i => weigh ? 1.0 + (i % 3) : 1);
        var (x, scale) = (_model.PsdMatrix(Order), CreateMatrix.DenseOfDiagonalVector(weights));
        _model.Add(x.Diagonal() == unit);
        var difference = scale * (x - (unit * _target)) * scale;
        _model.Minimize(asNorm ? Norm(difference.Flatten()) : SumSquares(difference));

        var solution = _model.Solve();

        Solver.Plan(_model.ToProblem()).NewtonUnknowns.Should().BeLessThan(2 * Order);
        solution.Status.Should().Be(SolveStatus.Optimal);
        solution.NewtonSteps.Should().BeLessThan(20);
        var expected = Project(scale * _target * scale, weights.PointwisePower(2));
        ((scale * solution[x] * scale / unit) - expected).FrobeniusNorm().Should()
            .BeLessThan(1e-4 * expected.FrobeniusNorm());
    }

    [Theory, Combinations]
    public void Bounds_rows_cones_and_other_variables_give_what_the_dense_matrix_gives(bool homogeneous)
    {
        var (x, mean) = (_model.PsdMatrix(Order), _model.Variable(lower: 3));
        _model.Add(x.Diagonal() == 1);
        _model.Add(Sum(x) == Order * mean);
        _model.Add(2 * Sum(x) == 2 * Order * mean);
        _model.Add(Norm(x[5, 1], x[6, 2], mean - 3) <= 0.1);
        for (var i = 1; i < Order; i++)
            _model.Add(x[i, i - 1] >= 0.1);
        _model.Minimize(SumSquares(x - _target) + Square(mean));
        var log = new List<string>();
        var method = homogeneous ? SolveMethod.HomogeneousSelfDual : SolveMethod.InteriorPoint;

        var dense = Solver.Solve(_model.ToProblem(), new() { Direction = SearchDirection.Hkm });
        var spectral = Solver.Solve(_model.ToProblem(), new() { Method = method, Log = log.Add });

        log.Should().Contain(line => line.Contains("eliminated"));
        new[] { dense.Status, spectral.Status }.Should().AllBeEquivalentTo(SolveStatus.Optimal);
        spectral.Objective.Should().BeApproximately(dense.Objective, 1e-6 * dense.Objective);
        spectral.NewtonSteps.Should().BeLessThan(20);
    }

    [Fact]
    public void Conflicting_entries_are_proven_infeasible()
    {
        var x = _model.PsdMatrix(Order);
        _model.Add(x.Diagonal() == 1);
        _model.Add(x[1, 0] + x[2, 0] >= 2.5);
        _model.Minimize(SumSquares(x - _target));

        _model.Solve(new() { Explain = false }).Status.Should().Be(SolveStatus.Infeasible);
    }

    [Fact]
    public void Weights_of_any_other_form_keep_the_dense_matrix()
    {
        var x = _model.PsdMatrix(Order);
        _model.Add(x.Diagonal() == 1);
        _model.Minimize(SumSquares(x - _target) + Square(x[7, 3]));

        Solver.Plan(_model.ToProblem()).NewtonUnknowns.Should().Be(Order * (Order - 1) / 2);
    }

    // Higham's method: project on the cone and on the diagonal in turn, with Dykstra's correction.
    private static Matrix<double> Project(Matrix<double> target, Vector<double> diagonal)
    {
        var (point, correction) = (target, 0 * target);
        for (var change = 1.0; change > 1e-7;)
        {
            var shifted = point - correction;
            var evd = shifted.Evd(Symmetricity.Symmetric);
            var next = evd.EigenVectors * evd.D.PointwiseMaximum(0) * evd.EigenVectors.Transpose();
            correction = next - shifted;
            change = (next.Diagonal() - diagonal).InfinityNorm();
            next.SetDiagonal(diagonal);
            point = next;
        }

        return point;
    }
}
