namespace Pennon.Modeling;

/// <summary>Σ |a_i|.</summary>
internal sealed class Norm1Atom : Atom
{
    public static Norm1Atom Instance { get; } = new();

    public override string Name => nameof(Functions.Norm1);

    public override double Value(ReadOnlySpan<double> a)
    {
        var sum = 0.0;
        foreach (var entry in a)
            sum += Math.Abs(entry);
        return sum;
    }

    public override int Slope(int k, Interval[] a) => a[k].Sign;

    public override Interval RangeOn(Interval[] a) =>
        Interval.OfIncreasing(this, Array.ConvertAll(a, range => range.Magnitude));

    public override Expression Restate(Expression[] a, IConicForm form) =>
        Algebra.Sum(Array.ConvertAll(
            a, entry => NormInfAtom.BoundMagnitudes([entry], form.Variable(Algebra.Abs(entry)), form)));

    protected override Expression Formula(Expression[] a) => Algebra.Sum(Array.ConvertAll(a, Algebra.Abs));
}
