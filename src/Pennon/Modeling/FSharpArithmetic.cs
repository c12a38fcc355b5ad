using System.ComponentModel;
using System.Runtime.CompilerServices;
using RealMatrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

// F# converts no operand of an operator, so here are the operators with the conversions that C# would make. Their
// priority keeps them out of C#'s choice, and they have no meaning of their own to document.
#pragma warning disable CS1591

namespace Pennon;

public abstract partial class Expression
{
    [OverloadResolutionPriority(-1)]
    public static Expression operator +(Expression left, double right) => left + (Expression)right;

    [OverloadResolutionPriority(-1)]
    public static Expression operator +(double left, Expression right) => (Expression)left + right;

    [OverloadResolutionPriority(-1)]
    public static Expression operator -(Expression left, double right) => left - (Expression)right;

    [OverloadResolutionPriority(-1)]
    public static Expression operator -(double left, Expression right) => (Expression)left - right;

    [OverloadResolutionPriority(-1)]
    public static Expression operator *(Expression left, double right) => left * (Expression)right;

    [OverloadResolutionPriority(-1)]
    public static Expression operator *(double left, Expression right) => (Expression)left * right;

    [OverloadResolutionPriority(-1)]
    public static Expression operator /(Expression left, double right) => left / (Expression)right;

    [OverloadResolutionPriority(-1)]
    public static Expression operator /(double left, Expression right) => (Expression)left / right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator *(Expression left, double[] right) => left * (VectorExpression)right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator *(Expression left, RealVector right) => left * (VectorExpression)right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator *(Expression left, double[,] right) => left * (MatrixExpression)right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator *(Expression left, RealMatrix right) => left * (MatrixExpression)right;

    /// <summary>What F# calls for <c>x ** exponent</c>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Expression Pow(Expression x, double exponent) => Functions.Pow(x, exponent);
}

public sealed partial class VectorExpression
{
    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator +(VectorExpression left, double right) => left + (Expression)right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator +(double left, VectorExpression right) => (Expression)left + right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator -(VectorExpression left, double right) => left - (Expression)right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator -(double left, VectorExpression right) => (Expression)left - right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator /(VectorExpression left, double right) => left / (Expression)right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator /(double left, VectorExpression right) => (Expression)left / right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator +(VectorExpression left, double[] right) => left + (VectorExpression)right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator +(double[] left, VectorExpression right) => (VectorExpression)left + right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator -(VectorExpression left, double[] right) => left - (VectorExpression)right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator -(double[] left, VectorExpression right) => (VectorExpression)left - right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator /(VectorExpression left, double[] right) => left / (VectorExpression)right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator +(VectorExpression left, RealVector right) =>
        left + (VectorExpression)right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator +(RealVector left, VectorExpression right) =>
        (VectorExpression)left + right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator -(VectorExpression left, RealVector right) =>
        left - (VectorExpression)right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator -(RealVector left, VectorExpression right) =>
        (VectorExpression)left - right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator *(double[,] left, VectorExpression right) => (MatrixExpression)left * right;

    [OverloadResolutionPriority(-1)]
    public static VectorExpression operator *(RealMatrix left, VectorExpression right) =>
        (MatrixExpression)left * right;
}

public sealed partial class MatrixExpression
{
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator /(MatrixExpression left, double right) => left / (Expression)right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator +(MatrixExpression left, double[,] right) => left + (MatrixExpression)right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator +(double[,] left, MatrixExpression right) => (MatrixExpression)left + right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator -(MatrixExpression left, double[,] right) => left - (MatrixExpression)right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator -(double[,] left, MatrixExpression right) => (MatrixExpression)left - right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator *(MatrixExpression left, double[,] right) => left * (MatrixExpression)right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator *(double[,] left, MatrixExpression right) => (MatrixExpression)left * right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator +(MatrixExpression left, RealMatrix right) =>
        left + (MatrixExpression)right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator +(RealMatrix left, MatrixExpression right) =>
        (MatrixExpression)left + right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator -(MatrixExpression left, RealMatrix right) =>
        left - (MatrixExpression)right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator -(RealMatrix left, MatrixExpression right) =>
        (MatrixExpression)left - right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator *(MatrixExpression left, RealMatrix right) =>
        left * (MatrixExpression)right;

    [OverloadResolutionPriority(-1)]
    public static MatrixExpression operator *(RealMatrix left, MatrixExpression right) =>
        (MatrixExpression)left * right;
}
