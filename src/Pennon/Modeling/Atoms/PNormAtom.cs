using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>(Σ |a_i|^p)^(1/p) for p above one. It is at most t if the |a_i|^p / t^(p-1) add up to at most t.</summary>
internal sealed class PNormAtom(double p) : Atom
{
    public override string Name => nameof(Functions.PNorm);

    public override double Value(ReadOnlySpan<double> a)
    {
        double largest = Vectors.MaxAbs(a), sum = 0;
        foreach (var entry in a)
            sum += Math.Pow(Math.Abs(entry) / largest, p);
        return largest == 0 ? 0 : largest * Math.Pow(sum, 1 / p);
    }

    public override int Slope(int k, Interval[] a) => a[k].Sign;

    public override Interval RangeOn(Interval[] a) => Interval.Nonnegative;

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        var shares = Array.ConvertAll(a, _ => form.Variable());
        for (var k = 0; k < a.Length; k++)
            form.Mean(shares[k], t, a[k], 1 / p);
        form.AtMost(Algebra.Sum(shares), t);
        return t;
    }

    protected override Expression Formula(Expression[] a) =>
        Algebra.Power(Algebra.Sum(Array.ConvertAll(a, entry => Algebra.Power(Algebra.Abs(entry), p))), 1 / p);
}
