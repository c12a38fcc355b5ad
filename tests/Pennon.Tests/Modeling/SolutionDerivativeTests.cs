using MathNet.Numerics.LinearAlgebra;
using static Pennon.Functions;

namespace Pennon.Tests.Modeling;

public sealed class SolutionDerivativeTests
{
    private static readonly double[] Values = [0.7, 1.3, 0.4];

    // Each is written in three variables and three parameters, and has a smooth solution at the values above.
    private static readonly Dictionary<string, Action<Model, VectorExpression, VectorExpression>> Models = new()
    {
        ["linear"] = (m, x, p) =>
        {
            m.Add([(p[0] * x[0]) + x[1] <= p[1], x[0] + (p[1] * x[1]) + x[2] == 2, x[2] >= p[2] * p[0], x >= -5]);
            m.Maximize((p[2] * x[0]) + x[1] - x[2]);
        },
        ["quadratic"] = (m, x, p) =>
        {
            m.Add([Dot(p, x) <= 0.5, x[2] >= 0]);
            m.Minimize(SumSquares(x - [p[1], 1, -1]) + (p[0] * x[0] * x[1]));
        },
        ["lasso"] = (m, x, p) => m.Minimize(
            SumSquares((MatrixExpression.Create([[p[0], 1, 0.1], [2, -1, 0.1], [0, 1, p[2]]]) * x) - [3, p[1], 1])
            + (p[1] * Sum(Abs(x - [0, 0, p[2]])))),
        ["norm in a row"] = (m, x, p) =>
        {
            m.Add((p[0] * Norm(x[0] - p[2], p[1] * x[1], x[2])) + (0.2 * p[2] * x[0]) <= p[1]);
            m.Minimize(Dot(p, x));
        },
        ["norm at its apex"] = (m, x, p) => m.Minimize(
            (9 * p[1] * Norm(x[0] - p[0], (p[2] * x[1]) - 0.1)) + Square(Sum(x)) + Square(x[2] - p[1])),
        ["rotated cone"] = (m, x, p) =>
        {
            m.Add(RotatedCone(p[0] * x[0], x[1] + p[2], [x[2] - p[1], 1]));
            m.Minimize(x[0] + (p[1] * x[1]) + (0.5 * x[2]));
        },
        ["exponential cones"] = (m, x, p) =>
        {
            m.Add([ExponentialCone(x[0], p[0], x[1] - p[2]), DualExponentialCone(x[2], p[1] * x[1], -p[0])]);
            m.Minimize(x[0] + (p[2] * x[2]));
        },
        ["power cone"] = (m, x, p) =>
        {
            m.Add([PowerCone(x[0] + p[2], p[0] * x[1], x[2], 0.3), x[0] + (p[1] * x[1]) <= 2]);
            m.Maximize(x[2]);
        },
        ["matrix inequality"] = (m, x, p) =>
        {
            m.Add(Psd([[x[0], p[0], 1], [p[0], p[1] * x[1], p[2] - 0.4], [1, p[2] - 0.4, x[2]]]));
            m.Minimize(x[0] + x[1] + (p[2] * x[2]));
        },
        ["log det"] = (m, x, p) =>
            m.Maximize((p[0] * LogDet([[x[0], p[2] * x[2]], [p[2] * x[2], x[1] + p[1]]])) - Dot([1, 2, 0.3], x)),
        ["eigenvalue"] = (m, x, p) => m.Minimize(
            (5 * p[1] * MaxEigenvalue([[x[0] + p[0], x[1] - p[2]], [x[1] - p[2], p[1] * x[2]]])) + SumSquares(x - 1)),
        ["kinks inside functions"] = (m, x, p) =>
        {
            m.Add(Square(Sum(Abs(x - p))) <= p[2]);
            m.Minimize(Exp(Max(x[0], p[0] * x[1])) + Huber(x[2] - (p[1] * p[2])) + (0.01 * SumSquares(x)));
        },
        ["smooth convex"] = (m, x, p) =>
        {
            m.Add([LogSumExp(Hadamard(p, x)) <= p[1], QuadraticForm(x, Diagonal(p)) <= 9]);
            m.Minimize(Exp(-p[0] * x[0]) + Pow(2 + p[2], -x[1]) - x[2]);
        },
        ["nonconvex"] = (m, x, p) =>
        {
            m.Add([Pow(2 + x[0], p[1]) + Sin(p[0] * x[1]) == 3, Psd([[1 + (x[0] * x[1]), x[2]], [x[2], p[2]]])]);
            m.Minimize(SumSquares(x - [0, 0.5, 1]) + (Call(v => Math.Cosh(v[0] * v[1]), x[1], p[2]) / p[1]));
        },
    };

