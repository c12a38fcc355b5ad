namespace Pennon.Modeling;

/// <summary>max(a, 0).</summary>
internal sealed class PositivePartAtom : Atom
{
    public static PositivePartAtom Instance { get; } = new();

    public override string Name => nameof(Functions.PositivePart);

    public override double Value(ReadOnlySpan<double> a) => Math.Max(a[0], 0);

    public override int Slope(int k, Interval[] a) => 1;

    public override Interval RangeOn(Interval[] a) => Interval.OfIncreasing(this, a);

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Variable(Formula(a), lower: 0);
        form.AtMost(a[0], t);
        return t;
    }

    protected override Expression Formula(Expression[] a) => Algebra.Apply(Operation.Max, [a[0], 0]);
}
