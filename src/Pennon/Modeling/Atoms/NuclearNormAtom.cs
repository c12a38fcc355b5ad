namespace Pennon.Modeling;

/// <summary>The sum of the singular values of X: half the least trace of a semidefinite [[U, X], [X', V]].</summary>
internal sealed class NuclearNormAtom(MatrixExpression matrix) : SingularValueAtom(matrix)
{
    public override string Name => nameof(Functions.NuclearNorm);

    public override double Value(ReadOnlySpan<double> a) => SingularValues(a).Sum();

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var (left, right) = (form.Symmetric(Matrix.RowCount), form.Symmetric(Matrix.ColumnCount));
        form.Psd(left, Matrix, right);
        return 0.5 * (Functions.Trace(left) + Functions.Trace(right));
    }
}
