using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Modeling;

namespace Pennon;

/// <summary>A complex matrix of expressions. State inequalities on its two parts.</summary>
public sealed partial class ComplexMatrixExpression
{
    /// <summary>The matrix real + i imaginary.</summary>
    public ComplexMatrixExpression(MatrixExpression real, MatrixExpression imaginary)
    {
        Guard.NotNull(real).RequireShapeOf(imaginary, "A complex matrix");
        (Real, Imaginary) = (real, imaginary);
    }

    /// <summary>The real part.</summary>
    public MatrixExpression Real { get; }

    /// <summary>The imaginary part.</summary>
    public MatrixExpression Imaginary { get; }

    /// <summary>For a PSD variable, the real variable of twice the order that it is made of.</summary>
    internal MatrixExpression? Lifted { get; init; }

    /// <summary>For a PSD variable, the constraint that makes it one.</summary>
    internal Constraint<Matrix<Complex>>? Domain { get; init; }

    /// <summary>A constant matrix. The values are copied.</summary>
    public static implicit operator ComplexMatrixExpression(Matrix<Complex> values) => new(
        Guard.NotNull(values).Map(value => value.Real, Zeros.AllowSkip),
        values.Map(value => value.Imaginary, Zeros.AllowSkip));

    /// <summary>A real matrix as a complex one.</summary>
    public static implicit operator ComplexMatrixExpression(MatrixExpression real) =>
        new(real, MatrixExpression.Sparse(Guard.NotNull(real).RowCount, real.ColumnCount, []));

    /// <summary>The sum.</summary>
    public static ComplexMatrixExpression operator +(ComplexMatrixExpression left, ComplexMatrixExpression right) =>
        new(Guard.NotNull(left).Real + Guard.NotNull(right).Real, left.Imaginary + right.Imaginary);

    /// <summary>The difference.</summary>
    public static ComplexMatrixExpression operator -(ComplexMatrixExpression left, ComplexMatrixExpression right) =>
        new(Guard.NotNull(left).Real - Guard.NotNull(right).Real, left.Imaginary - right.Imaginary);

    /// <summary>The negative.</summary>
    public static ComplexMatrixExpression operator -(ComplexMatrixExpression matrix) => -1 * matrix;

    /// <summary>A real multiple.</summary>
    public static ComplexMatrixExpression operator *(Expression factor, ComplexMatrixExpression matrix) =>
        new(factor * Guard.NotNull(matrix).Real, factor * matrix.Imaginary);

    /// <summary>A real multiple.</summary>
    public static ComplexMatrixExpression operator *(ComplexMatrixExpression matrix, Expression factor) =>
        factor * matrix;

    /// <summary>The matrix product.</summary>
    public static ComplexMatrixExpression operator *(ComplexMatrixExpression left, ComplexMatrixExpression right) =>
        new((Guard.NotNull(left).Real * Guard.NotNull(right).Real) - (left.Imaginary * right.Imaginary),
            (left.Real * right.Imaginary) + (left.Imaginary * right.Real));

    /// <summary>
    /// The constraint that each entry equals its counterpart. As a condition, whether both are the same object.
    /// </summary>
    public static ComplexEquation operator ==(ComplexMatrixExpression? left, ComplexMatrixExpression? right) =>
        new(left, right, isNegated: false);

    /// <summary>As a condition, whether they are different objects. No model takes it as a constraint.</summary>
    public static ComplexEquation operator !=(ComplexMatrixExpression? left, ComplexMatrixExpression? right) =>
        new(left, right, isNegated: true);

    /// <summary>Whether the matrix is null. With this, <c>== null</c> is a plain condition.</summary>
    [OverloadResolutionPriority(1)]
    public static bool operator ==(ComplexMatrixExpression? matrix, DBNull? none) => ReferenceEquals(matrix, none);

    /// <summary>Whether the matrix is not null.</summary>
    [OverloadResolutionPriority(1)]
    public static bool operator !=(ComplexMatrixExpression? matrix, DBNull? none) => !ReferenceEquals(matrix, none);

    /// <summary>Whether the matrix is null.</summary>
    [OverloadResolutionPriority(1)]
    public static bool operator ==(DBNull? none, ComplexMatrixExpression? matrix) => matrix == none;

    /// <summary>Whether the matrix is not null.</summary>
    [OverloadResolutionPriority(1)]
    public static bool operator !=(DBNull? none, ComplexMatrixExpression? matrix) => matrix != none;

    /// <summary>Whether the other is this very object.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <summary>The conjugate transpose.</summary>
    public ComplexMatrixExpression ConjugateTranspose() => new(Real.Transpose(), -Imaginary.Transpose());

    /// <summary>The shape.</summary>
    public override string ToString() => $"a complex {Real.RowCount}x{Real.ColumnCount} matrix";

    /// <summary>The real matrix with the same eigenvalues, each twice.</summary>
    internal MatrixExpression Embed() => Functions.Blocks([Real, -Imaginary], [Imaginary, Real]);

    internal SymmetricEntries EmbedHermitian(string use)
    {
        Real.RequireSquare(use);
        return new SymmetricEntries(Embed(), use, isEmbedding: true);
    }
}
