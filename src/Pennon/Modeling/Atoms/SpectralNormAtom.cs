namespace Pennon.Modeling;

/// <summary>The largest singular value of X, which is at most t if [[t I, X], [X', t I]] is semidefinite.</summary>
internal sealed class SpectralNormAtom(MatrixExpression matrix) : SingularValueAtom(matrix)
{
    public override string Name => nameof(Functions.SpectralNorm);

    public override double Value(ReadOnlySpan<double> a) => SingularValues(a)[0];

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Psd(t * Functions.Identity(Matrix.RowCount), Matrix, t * Functions.Identity(Matrix.ColumnCount));
        return t;
    }
}
