namespace Pennon.Modeling;

/// <summary>The trace of the inverse of a positive definite X: the least trace of a Y above that inverse.</summary>
internal sealed class TraceInverseAtom(SymmetricEntries matrix) : SymmetricAtom(matrix, -1)
{
    public override string Name => nameof(Functions.TraceInverse);

    public override bool HasDomain => true;

    public override double Value(ReadOnlySpan<double> a) =>
        Spectrum(a).Values.Sum(value => value > 0 ? 1 / value : double.NaN);

    public override Interval RangeOn(Interval[] a) => Interval.Nonnegative;

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var inverse = form.Symmetric(Order);
        form.Psd(Matrix, Functions.Identity(Order), inverse);
        return Functions.Trace(inverse);
    }
}
