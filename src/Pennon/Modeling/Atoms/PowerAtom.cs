using Pennon.Conic;
using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>a^p. Unless p is a whole number, its domain has no negative a.</summary>
internal sealed class PowerAtom(double exponent) : OperationAtom(Operation.Power, exponent)
{
    public override string Name => nameof(Functions.Pow);

    public override bool HasDomain => !IsInteger;

    private double P { get; } = exponent;

    private bool IsInteger => P == Math.Floor(P);

    private bool IsEven => P % 2 == 0;

    public override Curvature CurvatureOn(Interval[] a) => SideOf(a[0]) switch
    {
        _ when IsEven && P > 0 => Curvature.Convex,
        1 => P is > 0 and < 1 ? Curvature.Concave : Curvature.Convex,
        -1 => IsEven ? Curvature.Convex : Curvature.Concave,
        _ => Curvature.Unknown,
    };

    // Above one, a power rises from the edge of its domain, so only an argument that stays inside may be raised.
    public override int Slope(int k, Interval[] a) =>
        Math.Sign(P) * (IsEven ? a[0].Sign : P > 1 && !IsInteger && a[0].Low < 0 ? 0 : Math.Abs(SideOf(a[0])));

    public override Interval RangeOn(Interval[] a)
    {
        var (side, range) = (SideOf(a[0]), IsInteger ? a[0] : new(Math.Max(a[0].Low, 0), Math.Max(a[0].High, 0)));
        if (side == 0 && !IsEven)
            return P > 0 ? new(Math.Pow(range.Low, P), Math.Pow(range.High, P)) : Interval.All;
        var magnitude = Interval.Spanning(Math.Pow(range.Magnitude.Low, P), Math.Pow(range.Magnitude.High, P));
        return IsEven ? magnitude : side * magnitude;
    }

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        // On the negative side, the power of -a is bounded, and an odd power changes its sign too.
        var (t, range) = (form.Bound(), form.RangeOf(a[0]));
        var (x, bound) = SideOf(range) < 0 ? (-a[0], IsEven ? t : -t) : (a[0], t);
        if (P < 0)
            form.Mean(bound, x, 1, 1 / (1 - P));
        else if (P < 1)
            form.Mean(x, 1, bound, P);
        else
            form.Mean(bound, 1, x, 1 / P);
        if (P > 1 && !IsInteger && range.Low < 0)
            form.Cone(SecondOrderKind.Instance, x, 0);
        return t;
    }

    private int SideOf(Interval a) => IsInteger ? a.Sign : 1;
}
