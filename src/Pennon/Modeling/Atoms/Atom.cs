using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>Whether Newton's method can take a function as it is.</summary>
internal enum Smoothness
{
    Smooth,

    /// <summary>Except at one point, as the Euclidean norm is.</summary>
    AwayFromZero,
    Kinked,
}

/// <summary>
/// A function that the composition rules know. Its curvature and slopes may depend on the intervals of its arguments.
/// A function of a matrix takes the entries as its arguments.
/// </summary>
internal abstract class Atom
{
    /// <summary>As the user writes it.</summary>
    public abstract string Name { get; }

    public virtual Smoothness Smoothness => Smoothness.Kinked;

    /// <summary>Whether it can be undefined, so that its conic form constrains its arguments.</summary>
    public virtual bool HasDomain => false;

    /// <summary>NaN or infinite outside the domain.</summary>
    public abstract double Value(ReadOnlySpan<double> a);

    public virtual Curvature CurvatureOn(Interval[] a) => Curvature.Convex;

    /// <summary>1 if it never falls as argument k grows, -1 if it never rises, and otherwise 0.</summary>
    public abstract int Slope(int k, Interval[] a);

    public virtual Interval RangeOn(Interval[] a) => Interval.All;

    /// <summary>
    /// The conic form: an expression in new variables whose least value under the new constraints is the function, or
    /// whose greatest is if the function is concave. An argument with a slope may be nonlinear, so it must stand only
    /// where the constraints push it that way.
    /// </summary>
    public abstract Expression Restate(Expression[] a, IConicForm form);

    /// <summary>The node that applies the function. It takes over the array.</summary>
    public virtual Expression Of(Expression[] a)
    {
        var isConstant = Array.TrueForAll(a, argument => Guard.NotNull(argument).Degree == Degree.Constant);
        var formula = isConstant ? null : Formula(a);
        return Algebra.Fold(new ListNode(Operation.Atom, [.. a, formula ?? Algebra.Zero], this));
    }

    /// <summary>The atom of an <see cref="Operation.Atom"/> node.</summary>
    public static Atom In(Expression node) => (Atom)((ListNode)node).Payload!;

    /// <summary>The atom that any node applies, and its arguments; null if the rules know none.</summary>
    public static (Atom Atom, Expression[] Arguments)? Find(Expression node)
    {
        if (Algebra.IsAbs(node))
            return (Norm1Atom.Instance, [node.Argument(0)]);
        var atom = node.Operation switch
        {
            Operation.Atom => In(node),
            Operation.Power => new PowerAtom(node.Number),
            Operation.Exp => ExpAtom.Instance,
            Operation.Log => LogAtom.Instance,
            Operation.Cosh => CoshAtom.Instance,
            Operation.Max => MaxAtom.Instance,
            Operation.Norm => NormAtom.Instance,
            Operation.LogSumExp => LogSumExpAtom.Instance,
            _ => null,
        };
        return atom is null ? null : (atom, Algebra.ArgumentsOf(node));
    }

    /// <summary>
    /// The function in operations that have derivatives, for where no conic form is used. Without one, the function is
    /// refused there.
    /// </summary>
    protected virtual Expression? Formula(Expression[] a) => null;
}

/// <summary>An atom that is an operation of the tape, so that <see cref="Calculus"/> has its value.</summary>
internal abstract class OperationAtom(Operation operation, double number = 0) : Atom
{
    public override string Name => operation.ToString();

    public override Smoothness Smoothness => Smoothness.Smooth;

    public override double Value(ReadOnlySpan<double> a) => Calculus.Value(operation, number, a);

    public override Expression Of(Expression[] a) =>
        operation >= Operation.Power ? new UnaryNode(operation, a[0], number) : new ListNode(operation, a);
}
