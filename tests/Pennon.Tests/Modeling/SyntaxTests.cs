using MathNet.Numerics.LinearAlgebra;
using static Pennon.Functions;

namespace Pennon.Tests.Modeling;

/// <summary>Entrywise functions and shapes, on parameters whose values Math.NET works with too.</summary>
public sealed class SyntaxTests
{
    private static readonly Matrix<double> A = Matrix<double>.Build.DenseOfRowArrays([0.1, 0.2, 0.3], [0.4, 0.6, 0.9]);
    private static readonly Matrix<double> B = Matrix<double>.Build.DenseOfRowArrays([2, 0.1, -1], [0.5, 3, 4]);

    private readonly MatrixExpression _a;
    private readonly MatrixExpression _b;
    private readonly ModelSolution _at;

    public SyntaxTests()
    {
        var model = new Model();
        (_a, _b) = (model.ParameterMatrix(A), model.ParameterMatrix(B));
        model.Variable(0, 1);
        _at = model.Optimum();
    }

    // The entropy of a vector is one number.
    [Fact]
    public void Every_function_of_one_scalar_applies_to_each_entry()
    {
        var functions = typeof(Functions).GetMethods().Where(
            method => method.ReturnType == typeof(Expression)
                && method.GetParameters() is [var only] && only.ParameterType == typeof(Expression)
                && method.Name != nameof(Entropy)).ToList();
        functions.Should().HaveCountGreaterThan(10);
        foreach (var scalar in functions)
        {
            T Call<T>(T argument) =>
                (T)(typeof(Functions).GetMethod(scalar.Name, [typeof(T)])?.Invoke(null, [argument])
                    ?? throw new MissingMethodException($"{scalar.Name} takes no {typeof(T).Name}."));
            var expected = A.Map(value => _at[Call<Expression>(value)]);
            Check(Call(_a), expected);
            _at[Call(_a.Row(1))].ShouldBeNear(expected.Row(1), 1e-14);
        }
    }

    [Fact]
    public void Functions_of_two_arguments_pair_the_entries()
    {
        var (u, v) = (_a.Row(0), _b.Row(0));
        Check(_a / _b, A.PointwiseDivide(B));
        Check(2 / _b, 2 / B);
        Check(Hadamard(_a, _b), A.PointwiseMultiply(B));
        Check(Huber(_b, 2), [4, 0.01, 1], [0.25, 8, 12]);
        Check(VStack(Huber(v, 0.5)), [1.75, 0.01, 0.75]);
        Check(Pow(_a, 3), A.PointwisePower(3));
        Check(Maximum(_a, _b), A.PointwiseMaximum(B));
        Check(Minimum(_a, _b), A.PointwiseMinimum(B));
        Check(Maximum(_b, 1), B.PointwiseMaximum(1));
        Check(Minimum(_b, 1), B.PointwiseMinimum(1));
        Check(_a.Map(entry => entry + 1), A + 1);
        Check(VStack(u / v, 1 / v, u / [1, 2, 4]), [0.05, 2, -0.3], [0.5, 10, -1], [0.1, 0.1, 0.075]);
        Check(VStack(Pow(u, 2), Pow(u, [1, 0, -1])), [0.01, 0.04, 0.09], [0.1, 1, 1 / 0.3]);
        Check(VStack(Maximum(u, v), Minimum(u, v)), [2, 0.2, 0.3], [0.1, 0.1, -1]);
        Check(VStack(Maximum(v, 0), Minimum(v, 0)), [2, 0.1, 0], [0, 0, -1]);
    }

    [Fact]
    public void A_function_keeps_zeros_only_if_it_leaves_them_zero_and_keeps_mirror_entries_one()
    {
        Check(Exp(Diagonal([1, 0])), [Math.E, 1], [1, 1]);
        Abs(MatrixExpression.Sparse(1_000_000, 1_000_000, [(3, 4, _a[0, 0])])).Entries.Count.Should().Be(1);
        var symmetric = Abs(new Model().SymmetricMatrix(2));
        symmetric[0, 1].Should().BeSameAs(symmetric[1, 0]);
    }

