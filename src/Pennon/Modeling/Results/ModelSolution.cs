using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Modeling;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Pennon;

/// <summary>
/// The outcome of solving a <see cref="Model"/>, read by handle. <c>Value</c> gives only the values of a solution.
/// The indexers give those of <see cref="Solution.Point"/> whatever it is, even a certificate. Later changes to the
/// model do not affect it.
/// </summary>
public sealed class ModelSolution : Solution
{
    private readonly double[] _variables;

    internal ModelSolution(Solution solution, CompiledModel compiled)
        : base(solution)
    {
        Compiled = compiled;
        Extended?.Model = compiled;
        _variables = solution.Point.Data.X[..compiled.VariableCount];
        for (var k = 0; k < Explanation?.Culprits.Count; k++)
            compiled.Identify(Explanation.Culprits[k]);
    }

    /// <summary>Whether the status is optimal or near optimal, so that <c>Value</c> does not throw.</summary>
    public bool HasValues => Status is SolveStatus.Optimal or SolveStatus.NearOptimal;

    internal CompiledModel Compiled { get; }

    private ModelSolution Solved => HasValues ? this : throw this.Refusal("so there is no solution to read");

    /// <summary>A variable or any other expression at the point, whatever the status.</summary>
    public double this[Expression expression] => Evaluate(valueOf => valueOf(Guard.NotNull(expression)));

    /// <summary>A vector at the point, whatever the status.</summary>
    public RealVector this[VectorExpression vector] =>
        Evaluate(valueOf => RealVector.Build.Dense(Array.ConvertAll(Guard.NotNull(vector).Entries, valueOf.Invoke)));

    /// <summary>A matrix at the point, whatever the status.</summary>
    public Matrix<double> this[MatrixExpression matrix] =>
        Evaluate(valueOf => MatrixData.ValueOf(Guard.NotNull(matrix), valueOf));

    /// <summary>A complex matrix at the point, whatever the status.</summary>
    public Matrix<Complex> this[ComplexMatrixExpression matrix] =>
        this[Guard.NotNull(matrix).Real].ToComplex() + (Complex.ImaginaryOne * this[matrix.Imaginary].ToComplex());

    /// <summary>The value in the solution of a variable, or of any other expression, vector or matrix.</summary>
    /// <exception cref="InvalidOperationException">The solve found no solution. The message says why.</exception>
    public double Value(Expression expression) => Solved[expression];

    /// <inheritdoc cref="Value(Expression)"/>
    public RealVector Value(VectorExpression vector) => Solved[vector];

    /// <inheritdoc cref="Value(Expression)"/>
    public Matrix<double> Value(MatrixExpression matrix) => Solved[matrix];

    /// <inheritdoc cref="Value(Expression)"/>
    public Matrix<Complex> Value(ComplexMatrixExpression matrix) => Solved[matrix];

    /// <summary>
    /// The multiplier of a constraint: the rate at which the minimum grows with the constraint's right side. So it is
    /// nonnegative for <c>&gt;=</c>, nonpositive for <c>&lt;=</c>, and in the cone for a cone or <c>Psd</c>. A
    /// maximisation counts as minimising the negative.
    /// </summary>
    public TDual Dual<TDual>(Constraint<TDual> constraint) =>
        Guard.NotNull(constraint).DualAt(Compiled.PlaceOf(constraint), Compiled, Point.Data);

    /// <summary>The multiplier of a variable's bounds: positive at the lower, negative at the upper.</summary>
    public double Dual(Expression variable)
    {
        var index = Guard.Leaf(variable, Operation.Variable);
        _ = this[variable];
        return Point.Data.Bounds[index];
    }

    /// <summary>The multipliers of the bounds of a vector of variables.</summary>
    public RealVector Dual(VectorExpression variables) =>
        RealVector.Build.Dense(Array.ConvertAll(Guard.NotNull(variables).Entries, Dual));

    /// <summary>The multiplier of a PSD variable's own constraint.</summary>
    public Matrix<double> Dual(MatrixExpression psdVariable) =>
        Dual(Guard.NotNull(psdVariable).Domain ?? throw NotPsd(psdVariable));

    /// <summary>The multiplier of a Hermitian PSD variable's own constraint.</summary>
    public Matrix<Complex> Dual(ComplexMatrixExpression psdVariable) =>
        Dual(Guard.NotNull(psdVariable).Domain ?? throw NotPsd(psdVariable));

    private static ArgumentException NotPsd(object matrix) =>
        Guard.Mistake($"Dual needs a PSD variable, but got {matrix}. For a constraint, pass what Add returned.");

    private T Evaluate<T>(Func<Func<Expression, double>, T> read)
    {
        var evaluator = new ExpressionEvaluator(_variables, Compiled.Parameters);
        lock (Compiled.Symbols)
        {
            return read(expression => expression.Owner is null || expression.Owner == Compiled.Symbols
                ? evaluator.ValueOf(expression)
                : throw Guard.Mistake($"{expression} belongs to another model. Read it from that model's solution."));
        }
    }
}
