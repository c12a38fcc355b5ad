namespace Pennon.Modeling;

/// <summary>The least of u² + 2 M |a - u| over u. In an objective, that keeps a quadratic program one.</summary>
internal sealed class HuberAtom(double threshold) : Atom
{
    public override string Name => nameof(Functions.Huber);

    public override double Value(ReadOnlySpan<double> a) =>
        Math.Abs(a[0]) <= threshold ? a[0] * a[0] : threshold * ((2 * Math.Abs(a[0])) - threshold);

    public override int Slope(int k, Interval[] a) => a[k].Sign;

    public override Interval RangeOn(Interval[] a) => Interval.Nonnegative;

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var inner = form.Variable();
        var outer = NormInfAtom.BoundMagnitudes([form.Magnitude(a[0]) - inner], form.Variable(Algebra.Abs(a[0])), form);
        return Algebra.Power(inner, 2) + (2 * threshold * outer);
    }

    protected override Expression Formula(Expression[] a)
    {
        var magnitude = Algebra.Abs(a[0]);
        var inner = Algebra.Min([magnitude, threshold]);
        return inner * ((2 * magnitude) - inner);
    }
}
