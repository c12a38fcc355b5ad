using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Pennon.Functions;

namespace Pennon.Tests.Modeling;

public class MistakeTests
{
    private readonly Model _model = new();
    private readonly VectorExpression _x;

    public MistakeTests() => _x = _model.Variables(3, name: "x");

    [Fact]
    public void Shapes_that_do_not_fit_are_named()
    {
        var m = _model.Matrix(2, 3, name: "M");
        Refused(() => _x + _x[1..], "*[x[0], x[1], x[2]] has 3 entries and [x[1], x[2]] has 2*");
        Refused(() => m * m, "*M (2x3) and M (2x3)*Transpose*");
        Refused(() => m * _x[..2], "M (2x3) needs a vector of 3 entries*");
        Refused(() => Psd(m), "Psd needs a square matrix, but got M (2x3).");
        Refused(() => m + Identity(2), "+ needs matrices of one shape*");
        Refused(() => Blocks([m, Identity(3)]), "Block [0, 1] is a 3x3 matrix*need 2x3.");
        Refused(() => Psd([[1, 2], [3]]), "Row 1 has 1 entries*");
        Refused(() => m[2, 0], "There is no row 2*");
        Refused(() => _x[1..5], "*1..5 does not fit 3 entries*");
    }

    [Fact]
    public void An_asymmetric_matrix_is_refused_with_its_entry()
    {
        var (p, a) = (_model.SymmetricMatrix(3, name: "P"), Matrix<double>.Build.Random(3, 3, 1));
        _model.Add(Psd((a.Transpose() * p) + (p * a)));
        Refused(() => Psd(p * a), "Psd needs a symmetric matrix*M.Transpose()*");
        Refused(() => Psd([[1, _x[0]], [_x[1], 1]]), "*entry [0, 1] is x[0] and [1, 0] is x[1]*");
        Refused(() => Psd([[1, Log(_x[0] - 5)], [Log(_x[1] - 5), 1]]), "*symmetric*");
        Refused(() => QuadraticForm(_x, a), "QuadraticForm needs a symmetric matrix*");
        Refused(() => Problem.Quadratic(a.UpperTriangle(), [1, 2, 3]), "Q needs a symmetric matrix*");
        Refused(
            () => Psd(_x[0] * Matrix<Complex>.Build.Dense(2, 2, Complex.ImaginaryOne)),
            "Psd needs a Hermitian matrix*");
    }

    [Fact]
    public void A_parameter_that_breaks_symmetry_is_caught_at_the_next_solve()
    {
        var c = _model.ParameterMatrix(Identity(3));
        _model.Add(Psd(c + Diagonal(_x)), "margin");
        _model.SetValue(c[0, 1], 2);
        Refused(_model.ToProblem, "*parameter values, margin needs a symmetric matrix*");
    }

    [Fact]
    public void Numbers_that_are_not_finite_are_refused()
    {
        Refused(() => _x[0] + double.NaN, "*NaN*");
        Refused(() => _x <= new[] { 1, double.NaN, 2 }, "Entry 1 of a vector*NaN*");
        Refused(() => new[,] { { 1, 2, double.NaN } } * _x, "Entry [0, 2] of a matrix is NaN*");
        Refused(() => double.PositiveInfinity * _x[0], "*Infinity*");
        Refused(() => _x[0] / 0, "x[0] is divided by zero*");
        Refused(() => _x[0] >= double.PositiveInfinity, "No number lies between*x[0]*");
        Refused(() => Log(-1), "Log(-1) is NaN*");
        Refused(() => _model.Variable(2, 1, name: "y"), "*bounds 2 and 1 of y*");
        Refused(() => _model.Parameters([1, double.NaN], "price"), "*price[1] is NaN*");

        _model.Add(_x[0] / _model.Parameter(0) <= 1, "ratio");
        _model.Invoking(model => model.ToProblem())
            .Should().Throw<InvalidOperationException>().WithMessage("*of ratio*");
    }

    [Fact]
    public void Another_models_variable_is_refused()
    {
        var y = new Model().Variable(name: "y");
        Refused(() => _x[0] + y, "y belongs to another model*");
        Refused(() => _model.Add(y <= 1), "y belongs to another model*");
        Refused(() => Psd([[_x[0], 0], [0, y]]), "y belongs to another model*");
        Refused(() => SecondOrderCone(y, _x), "*belongs to another model*");
        _model.Invoking(model => model.Minimize(y)).Should().Throw<ArgumentException>().WithMessage("y belongs*");
    }

    [Fact]
    public void Log_det_is_refused_as_a_term_that_is_minimised()
    {
        var logDet = LogDet(Diagonal(_x));
        _model.Invoking(model => model.Minimize(logDet))
            .Should().Throw<ArgumentException>().WithMessage("*Maximise LogDet*");
    }

    [Fact]
    public void Handles_of_the_wrong_kind_are_refused()
    {
        var limit = _model.Add(_x[0] <= 1, "limit");
        Refused(() => _model.Add(limit), "limit is already part of a model*");
        Refused(() => Problem.Quadratic(Diagonal(_x), [1, 2, 3]), "Q holds x[0], but must be constant*");
        _model.Invoking(model => model.SetValue(_x[0], 1))
            .Should().Throw<ArgumentException>().WithMessage("x[0] is not a parameter*");
        _model.Invoking(model => model.SetStart(_x[0] + 1, 1))
            .Should().Throw<ArgumentException>().WithMessage("x[0] + 1 is not a variable*");
    }

    private static void Refused(Func<object> mistake, string message) =>
        mistake.Should().Throw<ArgumentException>().WithMessage(message);
}
