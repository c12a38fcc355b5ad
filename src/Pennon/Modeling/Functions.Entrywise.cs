using System.Runtime.CompilerServices;
using Pennon.Modeling;

namespace Pennon;

// The scalar functions, for each entry of a vector or a matrix. A call that also fits a scalar one gets that.
public static partial class Functions
{
    /// <summary><see cref="Square(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Square(VectorExpression x) => Entrywise.Apply(x, Square);

    /// <inheritdoc cref="Square(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Square(MatrixExpression x) => Entrywise.Apply(x, Square);

    /// <summary><see cref="Sqrt(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Sqrt(VectorExpression x) => Entrywise.Apply(x, Sqrt);

    /// <inheritdoc cref="Sqrt(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Sqrt(MatrixExpression x) => Entrywise.Apply(x, Sqrt);

    /// <summary><see cref="Exp(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Exp(VectorExpression x) => Entrywise.Apply(x, Exp);

    /// <inheritdoc cref="Exp(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Exp(MatrixExpression x) => Entrywise.Apply(x, Exp);

    /// <summary><see cref="Log(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Log(VectorExpression x) => Entrywise.Apply(x, Log);

    /// <inheritdoc cref="Log(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Log(MatrixExpression x) => Entrywise.Apply(x, Log);

    /// <summary><see cref="Sin(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Sin(VectorExpression x) => Entrywise.Apply(x, Sin);

    /// <inheritdoc cref="Sin(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Sin(MatrixExpression x) => Entrywise.Apply(x, Sin);

    /// <summary><see cref="Cos(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Cos(VectorExpression x) => Entrywise.Apply(x, Cos);

    /// <inheritdoc cref="Cos(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Cos(MatrixExpression x) => Entrywise.Apply(x, Cos);

    /// <summary><see cref="Tan(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Tan(VectorExpression x) => Entrywise.Apply(x, Tan);

    /// <inheritdoc cref="Tan(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Tan(MatrixExpression x) => Entrywise.Apply(x, Tan);

    /// <summary><see cref="Asin(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Asin(VectorExpression x) => Entrywise.Apply(x, Asin);

    /// <inheritdoc cref="Asin(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Asin(MatrixExpression x) => Entrywise.Apply(x, Asin);

    /// <summary><see cref="Acos(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Acos(VectorExpression x) => Entrywise.Apply(x, Acos);

    /// <inheritdoc cref="Acos(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Acos(MatrixExpression x) => Entrywise.Apply(x, Acos);

    /// <summary><see cref="Atan(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Atan(VectorExpression x) => Entrywise.Apply(x, Atan);

    /// <inheritdoc cref="Atan(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Atan(MatrixExpression x) => Entrywise.Apply(x, Atan);

    /// <summary><see cref="Sinh(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Sinh(VectorExpression x) => Entrywise.Apply(x, Sinh);

    /// <inheritdoc cref="Sinh(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Sinh(MatrixExpression x) => Entrywise.Apply(x, Sinh);

    /// <summary><see cref="Cosh(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Cosh(VectorExpression x) => Entrywise.Apply(x, Cosh);

    /// <inheritdoc cref="Cosh(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Cosh(MatrixExpression x) => Entrywise.Apply(x, Cosh);

    /// <summary><see cref="Tanh(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Tanh(VectorExpression x) => Entrywise.Apply(x, Tanh);

    /// <inheritdoc cref="Tanh(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Tanh(MatrixExpression x) => Entrywise.Apply(x, Tanh);

    /// <summary><see cref="Abs(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Abs(VectorExpression x) => Entrywise.Apply(x, Abs);

    /// <inheritdoc cref="Abs(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Abs(MatrixExpression x) => Entrywise.Apply(x, Abs);

    /// <summary><see cref="Huber(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Huber(VectorExpression x) => Entrywise.Apply(x, Huber);

