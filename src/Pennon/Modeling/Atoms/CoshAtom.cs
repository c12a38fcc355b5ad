namespace Pennon.Modeling;

/// <summary>cosh(a), the mean of exp(a) and exp(-a).</summary>
internal sealed class CoshAtom() : OperationAtom(Operation.Cosh)
{
    public static CoshAtom Instance { get; } = new();

    public override int Slope(int k, Interval[] a) => a[0].Sign;

    public override Interval RangeOn(Interval[] a) => new(1, double.PositiveInfinity);

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        var (magnitude, rising) = (form.Magnitude(a[0]), form.Variable());
        form.Exponential(rising, 1, magnitude);
        form.Exponential((2 * t) - rising, 1, -magnitude);
        return t;
    }
}
