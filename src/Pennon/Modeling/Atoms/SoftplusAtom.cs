namespace Pennon.Modeling;

/// <summary>log(1 + exp(a)).</summary>
internal sealed class SoftplusAtom : Atom
{
    public static SoftplusAtom Instance { get; } = new();

    public override string Name => nameof(Functions.Softplus);

    public override Smoothness Smoothness => Smoothness.Smooth;

    public override double Value(ReadOnlySpan<double> a)
    {
        // log(1 + e) is 2 atanh(e / (2 + e)), which keeps the digits of a small e.
        var small = Math.Exp(-Math.Abs(a[0]));
        return Math.Max(a[0], 0) + (2 * Math.Atanh(small / (2 + small)));
    }

    public override int Slope(int k, Interval[] a) => 1;

    public override Interval RangeOn(Interval[] a) => Interval.OfIncreasing(this, a);

    public override Expression Restate(Expression[] a, IConicForm form) =>
        LogSumExpAtom.Instance.Restate([a[0], 0], form);

    protected override Expression Formula(Expression[] a) => Algebra.Apply(Operation.LogSumExp, [a[0], 0]);
}
