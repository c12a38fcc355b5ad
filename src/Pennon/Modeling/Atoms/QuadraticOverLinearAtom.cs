using Pennon.Conic;
using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>The sum of the squares of the other arguments over the last, which must be positive.</summary>
internal sealed class QuadraticOverLinearAtom : Atom
{
    public static QuadraticOverLinearAtom Instance { get; } = new();

    public override string Name => nameof(Functions.QuadraticOverLinear);

    public override Smoothness Smoothness => Smoothness.Smooth;

    public override bool HasDomain => true;

    public override double Value(ReadOnlySpan<double> a) =>
        !(a[^1] >= 0) ? double.NaN : Vectors.Dot(a[..^1], a[..^1]) is var squares and not 0 ? squares / a[^1] : 0;

    public override int Slope(int k, Interval[] a) => k == a.Length - 1 ? -1 : a[k].Sign;

    public override Interval RangeOn(Interval[] a) => Interval.Nonnegative;

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Cone(RotatedKind.Instance, [t, 0.5 * a[^1], .. a[..^1]]);
        return t;
    }

    // The root leaves the formula undefined for a negative divisor.
    protected override Expression Formula(Expression[] a) =>
        Algebra.SumSquares(a.AsSpan(..^1)) * Algebra.Power(Functions.Sqrt(a[^1]), -2);
}
