using MathNet.Numerics.LinearAlgebra;
using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>Finds a V with V V' close to a semidefinite matrix that is held in another form.</summary>
internal static class Factoring
{
    // Eigenvalues below this share of the largest are within a solution's errors, and get no column.
    private const double LeastEigenvalue = 1e-9;

    public static FactoredMatrix Of(PointMatrix matrix, Workers workers) => matrix switch
    {
        FactoredMatrix factored => factored,
        PartialMatrix partial => ByCliques(partial, workers),
        _ => ByEigenvectors(matrix.ToWhole().Clone(), workers),
    };

    /// <summary>A copy for the user, with at least one column.</summary>
    public static Matrix<double> ToMatrix(PointMatrix matrix)
    {
        using var workers = new Workers();
        var factor = Of(matrix, workers);
        return Rows(factor, 0, factor.Order, Math.Max(1, factor.Rank));
    }

    private static Matrix<double> Rows(FactoredMatrix factor, int first, int count, int width) =>
        Matrix<double>.Build.Dense(count, width, (i, k) => k < factor.Rank ? factor.Row(first + i)[k] : 0);

    private static FactoredMatrix ByEigenvectors(DenseMatrix vectors, Workers workers)
    {
        var values = new double[vectors.Rows];
        SymmetricEigen.Decompose(workers, vectors, values);
        var rank = values.Count(value => value > 0 && value > LeastEigenvalue * values[^1]);
        var factor = new FactoredMatrix(new DenseMatrix(rank, values.Length));
        for (var k = 1; k <= rank; k++)
        {
            for (var i = 0; i < values.Length; i++)
                factor.Row(i)[k - 1] = Math.Sqrt(values[^k]) * vectors[i, values.Length - k];
        }

        return factor;
    }

    // The completion of least rank. Each clique's factor is turned to meet the rows that it shares with earlier ones.
    private static FactoredMatrix ByCliques(PartialMatrix partial, Workers workers)
    {
        var parts = partial.Cliques.ConvertAll(
            clique => ByEigenvectors(MatrixParts.Whole(partial, clique.Members, clique.Members), workers));
        var factor = new FactoredMatrix(new DenseMatrix(Math.Max(1, parts.Max(part => part.Rank)), partial.Order));
        foreach (var ((members, shared), part) in partial.Cliques.Zip(parts))
        {
            var added = Rows(part, shared, members.Length - shared, factor.Rank);
            if (shared > 0)
            {
                var known = Matrix<double>.Build.Dense(shared, factor.Rank, (i, k) => factor.Row(members[i])[k]);
                var turn = Rows(part, 0, shared, factor.Rank).TransposeThisAndMultiply(known).Svd();
                added = added * turn.U * turn.VT;
            }

            foreach (var (i, k, value) in added.EnumerateIndexed())
                factor.Row(members[shared + i])[k] = value;
        }

        return factor;
    }
}
