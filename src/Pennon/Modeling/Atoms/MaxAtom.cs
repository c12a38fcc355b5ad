namespace Pennon.Modeling;

/// <summary>The largest argument.</summary>
internal sealed class MaxAtom() : OperationAtom(Operation.Max)
{
    public static MaxAtom Instance { get; } = new();

    public override Smoothness Smoothness => Smoothness.Kinked;

    public override int Slope(int k, Interval[] a) => 1;

    public override Interval RangeOn(Interval[] a) => Interval.OfIncreasing(this, a);

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        foreach (var argument in a)
            form.AtMost(argument, t);
        return t;
    }
}