    /// <inheritdoc cref="Huber(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Huber(MatrixExpression x) => Entrywise.Apply(x, Huber);

    /// <summary><see cref="PositivePart(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression PositivePart(VectorExpression x) => Entrywise.Apply(x, PositivePart);

    /// <inheritdoc cref="PositivePart(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression PositivePart(MatrixExpression x) => Entrywise.Apply(x, PositivePart);

    /// <summary><see cref="Softplus(Expression)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Softplus(VectorExpression x) => Entrywise.Apply(x, Softplus);

    /// <inheritdoc cref="Softplus(VectorExpression)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Softplus(MatrixExpression x) => Entrywise.Apply(x, Softplus);

    /// <summary><see cref="Huber(Expression, double)"/> of each entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Huber(VectorExpression x, double threshold) =>
        Entrywise.Apply(x, entry => Huber(entry, threshold));

    /// <inheritdoc cref="Huber(VectorExpression, double)"/>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Huber(MatrixExpression x, double threshold) =>
        Entrywise.Apply(x, entry => Huber(entry, threshold));

    /// <summary>Each entry to a power.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Pow(VectorExpression x, Expression exponent) =>
        Entrywise.Apply(x, entry => Pow(entry, exponent));

    /// <summary>Each entry to a power. This is not a power of the matrix.</summary>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Pow(MatrixExpression x, Expression exponent) =>
        Entrywise.Apply(x, entry => Pow(entry, exponent));

    /// <summary>Each entry to its own power.</summary>
    [OverloadResolutionPriority(-1)]
    public static VectorExpression Pow(VectorExpression x, VectorExpression exponents) =>
        new(VectorExpression.Zip(x, nameof(Pow), exponents, Pow));

    /// <summary>The larger of the two, entry by entry.</summary>
    public static VectorExpression Maximum(VectorExpression left, VectorExpression right) =>
        new(VectorExpression.Zip(left, nameof(Maximum), right, (a, b) => Max(a, b)));

    /// <inheritdoc cref="Maximum(VectorExpression, VectorExpression)"/>
    public static VectorExpression Maximum(VectorExpression left, Expression right) =>
        Entrywise.Apply(left, a => Max(a, right));

    /// <inheritdoc cref="Maximum(VectorExpression, VectorExpression)"/>
    public static MatrixExpression Maximum(MatrixExpression left, MatrixExpression right) =>
        Entrywise.Combine(left, nameof(Maximum), right, (a, b) => Max(a, b));

    /// <inheritdoc cref="Maximum(VectorExpression, VectorExpression)"/>
    public static MatrixExpression Maximum(MatrixExpression left, Expression right) =>
        Entrywise.Apply(left, a => Max(a, right));

    /// <summary>The smaller of the two, entry by entry.</summary>
    public static VectorExpression Minimum(VectorExpression left, VectorExpression right) =>
        new(VectorExpression.Zip(left, nameof(Minimum), right, (a, b) => Min(a, b)));

    /// <inheritdoc cref="Minimum(VectorExpression, VectorExpression)"/>
    public static VectorExpression Minimum(VectorExpression left, Expression right) =>
        Entrywise.Apply(left, a => Min(a, right));

    /// <inheritdoc cref="Minimum(VectorExpression, VectorExpression)"/>
    public static MatrixExpression Minimum(MatrixExpression left, MatrixExpression right) =>
        Entrywise.Combine(left, nameof(Minimum), right, (a, b) => Min(a, b));

    /// <inheritdoc cref="Minimum(VectorExpression, VectorExpression)"/>
    public static MatrixExpression Minimum(MatrixExpression left, Expression right) =>
        Entrywise.Apply(left, a => Min(a, right));

    /// <summary>The product entry by entry.</summary>
    [OverloadResolutionPriority(-1)]
    public static MatrixExpression Hadamard(MatrixExpression left, MatrixExpression right) =>
        Entrywise.Multiply(left, right);
}
