namespace Pennon.Modeling;

/// <summary>a log(a / b), which is zero where a is.</summary>
internal sealed class RelativeEntropyAtom : Atom
{
    public static RelativeEntropyAtom Instance { get; } = new();

    public override string Name => nameof(Functions.RelativeEntropy);

    public override Smoothness Smoothness => Smoothness.Smooth;

    public override bool HasDomain => true;

    public override double Value(ReadOnlySpan<double> a) =>
        a[0] == 0 && a[1] >= 0 ? 0 : a[0] * (Math.Log(a[0]) - Math.Log(a[1]));

    public override int Slope(int k, Interval[] a) => -k;

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Exponential(a[1], a[0], -t);
        return t;
    }

    protected override Expression Formula(Expression[] a) => a[0] * (Functions.Log(a[0]) - Functions.Log(a[1]));
}
