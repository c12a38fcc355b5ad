using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Conic;
using Pennon.Modeling;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Pennon;

public static partial class Functions
{
    /// <summary>lower &lt;= x &lt;= upper, as one constraint with one multiplier.</summary>
    public static Constraint<double> Between(double lower, Expression x, double upper) =>
        new ScalarConstraint(Row.Between(lower, x, upper));

    /// <summary>Each entry lies between the two numbers.</summary>
    public static Constraint<RealVector> Between(double lower, VectorExpression x, double upper) =>
        Between(Enumerable.Repeat(lower, Guard.NotNull(x).Count), x, Enumerable.Repeat(upper, x.Count));

    /// <summary>Each entry lies between bounds of its own.</summary>
    public static Constraint<RealVector> Between(
        IEnumerable<double> lower, VectorExpression x, IEnumerable<double> upper)
    {
        var (low, high) = Guard.Bounds(lower, upper, Guard.NotNull(x).Count, k => x[k]);
        return new RowsConstraint<RealVector>(
            [.. x.Select((entry, k) => new Row(entry, low[k], high[k]))], RealVector.Build.Dense);
    }

    /// <summary>Norm(x) &lt;= t. The multiplier is a vector in the same cone, in the order (t, x).</summary>
    public static Constraint<RealVector> SecondOrderCone(Expression t, VectorExpression x) =>
        new ConeConstraint([Guard.NotNull(t), .. Guard.NotNull(x)], SecondOrderKind.Instance);

    /// <summary>
    /// SumSquares(x) &lt;= 2 u v, with u and v nonnegative. The multiplier is a vector in the same cone, in the order
    /// (u, v, x).
    /// </summary>
    public static Constraint<RealVector> RotatedCone(Expression u, Expression v, VectorExpression x) =>
        new ConeConstraint([Guard.NotNull(u), Guard.NotNull(v), .. Guard.NotNull(x)], RotatedKind.Instance);

    /// <summary>
    /// s exp(r / s) &lt;= t with s positive, or its limit: s = 0, r &lt;= 0 and t &gt;= 0. The multiplier is a vector
    /// in the <see cref="DualExponentialCone"/>, in the order (t, s, r).
    /// </summary>
    public static Constraint<RealVector> ExponentialCone(Expression t, Expression s, Expression r) =>
        new ConeConstraint([Guard.NotNull(t), Guard.NotNull(s), Guard.NotNull(r)], ExponentialBarrier.Kind);

    /// <summary>
    /// -r exp(s / r - 1) &lt;= t with r negative, or its limit: r = 0 with s and t nonnegative. The multiplier is a
    /// vector in the <see cref="ExponentialCone"/>, in the order (t, s, r).
    /// </summary>
    public static Constraint<RealVector> DualExponentialCone(Expression t, Expression s, Expression r) =>
        new ConeConstraint([Guard.NotNull(t), Guard.NotNull(s), Guard.NotNull(r)], ExponentialBarrier.Kind.Dual);

    /// <summary>
    /// Abs(z) &lt;= x^alpha y^(1 - alpha), with x and y nonnegative and alpha between 0 and 1. The multiplier is a
    /// vector in the dual cone, in the order (x, y, z).
    /// </summary>
    public static Constraint<RealVector> PowerCone(Expression x, Expression y, Expression z, double alpha) =>
        alpha is > 0 and < 1
            ? PowerCone([x, y], [z], [alpha, 1 - alpha])
            : throw Guard.Mistake($"The exponent of a power cone must lie strictly between 0 and 1, and is {alpha}.");

    /// <summary>
    /// Norm(z) &lt;= the product of x[i]^alpha[i], with x nonnegative, where alpha is the positive weights over their
    /// sum. The multiplier is a vector in the <see cref="DualPowerCone"/>, in the order (x, z).
    /// </summary>
    public static Constraint<RealVector> PowerCone(
        VectorExpression x, VectorExpression z, IEnumerable<double> weights) =>
        new ConeConstraint([.. Guard.NotNull(x), .. Guard.NotNull(z)], PowerKind(x, z, weights));

    /// <summary>
    /// Norm(z) &lt;= the product of (x[i] / alpha[i])^alpha[i], with x nonnegative, where alpha is the positive weights
    /// over their sum. The multiplier is a vector in the power cone, in the order (x, z).
    /// </summary>
    public static Constraint<RealVector> DualPowerCone(
        VectorExpression x, VectorExpression z, IEnumerable<double> weights) =>
        new ConeConstraint([.. Guard.NotNull(x), .. Guard.NotNull(z)], PowerKind(x, z, weights).Dual);

    /// <summary>A symmetric matrix is positive semidefinite. Its entries may be nonlinear.</summary>
    public static Constraint<Matrix<double>> Psd(MatrixExpression matrix) =>
        new PsdConstraint(new SymmetricEntries(matrix, nameof(Psd)));

    /// <summary>A Hermitian matrix is positive semidefinite.</summary>
    public static Constraint<Matrix<Complex>> Psd(ComplexMatrixExpression matrix) =>
        new HermitianPsdConstraint(Guard.NotNull(matrix).EmbedHermitian(nameof(Psd)));

    private static ConeKind PowerKind(VectorExpression x, VectorExpression z, IEnumerable<double> weights) =>
        x.Count + z.Count > PowerBarrier.LargestSize
            ? throw Guard.Mistake(
                $"This power cone has {x.Count + z.Count} entries, and the limit is {PowerBarrier.LargestSize}.",
                "Bound Norm(z), or the mean of a part of x, by a variable of its own, and use that.")
            : PowerBarrier.Kind(Guard.Values(weights, x.Count, "weights"))
                ?? throw Guard.Mistake($"These weights will not do: {PowerBarrier.WeightRule}");
}
