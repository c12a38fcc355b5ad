namespace Pennon.Modeling;

/// <summary>The largest eigenvalue of X, which is at most t if t I - X is positive semidefinite.</summary>
internal sealed class MaxEigenvalueAtom(SymmetricEntries matrix) : SymmetricAtom(matrix, 1)
{
    public override string Name => nameof(Functions.MaxEigenvalue);

    public override double Value(ReadOnlySpan<double> a) => Spectrum(a).Values[^1];

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Psd((t * Functions.Identity(Order)) - Matrix);
        return t;
    }
}
