using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using static Pennon.Functions;

namespace Pennon.Tests.Modeling;

/// <summary>Models from Boyd and Vandenberghe's Convex Optimization, on data that give a closed form.</summary>
public sealed class TextbookTests
{
    private static readonly double[] Grid = [-1, -0.5, 0, 0.5, 1];

    private readonly Model _model = new();

    // The water rises to the level 0.9, which leaves the last channel dry.
    [Fact]
    public void Water_filling()
    {
        var x = _model.Variables(3);
        _model.Minimize(-Sum((x + new[] { 0.2, 0.6, 1.5 }).Map(Log)));
        _model.Add(x >= 0);
        var power = _model.Add(Sum(x) == 1);

        var solution = Solve(-Math.Log(0.9 * 0.9 * 1.5));

        solution.Value(x).ShouldBeNear([0.7, 0.3, 0], 1e-6);
        solution.Dual(power).Should().BeApproximately(-1 / 0.9, 1e-6);
    }

    // The distribution is Gibbs's, with the exponent that gives the mean.
    [Fact]
    public void Maximum_entropy_distribution()
    {
        double[] faces = [1, 2, 3, 4, 5, 6];
        var p = _model.Variables(6);
        _model.Minimize(Sum(p.Map(share => share * Log(share))));
        _model.Add(Sum(p) == 1);
        var mean = _model.Add(Dot(faces, p) == 4.5);
        var exponent = Brent.FindRoot(b => faces.Sum(face => (face - 4.5) * Math.Exp(b * face)), 0, 1, 1e-12);
        var gibbs = faces.Select(face => Math.Exp(exponent * face) / faces.Sum(f => Math.Exp(exponent * f))).ToArray();

        var solution = Solve(gibbs.Sum(share => share * Math.Log(share)));

        solution.Value(p).ShouldBeNear(gibbs, 1e-6);
        solution.Dual(mean).Should().BeApproximately(exponent, 1e-6);
    }

    // The Z channel that loses half its ones carries log 1.25, when two fifths of its inputs are ones.
    [Fact]
    public void Channel_capacity()
    {
        var x = _model.Variables(2, lower: 0);
        var y = new[,] { { 1, 0.5 }, { 0, 0.5 } } * x;
        _model.Maximize(Dot([0, Math.Log(0.5)], x) - Sum(y.Map(share => share * Log(share))));
        _model.Add(Sum(x) == 1);

        Solve(Math.Log(1.25)).Value(x).ShouldBeNear([0.6, 0.4], 1e-6);
    }

    // Of two groups of four, one and three succeed, so their log odds are -log 3 and log 3.
    [Fact]
    public void Logistic_regression()
    {
        var (a, b) = (_model.Variable(), _model.Variable());
        double[] successes = [0, 1, 1, 1], all = [0, 0, 0, 0, 1, 1, 1, 1];
        _model.Maximize(Sum(successes.Select(u => (a * u) + b)) - Sum(all.Select(u => Log(1 + Exp((a * u) + b)))));

        Solve((2 * Math.Log(0.25)) + (6 * Math.Log(0.75))).Value([a, b])
            .ShouldBeNear([2 * Math.Log(3), -Math.Log(3)], 1e-6);
    }

    // Scaling a cycle keeps the product of its entries, so at best each is their geometric mean.
    [Fact]
    public void Frobenius_norm_diagonal_scaling_as_a_geometric_program()
    {
        var y = _model.Variables(3);
        (int I, int J, double Entry)[] m = [(0, 0, 5), (0, 1, 1), (1, 2, 2), (2, 0, 32)];
        _model.Minimize(Log(Sum(m.Select(e => e.Entry * e.Entry * Exp(2 * (y[e.I] - y[e.J]))))));
        _model.Add(y[0] == 0);

        Solve(Math.Log(25 + (3 * 16))).Value(y.Map(Exp)).ShouldBeNear([1, 0.25, 0.125], 1e-6);
    }

    // With short sales, the best holding under a cap on the variance is proportional to Σ⁻¹ times the means.
    [Fact]
    public void Markowitz_portfolio_with_a_variance_cap()
    {
        var covariance =
            CreateMatrix.DenseOfArray(new[,] { { 4e-2, 6e-3, -4e-3 }, { 6e-3, 1e-2, 0 }, { -4e-3, 0, 2e-3 } });
        var mean = CreateVector.Dense([0.12, 0.1, 0.07]);
        var x = _model.Variables(3);
        var cap = _model.Add(QuadraticForm(x, covariance) <= 0.0025);
        _model.Maximize(Dot(mean, x));
        var sharpe = Math.Sqrt(mean * covariance.Solve(mean));

        var solution = Solve(0.05 * sharpe);

        solution.Value(x).ShouldBeNear(0.05 / sharpe * covariance.Solve(mean), 1e-6);
        solution.Dual(cap).Should().BeApproximately(-sharpe / 0.1, 1e-5);
    }

