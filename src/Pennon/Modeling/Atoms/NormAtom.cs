using Pennon.Conic;

namespace Pennon.Modeling;

/// <summary>The Euclidean norm.</summary>
internal sealed class NormAtom() : OperationAtom(Operation.Norm)
{
    public static NormAtom Instance { get; } = new();

    public override Smoothness Smoothness => Smoothness.AwayFromZero;

    public override int Slope(int k, Interval[] a) => a[k].Sign;

    public override Interval RangeOn(Interval[] a) => Interval.Nonnegative;

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Cone(SecondOrderKind.Instance, [t, .. a]);
        return t;
    }
}
