using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>The nth root of the product of n arguments. Its conic form is a tree of means of two means.</summary>
internal sealed class GeometricMeanAtom : Atom
{
    public static GeometricMeanAtom Instance { get; } = new();

    public override string Name => nameof(Functions.GeometricMean);

    public override bool HasDomain => true;

    public override double Value(ReadOnlySpan<double> a)
    {
        var sum = 0.0;
        foreach (var entry in a)
            sum += Math.Log(entry);
        return Math.Exp(sum / a.Length);
    }

    public override Curvature CurvatureOn(Interval[] a) => Curvature.Concave;

    public override int Slope(int k, Interval[] a) => 1;

    public override Interval RangeOn(Interval[] a) => Interval.Nonnegative;

    public override Expression Restate(Expression[] a, IConicForm form) =>
        BoundMean(a.Length == 1 ? [a[0], a[0]] : a, form.Bound(), form);

    protected override Expression Formula(Expression[] a) =>
        a.Aggregate(Algebra.One, (product, entry) => product * Algebra.Power(entry, 1.0 / a.Length));

    private static Expression BoundMean(Expression[] a, Expression t, IConicForm form)
    {
        Expression MeanOf(Expression[] part) => part.Length == 1 ? part[0] : BoundMean(part, form.Variable(), form);
        var half = a.Length / 2;
        form.Mean(MeanOf(a[..half]), MeanOf(a[half..]), t, (double)half / a.Length);
        return t;
    }
}