    // Around a rectangle, the semi-axes are √2 times the half sides.
    [Fact]
    public void Minimum_volume_covering_ellipsoid()
    {
        var (a, b) = (_model.SymmetricMatrix(2), _model.Variables(2));
        _model.Minimize(-LogDet(a));
        foreach (var corner in new double[][] { [0, 0], [6, 0], [0, 2], [6, 2], [1, 1] })
            _model.Add(Norm((a * corner) + b) <= 1);

        Solve(Math.Log(2 * 3 * 1)).Value(b).ShouldBeNear([-Math.Sqrt(0.5), -Math.Sqrt(0.5)]);
    }

    // For a parabola on [-1, 1], each design uses the ends and the middle.
    [Theory]
    [InlineData('A', 8, 0.25)]
    [InlineData('E', -0.2, 0.2)]
    [InlineData('D', 1.9095425048844386, 1.0 / 3)]
    public void Experiment_design(char criterion, double value, double end)
    {
        var shares = _model.Variables(Grid.Length, lower: 0);
        var information = LowRank(CreateMatrix.Dense(3, Grid.Length, (i, k) => Math.Pow(Grid[k], i)), shares);
        _model.Add(Sum(shares) == 1);
        _model.Minimize(criterion switch
        {
            'A' => TraceInverse(information),
            'E' => -MinEigenvalue(information),
            _ => -LogDet(information),
        });

        Solve(value).Value(shares).ShouldBeNear([end, 0, 1 - (2 * end), 0, end], 1e-3);
    }

    // On a path, the best chain steps each way with probability one half.
    [Fact]
    public void Fastest_mixing_markov_chain()
    {
        const int N = 5;
        var (p, ones) = (_model.SymmetricMatrix(N, lower: 0), Enumerable.Repeat(1.0, N).ToArray());
        _model.Minimize(SpectralNorm(p - (Outer(ones, ones) / N)));
        _model.Add(p * ones == 1);
        for (var i = 2; i < N; i++)
            _model.Add(p.Row(i)[..(i - 1)] == 0);

        Solve(Math.Cos(Math.PI / N)).Value(p[1, 0]).Should().BeApproximately(0.5, 1e-4);
    }

    // The outlier pulls with the threshold's force, which the three others share.
    [Fact]
    public void Robust_regression_with_the_huber_penalty()
    {
        var x = _model.Variable();
        _model.Minimize(Sum(new[] { -0.3, 0, 0.3, 50 }.Select(y => Huber(x - y))));

        Solve(0.18 + (1.0 / 3) + (2 * (50 - (1.0 / 3))) - 1).Value(x).Should().BeApproximately(1.0 / 3, 1e-5);
    }

    // The error of the best line to u³ is a quarter of Chebyshev's polynomial, whose extremes are on the grid.
    [Fact]
    public void Chebyshev_approximation()
    {
        var (a, x) = (CreateMatrix.Dense(Grid.Length, 3, (k, i) => Math.Pow(Grid[k], i)), _model.Variables(3));
        _model.Minimize(NormInf((a * x) - Array.ConvertAll(Grid, u => u * u * u)));

        Solve(0.25).Value(x).ShouldBeNear([0, 0.75, 0], 1e-6);
    }

    // Two bars at right angles carry 3 and 4. Their volumes go with their forces, and the energy is (3 + 4)² / 2.
    [Fact]
    public void Structural_optimisation_for_least_stored_energy()
    {
        var x = _model.Variables(2, lower: 0);
        _model.Minimize(0.5 * MatrixFraction([5, 0], LowRank(new[,] { { 0.6, 0.8 }, { 0.8, -0.6 } }, x)));
        _model.Add(Sum(x) <= 1);

        Solve(24.5).Value(x).ShouldBeNear([3.0 / 7, 4.0 / 7], 1e-3);
    }

    /// <summary>Solves by default, and again by a method that takes nothing but cones.</summary>
    private ModelSolution Solve(double optimum)
    {
        _model.WarmStart = false;
        _model.ToProblem().WhyNotConvex().Should().BeNull();
        ModelSolution[] solutions =
            [_model.Optimum(), _model.Optimum(new() { Method = SolveMethod.HomogeneousSelfDual })];
        foreach (var solution in solutions)
        {
            solution.IsLocal.Should().BeFalse();
            solution.Objective.Should().BeApproximately(optimum, 1e-6 * (1 + Math.Abs(optimum)));
        }

        return solutions[0];
    }
}
