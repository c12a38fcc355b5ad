namespace Pennon.Modeling;

/// <summary>exp(a).</summary>
internal sealed class ExpAtom() : OperationAtom(Operation.Exp)
{
    public static ExpAtom Instance { get; } = new();

    public override int Slope(int k, Interval[] a) => 1;

    public override Interval RangeOn(Interval[] a) => Interval.OfIncreasing(this, a);

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Exponential(t, 1, a[0]);
        return t;
    }
}
