namespace Pennon.Modeling;

/// <summary>log Σ exp(a_i), which is at most t if the exp(a_i - t) add up to at most one.</summary>
internal sealed class LogSumExpAtom() : OperationAtom(Operation.LogSumExp)
{
    public static LogSumExpAtom Instance { get; } = new();

    public override int Slope(int k, Interval[] a) => 1;

    public override Interval RangeOn(Interval[] a) => new(MaxAtom.Instance.RangeOn(a).Low, double.PositiveInfinity);

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        var shares = Array.ConvertAll(a, _ => form.Variable());
        for (var k = 0; k < a.Length; k++)
            form.Exponential(shares[k], 1, a[k] - t);
        form.AtMost(Algebra.Sum(shares), 1);
        return t;
    }
}