    [Fact]
    public void Shapes_agree_with_their_definitions()
    {
        _at[Sum(_a, axis: 0)].ShouldBeNear(A.ColumnSums(), 1e-14);
        _at[Sum(_a, axis: 1)].ShouldBeNear(A.RowSums(), 1e-14);
        Check(Kronecker(_a, _b.Transpose()), A.KroneckerProduct(B.Transpose()));
        Check(Reshape(_a, 3, 2), [0.1, 0.2], [0.3, 0.4], [0.6, 0.9]);
        Check(Reshape(_a.Flatten(), 2, 3), A);
        Check(Diff(_a), [0.3, 0.4, 0.6]);
        Check(Diff(_a, axis: 1), [0.1, 0.1], [0.2, 0.3]);
        _at[Diff([1, 4, 9, 16], 2)].Should().Equal(2, 2);
        Check(HStack(_a, B, _a.Column(0)), A.Append(B).Append(A.SubMatrix(0, 2, 0, 1)));
        Check(VStack(_a, B, _a.Row(0)), A.Stack(B).Stack(A.SubMatrix(0, 1, 0, 3)));
        _at[Concat(_a.Column(0), 7, _b[0, 0], Identity(2))].Should().Equal(0.1, 0.4, 7, 2, 1, 0, 0, 1);
    }

    [Fact]
    public void Blocks_turn_vectors_and_stretch_zeros_to_fit()
    {
        VectorExpression v = [2, 3];
        Check(Blocks([Identity(2), v], [v, 5]), [1, 0, 2], [0, 1, 3], [2, 3, 5]);
        Check(Blocks([5, v], [v, 0]), [5, 2, 3], [2, 0, 0], [3, 0, 0]);
        Check(Blocks([0, v], [v, 0]), [0, 0, 2], [0, 0, 3], [2, 3, 0]);
        Check(Blocks([v], [v], [0]), [2], [3], [2], [3], [0]);
        Check(Blocks([_a, 0], [0, B]), A.DiagonalStack(B));
    }

    [Fact]
    public void Shapes_that_do_not_fit_are_refused()
    {
        (Func<object> Call, string Message)[] mistakes =
        [
            (() => Blocks([_a, 1]), "*[0, 1] is 1*need 2x1*Identity*"),
            (() => Blocks([_a, _a.Row(0)]), "*a vector of 3 entries*need 2x1*"),
            (() => HStack(), "*0 blocks*"),
            (() => Reshape(_a, -2, -3), "*-2x-3 matrix of 6 entries*"),
            (() => Sum(_a, 2), "*no axis 2*"),
            (() => Diff(_a, 3), "*from 0 to 2, not 3*"),
            (() => _a / _a.Transpose(), "*one shape*"),
            (() => Identity(2) / Identity(2), "*divided by zero*"),
            (() => Kronecker(Identity(50_000), Identity(50_000)), "*too large*"),
            (() => new Model().Variables(3, [0, 1], 5), "*2 lower bounds*3*"),
            (() => new Model().Variables(2, 1, [2, 0], name: "w"), "*1 and 0 of w[1]*"),
        ];
        foreach (var (call, message) in mistakes)
            call.Should().Throw<ArgumentException>().WithMessage(message);
    }

    // With orthogonal columns of length one, each coefficient is its correlation, shrunk by half the penalty.
    [Theory]
    [InlineData(1, false)]
    [InlineData(1e4, true)]
    public void A_dense_lasso_needs_no_variable_for_its_residuals(double unit, bool hasZeros)
    {
        var (m, n) = (hasZeros ? 2400 : 1200, 300);
        var a = Matrix<double>.Build.Dense(m, n, (i, j) => hasZeros && (i + j) % 2 == 0 ? 0
            : Math.Sqrt(2 / 1200.0) * Math.Cos(Math.PI * ((hasZeros ? i / 2 : i) + 0.5) * (j + 1) / 1200));
        var b = unit * Vector<double>.Build.Dense(m, i => Math.Sin(i * i));
        var model = new Model();
        var x = model.Variables(n);
        model.Minimize(SumSquares((a * x) - b) + (unit * Sum(Abs(x))));

        model.ToProblem().Data.VariableCount.Should().Be(2 * n);
        var expected = a.TransposeThisAndMultiply(b).Map(c => Math.Sign(c) * Math.Max(Math.Abs(c) - (unit / 2), 0));
        model.Optimum().Value(x).ShouldBeNear(expected, 2e-3 * unit);
    }

    private void Check(MatrixExpression actual, params double[][] rows) =>
        Check(actual, Matrix<double>.Build.DenseOfRowArrays(rows));

    private void Check(MatrixExpression actual, Matrix<double> expected) =>
        (_at[actual] - expected).FrobeniusNorm().Should().BeLessThan(1e-13, $"{_at[actual]} should be {expected}");
}
