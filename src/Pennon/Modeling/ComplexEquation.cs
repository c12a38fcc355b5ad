using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Modeling;
using Pennon.Problems;

namespace Pennon;

/// <summary>
/// What <c>==</c> makes of two complex matrices. A model takes it as the constraint that they are equal. As a
/// condition, it tells whether they are the same object.
/// </summary>
public sealed class ComplexEquation : Constraint<Matrix<Complex>>
{
    private readonly ComplexMatrixExpression? _left;
    private readonly ComplexMatrixExpression? _right;
    private readonly bool _isNegated;
    private Constraint<Matrix<Complex>>? _rows;

    internal ComplexEquation(ComplexMatrixExpression? left, ComplexMatrixExpression? right, bool isNegated)
        : base([]) => (_left, _right, _isNegated) = (left, right, isNegated);

    internal override Expression? Witness => Rows.Witness;

    // A condition may compare null, or matrices of different shapes or models. So only a model asks for the rows.
    private Constraint<Matrix<Complex>> Rows => _isNegated
        ? throw new ArgumentException(Guard.NotEqualMessage)
        : _rows ??= MatrixEquality.Of(Guard.NotNull(_left, "left"), Guard.NotNull(_right, "right"));

    /// <summary>Whether both sides are the same object, or both null; for <c>!=</c>, the opposite.</summary>
    public static implicit operator bool(ComplexEquation equation) =>
        ReferenceEquals(Guard.NotNull(equation)._left, equation._right) != equation._isNegated;

    internal override int AddTo(ProblemCompiler compiler)
    {
        Rows.Label = Label;
        return Rows.AddTo(compiler);
    }

    internal override Matrix<Complex> DualAt(int place, CompiledModel model, PointData point) =>
        Rows.DualAt(place, model, point);

    internal override string Formula() => Rows.Formula();
}
