using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Modeling;

namespace Pennon;

/// <summary>
/// A real function of a model's variables and parameters. Expressions are immutable and may be shared freely within
/// their model. A comparison gives a constraint, so test for null with <c>is null</c>.
/// </summary>
public abstract partial class Expression
{
    private protected Expression(Operation operation, double number) => (Operation, Number) = (operation, number);

    internal Operation Operation { get; }

    /// <summary>A number whose meaning <see cref="Modeling.Operation"/> gives.</summary>
    internal double Number { get; }

    internal Degree Degree { get; private protected set; }

    internal bool HasLogDet { get; private protected set; }

    internal bool HasParameter { get; private protected set; }

    /// <summary>The table that the variables and parameters belong to; null if there are none.</summary>
    internal SymbolTable? Owner { get; private protected set; }

    /// <summary>Work space for <see cref="TopologicalOrder"/>.</summary>
    internal int Slot { get; set; }

    internal abstract int ArgumentCount { get; }

    internal bool IsNumber => Operation == Operation.Number;

    internal bool IsLeaf => Operation <= Operation.Parameter;

    /// <summary>The position of a variable or parameter in its table.</summary>
    internal int Index => (int)Number;

    /// <summary>A constant.</summary>
    public static implicit operator Expression(double value) => Algebra.Number(value);

    /// <summary>The sum.</summary>
    public static Expression operator +(Expression left, Expression right) => Algebra.Sum(left, 1, right);

    /// <summary>The difference.</summary>
    public static Expression operator -(Expression left, Expression right) => Algebra.Sum(left, -1, right);

    /// <summary>The negative.</summary>
    public static Expression operator -(Expression value) => Algebra.Scale(-1, value);

    /// <summary>The product.</summary>
    public static Expression operator *(Expression left, Expression right) => Algebra.Product(left, right);

    /// <summary>The quotient.</summary>
    public static Expression operator /(Expression left, Expression right) => Algebra.Quotient(left, right);

    /// <summary>A multiple of a vector.</summary>
    public static VectorExpression operator *(Expression factor, VectorExpression vector) =>
        Guard.NotNull(vector).Map(entry => factor * entry);

    /// <summary>A multiple of a vector.</summary>
    public static VectorExpression operator *(VectorExpression vector, Expression factor) => factor * vector;

    /// <summary>A multiple of a matrix.</summary>
    public static MatrixExpression operator *(Expression factor, MatrixExpression matrix) =>
        Guard.NotNull(matrix).Times(factor);

    /// <summary>A multiple of a matrix.</summary>
    public static MatrixExpression operator *(MatrixExpression matrix, Expression factor) => factor * matrix;

    /// <summary>A multiple of a complex matrix.</summary>
    public static ComplexMatrixExpression operator *(Expression factor, Matrix<Complex> matrix) =>
        factor * (ComplexMatrixExpression)matrix;

    /// <summary>A multiple of a complex matrix.</summary>
    public static ComplexMatrixExpression operator *(Matrix<Complex> matrix, Expression factor) => factor * matrix;

    /// <summary>The constraint that the left side is at most the right.</summary>
    public static Constraint<double> operator <=(Expression left, Expression right) =>
        new ScalarConstraint(Row.Compare(left, Relation.AtMost, right));

    /// <summary>The constraint that the left side is at least the right.</summary>
    public static Constraint<double> operator >=(Expression left, Expression right) =>
        new ScalarConstraint(Row.Compare(left, Relation.AtLeast, right));

    /// <summary>The constraint that both sides are equal.</summary>
    public static Constraint<double> operator ==(Expression left, Expression right) =>
        new ScalarConstraint(Row.Compare(left, Relation.Equal, right));

    /// <summary>Not a constraint; C# demands it beside <c>==</c>.</summary>
    [Obsolete(Guard.NotEqualMessage, error: true)]
    public static Constraint<double> operator !=(Expression left, Expression right) =>
        throw new NotSupportedException(Guard.NotEqualMessage);

    /// <summary>Whether the other is this very object.</summary>
    public sealed override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public sealed override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <summary>The formula, shortened if it is long.</summary>
    public sealed override string ToString() => ExpressionText.Of(this);

    internal abstract Expression Argument(int position);

    /// <summary>The coefficient of an argument of a <see cref="Operation.Linear"/> node.</summary>
    internal virtual double Weight(int position) => 1;
}
