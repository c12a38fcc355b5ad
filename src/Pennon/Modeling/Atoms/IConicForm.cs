using Pennon.Conic;

namespace Pennon.Modeling;

/// <summary>Takes the variables and constraints of one atom's conic form.</summary>
internal interface IConicForm
{
    /// <summary>The variable that stands for the atom's value. Ask at most once.</summary>
    Expression Bound();

    /// <summary>A new variable, which starts at the value of the given expression, or at zero.</summary>
    Expression Variable(Expression? start = null, double lower = double.NegativeInfinity);

    /// <summary>
    /// For an argument of which only the magnitude counts: a bound on it if that is convex and the argument is not
    /// affine, and otherwise the argument. The tail of a second-order or power cone needs no such step.
    /// </summary>
    Expression Magnitude(Expression argument);

    Interval RangeOf(Expression argument);

    void AtMost(Expression left, Expression right);

    void Cone(ConeKind kind, params Expression[] entries);

    void Psd(MatrixExpression matrix);
}

/// <summary>Constraints and variables that several conic forms share.</summary>
internal static class ConicForms
{
    /// <summary>Abs(z) &lt;= x^alpha y^(1 - alpha), as a second-order cone if it is one.</summary>
    public static void Mean(this IConicForm form, Expression x, Expression y, Expression z, double alpha)
    {
        if (alpha == 0.5)
            form.Cone(RotatedKind.Instance, x, 0.5 * y, z);
        else
            form.Cone(PowerBarrier.Kind([alpha, 1 - alpha])!, x, y, z);
    }

    /// <summary>s exp(r / s) &lt;= t.</summary>
    public static void Exponential(this IConicForm form, Expression t, Expression s, Expression r) =>
        form.Cone(ExponentialBarrier.Kind, t, s, r);

    /// <summary>A lower triangular matrix of new variables.</summary>
    public static MatrixExpression Triangular(this IConicForm form, int order) =>
        MatrixData.Of(order, order, (i, j) => j <= i ? form.Variable() : Algebra.Zero);

    public static MatrixExpression Symmetric(this IConicForm form, int order)
    {
        var lower = form.Triangular(order);
        return MatrixData.Of(order, order, (i, j) => lower[Math.Max(i, j), Math.Min(i, j)]);
    }

    /// <summary>[[a, b], [b', c]] is positive semidefinite.</summary>
    public static void Psd(this IConicForm form, MatrixExpression a, MatrixExpression b, MatrixExpression c) =>
        form.Psd(Functions.Blocks([a, b], [b.Transpose(), c]));
}