    private readonly Model _model = new() { WarmStart = false };

    public static TheoryData<string> Kinds => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Both_modes_agree_with_differences_in_any_units(string kind)
    {
        const double Step = 2e-3;
        var expected = Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, 3).Select(
            k => (SolveAt(kind, k, Step) - SolveAt(kind, k, -Step)) / (2 * Step)));
        expected.FrobeniusNorm().Should().BeGreaterThan(0.1);
        var plain = Jacobian(kind, [1, 1, 1], [1, 1, 1]);
        (plain - expected).FrobeniusNorm()
            .Should().BeLessThan(3e-3 * expected.FrobeniusNorm(), $"{plain} is {expected}");
        var awkward = Jacobian(kind, [1e4, 1e-3, 30], [1e-6, 1e7, -1]);
        (awkward - plain).FrobeniusNorm().Should().BeLessThan(1e-4 * plain.FrobeniusNorm(), $"{awkward} is {plain}");
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e6, 1e-8)]
    [InlineData(1e-4, 1e9)]
    public void A_projection_onto_a_ball_has_the_derivative_of_its_formula(double length, double cost)
    {
        var (x, radius) = (_model.Variables(2), _model.Parameter(length));
        var point = _model.Parameters([3 * length, 4 * length]);
        _model.Add(Norm(x) <= radius);
        var distance = SumSquares(x - point) / (length * length);
        _model.Minimize(cost * distance);
        var derivatives = new SolutionDerivatives(_model.Optimum());
        derivatives.Forward(x, radius).ShouldBeNear([0.6, 0.8], 1e-6);
        derivatives.Reverse(x[0], point).ShouldBeNear([0.128, -0.096], 1e-6);
        derivatives.Forward(x, point, [4, -3]).ShouldBeNear([0.8, -0.6], 1e-6);
        (length * derivatives.Forward(distance, radius)).Should().BeApproximately(-8, 1e-5);
    }

    [Fact]
    public void A_small_ball_far_from_the_origin_is_resolved()
    {
        var (x, point) = (_model.Variables(2) - 1e6, _model.Parameters([3, 4]));
        _model.Add(Norm(x) <= 1);
        _model.Minimize(SumSquares(x - point));
        new SolutionDerivatives(_model.Optimum()).Reverse(x[0], point).ShouldBeNear([0.128, -0.096], 1e-5);
    }

    // With the signs s of the coefficients that are not zero, those are (A'A)⁻¹(A'b - λs/2) in their columns of A.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_lasso_with_many_nearly_active_rows_follows_its_support(int seed)
    {
        var random = new Random(seed);
        var a = Matrix<double>.Build.Dense(300, 150, (_, _) => random.NextDouble() - 0.5);
        var (x, b) = (_model.Variables(150), _model.Parameters(a.Column(0).Select(_ => random.NextDouble() - 0.5)));
        var penalty = _model.Parameter(2);
        _model.Minimize(SumSquares((a * x) - b) + (penalty * Norm1(x)));
        var derivatives = new SolutionDerivatives(_model.Optimum());

        var exact = _model.Solve(new SolverOptions { Tolerance = 1e-12, Threads = 1 }).Value(x);
        int[] support = [.. Enumerable.Range(0, 150).Where(j => Math.Abs(exact[j]) > 1e-6)];
        var columns = Matrix<double>.Build.DenseOfColumnVectors(support.Select(a.Column));
        var inverse = columns.TransposeThisAndMultiply(columns).Inverse();
        var signs = Vector<double>.Build.DenseOfEnumerable(support.Select(j => (double)Math.Sign(exact[j])));
        derivatives.Forward(x[support], penalty).ShouldBeNear(inverse * signs / -2, 1e-7);
        derivatives.Reverse(x[support[0]], b).ShouldBeNear(columns * inverse.Column(0), 1e-7);
    }

    // The solution is v v' for the first eigenvector v, which moves by -(C - λ)⁺ dC v.
    [Fact]
    public void The_least_eigenvector_turns_as_perturbation_theory_says()
    {
        var (x, t) = (_model.PsdMatrix(3), _model.Parameter(0));
        var c = _model.ParameterMatrix(Diagonal([1, 3, 6]));
        _model.Add(Trace(x) == 1);
        var objective = Dot(c, x) + (2 * t * (x[0, 1] + x[0, 2]));
        _model.Minimize(objective);
        var derivatives = new SolutionDerivatives(_model.Optimum());
        derivatives.Forward(x, t).ToRowMajorArray().ShouldBeNear([0, -0.5, -0.2, -0.5, 0, 0, -0.2, 0, 0], 1e-6);
        derivatives.Reverse(objective, c).ToRowMajorArray().ShouldBeNear([1, 0, 0, 0, 0, 0, 0, 0, 0], 1e-6);
    }

    [Theory]
    [InlineData("bound")]
    [InlineData("row")]
    [InlineData("cone")]
    [InlineData("exponential")]
    [InlineData("matrix")]
    public void A_kink_is_refused_but_only_for_a_parameter_that_crosses_it(string kind)
    {
        var (x, y) = (_model.Variable(lower: kind == "bound" ? 1 : -9), _model.Variable());
        var (p, q) = (_model.Parameter(1), _model.Parameter(2));
        _model.Add([kind switch
        {
            "row" => x >= 1,
            "cone" => SecondOrderCone(x, [0.6, 0.8]),
            "exponential" => ExponentialCone(x, 1, 0),
            "matrix" => Psd([[x, 1], [1, 1]]),
            _ => (Constraint)(x <= 5),
        }]);
        _model.Minimize(Square(x - p) + Square(y - (3 * q)));
        var derivatives = new SolutionDerivatives(_model.Optimum());
        Refuses(() => derivatives.Forward(x, p), "*kink*");
        Refuses(() => derivatives.Reverse(x, [p, q]), "*kink*");
        derivatives.Forward([x, y], q).ShouldBeNear([0, 3]);

        foreach (var side in new[] { -1, 1 })
        {
            _model.SetValue(p, 1 + (0.01 * side));
            new SolutionDerivatives(_model.Optimum()).Forward(x, p).Should().BeApproximately(Math.Max(side, 0), 1e-3);
        }
    }

    [Fact]
    public void Among_tied_solutions_only_what_they_share_has_a_derivative()
    {
        var (x, cost, demand) = (_model.Variables(2, lower: 0), _model.Parameter(1), _model.Parameter(4));
        _model.Add(Sum(x) >= demand);
        _model.Minimize((cost * x[0]) + x[1]);
        var derivatives = new SolutionDerivatives(_model.Optimum());
        derivatives.Forward(Sum(x), demand).Should().BeApproximately(1, 1e-6);
        Refuses(() => derivatives.Forward(x[0], demand), "*other solutions*");
        Refuses(() => derivatives.Reverse(Sum(x), [cost]), "*no derivative in these*");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Dependent_constraints_may_only_move_together(bool areEqualities)
    {
        var (x, p) = (_model.Variables(2), _model.Parameters([1, 2]));
        VectorExpression sums = [Sum(x), 2 * Sum(x)];
        _model.Add(areEqualities ? sums == p : sums >= p);
        _model.Minimize(SumSquares(x));
        var derivatives = new SolutionDerivatives(_model.Optimum());
        derivatives.Forward(x, p, [1, 2]).ShouldBeNear([0.5, 0.5], 1e-6);
        Refuses(() => derivatives.Forward(x, p[0]), "*no derivative in these*");
        Refuses(() => derivatives.Forward(x, p[1]), "*no derivative in these*");
        Refuses(() => derivatives.Reverse(x[0], p), "*no derivative in these*");
    }

    [Fact]
    public void The_free_variables_of_an_idle_constraint_do_no_harm()
    {
        var (x, p) = (_model.Variables(2), _model.Parameters([1, 0]));
        _model.Add([Sum(Abs(x - p)) <= 50, Norm(x) + Norm(x + p) <= 70]);
        _model.Minimize(SumSquares(x - (2 * p)));
        new SolutionDerivatives(_model.Optimum()).Reverse(x[1], p).ShouldBeNear([0, 2], 1e-5);
    }

    [Fact]
    public void Only_an_optimal_solution_of_the_unchanged_model_is_taken()
    {
        var (x, p) = (_model.Variable(upper: 1), _model.Parameter(0));
        _model.Add(x >= 2 * p);
        _model.Minimize(x);
        var solution = _model.Optimum();
        var derivatives = new SolutionDerivatives(solution);
        _model.SetValue(p, 5);
        derivatives.Forward(x, p).Should().BeApproximately(2, 1e-6);
        Refuses(() => new SolutionDerivatives(solution), "*changed*");
        Refuses(() => new SolutionDerivatives(_model.Solve()), "*Infeasible*only an optimal*");
        Refuses<ArgumentException>(() => derivatives.Forward(p, x), "*not a parameter*");
        Refuses<ArgumentException>(() => derivatives.Forward(x, new Model().Parameter(0)), "*another model*");
        Refuses<ArgumentException>(() => derivatives.Forward(_model.Variable(), p), "*after this solution*");
    }

    [Fact]
    public void A_matrix_variable_that_is_too_large_is_refused_at_once()
    {
        var x = _model.PsdMatrix(1000);
        _model.Add(x.Diagonal() == _model.Parameter(1));
        _model.Minimize(x[0, 1]);
        Refuses<InsufficientMemoryException>(() => new SolutionDerivatives(_model.Optimum()), "*order 1000*");
    }

    private static void Refuses(Func<object> call, string message) => Refuses<InvalidOperationException>(call, message);

    private static void Refuses<T>(Func<object> call, string message)
        where T : Exception => call.Should().Throw<T>().WithMessage(message);

    private static Vector<double> SolveAt(string kind, int parameter, double change)
    {
        var model = new Model();
        var x = model.Variables(3);
        Models[kind](model, x, Values.Select((value, k) => k == parameter ? value + change : value).ToArray());
        return model.Solve(new SolverOptions { Tolerance = 1e-12, Threads = 1 }).Value(x);
    }

    // The model sees its variables and parameters in the given units.
    private static Matrix<double> Jacobian(string kind, double[] variableUnits, double[] parameterUnits)
    {
        var model = new Model();
        var parameters = model.Parameters(Values.Zip(parameterUnits, (value, unit) => value * unit));
        var x = model.Variables(3) / variableUnits;
        Models[kind](model, x, parameters / parameterUnits);
        var derivatives = new SolutionDerivatives(model.Optimum());
        var units = Matrix<double>.Build.DenseOfDiagonalArray(parameterUnits);
        var forward = CreateMatrix.DenseOfColumnVectors(parameters.Select(p => derivatives.Forward(x, p))) * units;
        var reverse = Matrix<double>.Build.DenseOfRowVectors(x.Select(e => derivatives.Reverse(e, parameters))) * units;
        (forward - reverse).FrobeniusNorm().Should().BeLessThan(1e-5 * forward.FrobeniusNorm());
        return forward;
    }
}
