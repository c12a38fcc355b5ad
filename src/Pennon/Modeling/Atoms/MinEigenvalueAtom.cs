using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>The smallest eigenvalue of X, which is at least t if X - t I is positive semidefinite.</summary>
internal sealed class MinEigenvalueAtom(SymmetricEntries matrix) : SymmetricAtom(matrix, 1)
{
    public override string Name => nameof(Functions.MinEigenvalue);

    public override double Value(ReadOnlySpan<double> a) => Spectrum(a).Values[0];

    public override Curvature CurvatureOn(Interval[] a) => Curvature.Concave;

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Psd(Matrix - (t * Functions.Identity(Order)));
        return t;
    }
}
