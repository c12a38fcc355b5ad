namespace Pennon.Modeling;

/// <summary>The sum of the k largest arguments, which is the least of k s + Σ max(a_i - s, 0) over s.</summary>
internal sealed class SumLargestAtom(int count) : Atom
{
    public override string Name => nameof(Functions.SumLargest);

    public override double Value(ReadOnlySpan<double> a)
    {
        var sorted = a.ToArray();
        Array.Sort(sorted);
        return double.IsNaN(sorted[0]) ? double.NaN : sorted[^count..].Sum();
    }

    public override int Slope(int k, Interval[] a) => 1;

    public override Interval RangeOn(Interval[] a) => Interval.OfIncreasing(this, a);

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var level = form.Variable();
        var excesses = Array.ConvertAll(a, entry => PositivePartAtom.Instance.Restate([entry - level], form));
        return (count * level) + Algebra.Sum(excesses);
    }
}
