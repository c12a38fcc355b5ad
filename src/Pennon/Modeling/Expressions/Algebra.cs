namespace Pennon.Modeling;

/// <summary>
/// Makes expression nodes, in time that does not depend on the size of the arguments. Numbers are folded.
/// </summary>
internal static class Algebra
{
    public static readonly Expression Zero = new Leaf(Operation.Number, 0);
    public static readonly Expression One = new Leaf(Operation.Number, 1);

    /// <summary>An infinite number is allowed here, since it can be the side of an inequality.</summary>
    public static Expression Number(double value) => value switch
    {
        0 => Zero,
        1 => One,
        double.NaN => throw Guard.Mistake($"A number in the model is NaN. Check the data that it was computed from."),
        _ => new Leaf(Operation.Number, value),
    };

    public static double Finite(double value) => double.IsFinite(value) ? value : throw Guard.Mistake(
        $"A number in an expression is {value}. Only a bound or one whole side of an inequality can be infinite.");

    /// <summary>left + weight * right.</summary>
    public static Expression Sum(Expression left, double weight, Expression right)
    {
        if (Guard.NotNull(left).IsNumber & Guard.NotNull(right).IsNumber)
            return Number(Finite(left.Number + (weight * right.Number)));
        if (ReferenceEquals(right, Zero))
            return left;
        if (ReferenceEquals(left, Zero))
            return Scale(weight, right);
        return right is UnaryNode { Operation: Operation.Linear } && right.Argument(0).IsLeaf
            ? new BinaryNode(Operation.Linear, left, right.Argument(0), weight * right.Number)
            : new BinaryNode(Operation.Linear, left, right, weight);
    }

    /// <summary>The weighted sum. It takes over the arrays; null weights are all one.</summary>
    public static Expression Sum(Expression[] terms, double[]? weights = null) => terms.Length switch
    {
        0 => Zero,
        1 => Scale(weights?[0] ?? 1, terms[0]),
        _ => Fold(new ListNode(Operation.Linear, terms, weights)),
    };

    public static Expression Scale(double weight, Expression value)
    {
        Finite(weight);
        if (Guard.NotNull(value).IsNumber)
            return Number(Finite(weight * value.Number));
        return weight == 1 ? value : weight == 0 ? Zero : new UnaryNode(Operation.Linear, value, weight);
    }

    public static Expression Product(Expression left, Expression right)
    {
        if (Guard.NotNull(left).IsNumber)
            return Scale(left.Number, right);
        if (Guard.NotNull(right).IsNumber)
            return Scale(right.Number, left);
        if (left.Degree == Degree.Constant)
            return new BinaryNode(Operation.Multiple, left, right);
        if (right.Degree == Degree.Constant)
            return new BinaryNode(Operation.Multiple, right, left);

        // Only as a square is a product known to be convex. C# reads c * x * x as (c * x) * x.
        if (AreAlike(left, right))
            return Power(left, 2);
        return left is UnaryNode { Operation: Operation.Linear } && AreAlike(left.Argument(0), right)
            ? Scale(left.Number, Power(right, 2))
            : new BinaryNode(Operation.Product, left, right);
    }

    public static Expression Quotient(Expression left, Expression right)
    {
        if (ReferenceEquals(right, Zero))
            throw Guard.Mistake($"{left} is divided by zero. Check the data that the divisor was computed from.");
        return Guard.NotNull(left).IsNumber & Guard.NotNull(right).IsNumber
            ? Number(Finite(left.Number / right.Number))
            : Product(left, Power(right, -1));
    }

    public static Expression Power(Expression value, Expression exponent)
    {
        if (Guard.NotNull(exponent).IsNumber)
            return Power(value, exponent.Number);
        return Guard.NotNull(value) is { IsNumber: true, Number: > 0 }
            ? Apply(Operation.Exp, Scale(Math.Log(value.Number), exponent))
            : new BinaryNode(Operation.GeneralPower, value, exponent);
    }

    public static Expression Power(Expression value, double exponent)
    {
        if (Guard.NotNull(value).Operation == Operation.Norm && exponent == 2)
            return SumSquares(ArgumentsOf(value));
        return exponent == 0 ? One
            : exponent == 1 ? value
            : Fold(new UnaryNode(Operation.Power, value, Finite(exponent)));
    }

    public static Expression SumSquares(ReadOnlySpan<Expression> values)
    {
        var squares = new Expression[values.Length];
        for (var k = 0; k < squares.Length; k++)
            squares[k] = Fold(new UnaryNode(Operation.Power, values[k], 2));
        return Sum(squares);
    }

    public static Expression Abs(Expression value) => Apply(Operation.Max, [value, -value]);

    public static bool IsAbs(Expression node) => node is { Operation: Operation.Max, ArgumentCount: 2 }
        && node.Argument(1) is UnaryNode { Operation: Operation.Linear, Number: -1 } negative
        && ReferenceEquals(negative.Argument(0), node.Argument(0));

    public static Expression Min(ReadOnlySpan<Expression> values)
    {
        var negated = new Expression[values.Length];
        for (var k = 0; k < negated.Length; k++)
            negated[k] = -values[k];
        return -Apply(Operation.Max, negated);
    }

    public static Expression Apply(Operation operation, Expression value) =>
        Fold(new UnaryNode(operation, Guard.NotNull(value)));

    public static Expression Apply(Operation operation, Expression[] arguments) => arguments.Length > 0
        ? Fold(new ListNode(operation, arguments))
        : throw Guard.Mistake($"{operation} has no arguments. Give it at least one.");

    /// <summary>The number of arguments, not counting an atom's formula.</summary>
    public static int ArityOf(Expression node) => node.ArgumentCount - (node.Operation == Operation.Atom ? 1 : 0);

    public static Expression? FormulaOf(Expression atom) =>
        atom.Argument(ArityOf(atom)) is { IsNumber: false } formula ? formula : null;

    public static Expression[] ArgumentsOf(Expression node)
    {
        var arguments = new Expression[ArityOf(node)];
        for (var k = 0; k < arguments.Length; k++)
            arguments[k] = node.Argument(k);
        return arguments;
    }

    public static Expression Fold(Expression node)
    {
        if (node.Owner is not null || node.Degree != Degree.Constant)
            return node;
        var value = new ExpressionEvaluator([], []).ValueOf(node);
        return double.IsFinite(value)
            ? Number(value)
            : throw Guard.Mistake($"{node} is {value}. Keep the argument inside the function's domain.");
    }

    /// <summary>Whether both are one node, or the same sum of two nodes or numbers written out twice.</summary>
    private static bool AreAlike(Expression a, Expression b)
    {
        static bool AreSame(Expression p, Expression q) =>
            ReferenceEquals(p, q) || (p.IsNumber && q.IsNumber && p.Number == q.Number);
        return ReferenceEquals(a, b)
            || (a is BinaryNode { Operation: Operation.Linear } && b is BinaryNode { Operation: Operation.Linear }
                && a.Number == b.Number
                && AreSame(a.Argument(0), b.Argument(0)) && AreSame(a.Argument(1), b.Argument(1)));
    }
}
