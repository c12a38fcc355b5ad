using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>log(a).</summary>
internal sealed class LogAtom() : OperationAtom(Operation.Log)
{
    public static LogAtom Instance { get; } = new();

    public override bool HasDomain => true;

    public override Curvature CurvatureOn(Interval[] a) => Curvature.Concave;

    public override int Slope(int k, Interval[] a) => 1;

    public override Interval RangeOn(Interval[] a) => Interval.OfIncreasing(this, a);

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Exponential(a[0], 1, t);
        return t;
    }
}
