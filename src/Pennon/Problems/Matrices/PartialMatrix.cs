using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>
/// A matrix that is known only on a chordal pattern. It has a semidefinite completion exactly if each of the pattern's
/// cliques is semidefinite (Grone, Johnson, Sá and Wolkowicz, 1984), and the same holds after any shift.
/// </summary>
internal sealed class PartialMatrix : EntryMatrix
{
    // A singular separator is shifted by this share of its diagonal, and by more if that does not make it definite.
    private const double LeastShift = 1e-13;

    private readonly CliqueSequence _cliques;

    private PartialMatrix(SparseMatrix lower, CliqueSequence cliques)
        : base(lower) => _cliques = cliques;

    public List<SequencedClique> Cliques => _cliques.Cliques;

    /// <summary>NaN for an entry that only the completion has. Parts that nothing connects meet in zeros.</summary>
    public override double this[int row, int column] =>
        PositionOf(row, column) is var p and >= 0 ? Lower.Values[p]
        : _cliques.AreConnected(row, column) ? double.NaN
        : 0;

    /// <summary>Null unless the pattern of this lower triangle is chordal and has all of the diagonal.</summary>
    public static PartialMatrix? Of(SparseMatrix lower) =>
        CliqueSequence.Of(lower) is { } cliques ? new PartialMatrix(lower, cliques) : null;

    public override EntryMatrix WithValues(double[] values) => new PartialMatrix(Lower.WithValues(values), _cliques);

    public override PointMatrix Completed() => ToWhole();

    public override double Violation(MatrixWork work, double expected, double[]? sizes = null)
    {
        var worst = 0.0;
        foreach (var (members, _) in _cliques.Cliques)
        {
            var clique = new WholeMatrix(Gather(members, members));
            var own = sizes is null ? null : Array.ConvertAll(members, i => sizes[i]);
            worst = Math.Max(worst, clique.Violation(work, expected, own));
        }

        return worst;
    }

    /// <summary>
    /// The completion of greatest determinant, of the matrix as shifted just inside the cone. A clique's new rows N
    /// meet the earlier rows E through its separator S: X[E, N] = X[E, S] X[S, S]^-1 X[S, N].
    /// </summary>
    public override DenseMatrix ToWhole()
    {
        using var workers = new Workers();
        var (whole, violation) = (Scattered(), Violation(new MatrixWork(workers), 0));
        if (!double.IsFinite(violation))
            return whole;
        var shifts = new double[Order];
        for (var i = 0; i < Order; i++)
            whole[i, i] += shifts[i] = (2 * violation) + (LeastShift * Math.Abs(whole[i, i]));
        var (earlier, column) = (new List<int>(), new double[Order]);
        foreach (var (members, shared) in _cliques.Cliques)
        {
            var (separator, added) = (members[..shared], members[shared..]);
            var weights = Regress(workers, separator, added, shifts);
            for (var a = 0; a < added.Length && shared > 0; a++)
            {
                Array.Clear(column);
                for (var s = 0; s < shared; s++)
                    Vectors.AddScaled(weights[s, a], whole.Column(separator[s]), column);
                foreach (var i in separator)
                    column[i] = whole[i, added[a]];
                foreach (var i in earlier)
                    whole[i, added[a]] = whole[added[a], i] = column[i];
            }

            earlier.AddRange(added);
        }

        for (var i = 0; i < Order; i++)
            whole[i, i] = this[i, i];
        return whole;
    }

    // X[S, S]^-1 X[S, N], with the shifts on the diagonal.
    private DenseMatrix Regress(Workers workers, int[] separator, int[] added, double[] shifts)
    {
        var weights = Gather(separator, added);
        for (var boost = 1.0; separator.Length > 0 && double.IsFinite(boost); boost *= 10)
        {
            var factor = Gather(separator, separator);
            for (var s = 0; s < separator.Length; s++)
                factor[s, s] += shifts[separator[s]] > 0 ? boost * shifts[separator[s]] : 1;
            if (!Dense.TryCholesky(workers, factor))
                continue;
            Dense.SolveTriangular(workers, Side.Left, Op.None, factor, weights);
            Dense.SolveTriangular(workers, Side.Left, Op.Transpose, factor, weights);
            break;
        }

        return weights;
    }

    private DenseMatrix Gather(int[] rows, int[] columns) => MatrixParts.Whole(this, rows, columns);
}
