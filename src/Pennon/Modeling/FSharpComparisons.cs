using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RealMatrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

// In F#, <=, >= and = always give a bool. Its constraints are written with <==, >== and ==, which it looks for under
// these names. They have no meaning of their own to document.
#pragma warning disable CS1591, CA1707

namespace Pennon;

public abstract partial class Expression
{
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<double> op_LessEqualsEquals(Expression left, Expression right) => left <= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<double> op_GreaterEqualsEquals(Expression left, Expression right) => left >= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<double> op_EqualsEquals(Expression left, Expression right) => left == right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<double> op_LessEqualsEquals(Expression left, double right) => left <= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<double> op_GreaterEqualsEquals(Expression left, double right) => left >= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<double> op_EqualsEquals(Expression left, double right) => left == right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<double> op_LessEqualsEquals(double left, Expression right) => left <= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<double> op_GreaterEqualsEquals(double left, Expression right) => left >= right;
}

public sealed partial class VectorExpression
{
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_LessEqualsEquals(VectorExpression left, VectorExpression right) =>
        left <= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_GreaterEqualsEquals(VectorExpression left, VectorExpression right) =>
        left >= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_EqualsEquals(VectorExpression left, VectorExpression right) =>
        left == right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_LessEqualsEquals(VectorExpression left, Expression right) => left <= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_GreaterEqualsEquals(VectorExpression left, Expression right) =>
        left >= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_EqualsEquals(VectorExpression left, Expression right) => left == right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_LessEqualsEquals(VectorExpression left, double right) => left <= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_GreaterEqualsEquals(VectorExpression left, double right) => left >= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_EqualsEquals(VectorExpression left, double right) => left == right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_LessEqualsEquals(VectorExpression left, double[] right) => left <= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_GreaterEqualsEquals(VectorExpression left, double[] right) => left >= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_EqualsEquals(VectorExpression left, double[] right) => left == right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_LessEqualsEquals(VectorExpression left, RealVector right) => left <= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_GreaterEqualsEquals(VectorExpression left, RealVector right) =>
        left >= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_EqualsEquals(VectorExpression left, RealVector right) => left == right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_LessEqualsEquals(double left, VectorExpression right) => left <= right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealVector> op_GreaterEqualsEquals(double left, VectorExpression right) => left >= right;
}

public sealed partial class MatrixExpression
{
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealMatrix> op_EqualsEquals(MatrixExpression left, MatrixExpression right) =>
        left == right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealMatrix> op_EqualsEquals(MatrixExpression left, double[,] right) => left == right;

    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<RealMatrix> op_EqualsEquals(MatrixExpression left, RealMatrix right) => left == right;
}

public sealed partial class ComplexMatrixExpression
{
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Constraint<Matrix<Complex>> op_EqualsEquals(
        ComplexMatrixExpression left, ComplexMatrixExpression right) => left == right;
}
