using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>-a log a, which is zero at zero.</summary>
internal sealed class EntropyAtom : Atom
{
    public static EntropyAtom Instance { get; } = new();

    public override string Name => nameof(Functions.Entropy);

    public override Smoothness Smoothness => Smoothness.Smooth;

    public override bool HasDomain => true;

    public override double Value(ReadOnlySpan<double> a) => a[0] == 0 ? 0 : -a[0] * Math.Log(a[0]);

    public override Curvature CurvatureOn(Interval[] a) => Curvature.Concave;

    public override int Slope(int k, Interval[] a) => 0;

    public override Interval RangeOn(Interval[] a) => new(a[0].High <= 1 ? 0 : double.NegativeInfinity, 1 / Math.E);

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Exponential(1, a[0], t);
        return t;
    }

    protected override Expression Formula(Expression[] a) => -(a[0] * Functions.Log(a[0]));
}
