using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>
/// log det X: the greatest Σ log Z_ii over triangular Z with [[X, Z], [Z', Diag(Z)]] positive semidefinite. As a term
/// of the objective it needs no such form, since the methods take it as a weight on X's barrier.
/// </summary>
internal sealed class LogDetAtom(SymmetricEntries matrix) : SymmetricAtom(matrix, 1)
{
    public override string Name => nameof(Functions.LogDet);

    public override bool HasDomain => true;

    public static LogDetAtom? At(Expression node) => node.Operation == Operation.Atom ? In(node) as LogDetAtom : null;

    public override double Value(ReadOnlySpan<double> a) => Definiteness.LogDet(Entries.LowerTriangle(a));

    public override Curvature CurvatureOn(Interval[] a) => Curvature.Concave;

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var factor = form.Triangular(Order);
        form.Psd(Matrix, factor, Functions.Diagonal(factor.Diagonal()));
        var logs = new Expression[Order];
        for (var i = 0; i < Order; i++)
            form.Exponential(factor[i, i], 1, logs[i] = form.Variable());
        return Algebra.Sum(logs);
    }
}
