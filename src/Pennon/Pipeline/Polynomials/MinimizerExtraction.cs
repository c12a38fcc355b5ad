using Pennon.LinearAlgebra;
using Pennon.Modeling;

namespace Pennon.Pipeline;

/// <summary>
/// Finds the points of a flat moment matrix: one whose rank does not grow from a degree to the next (Curto and
/// Fialkow).
/// </summary>
/// <remarks>
/// With M = U Λ U' of rank r, and M_x the moments of x times its monomials, the matrices Λ^-1/2 U' M_x U Λ^-1/2 are
/// symmetric and commute. Their common eigenvectors give the r points. A rank is only a guess, so several units and
/// thresholds are tried, and points count only if all of them pass a check on the polynomials themselves.
/// </remarks>
internal sealed class MinimizerExtraction(PolynomialProblem problem, string[] names, Moments moments, Solution bound)
{
    // The eigenvalues of a larger moment matrix would take longer than they are worth.
    private const int LargestOrder = 1000;

    // Shares of the largest eigenvalue, below which one counts as zero.
    private static readonly double[] Thresholds = [1e-6, 1e-4, 1e-2];

    public IReadOnlyList<IReadOnlyDictionary<string, double>> Find(int order, CancellationToken cancellationToken)
    {
        using var workers = new Workers();
        foreach (var units in Units())
        {
            var check = new MinimizerCheck(problem, bound, units);
            var lower = SpectrumOf([Monomial.One], units, workers);
            for (var degree = 1; degree <= order && lower is not null; degree++)
            {
                var upper = lower.Basis.Count * (names.Length + degree) / degree > LargestOrder
                    ? null
                    : SpectrumOf(MonomialBasis.UpTo(names, degree), units, workers);
                var flat = Thresholds.Where(threshold => upper?.Rank(threshold) == lower.Rank(threshold));
                foreach (var rank in flat.Select(lower.Rank).Distinct())
                {
                    var points = Points(lower, rank, units, workers)
                        .Select(point => check.Accept(point, cancellationToken))
                        .TakeWhile(point => point is not null).ToArray();
                    if (points.Length == rank)
                        return points!;
                }

                lower = upper;
            }
        }

        return [];
    }

    // An indeterminate that is zero at every point has only noise as its own size, and so borrows another.
    private IEnumerable<Dictionary<string, double>> Units()
    {
        var largest = moments.LargestSize(names);
        yield return names.ToDictionary(name => name, moments.RootMeanSquare);
        yield return names.ToDictionary(name => name, name => largest * moments.UnitOf(name));
        if (largest < 1)
            yield return names.ToDictionary(name => name, moments.UnitOf);
    }

    private Spectrum? SpectrumOf(List<Monomial> basis, Dictionary<string, double> units, Workers workers)
    {
        var (vectors, values) = (Matrix(basis, Monomial.One, units), new double[basis.Count]);
        if (!Array.TrueForAll(vectors.Data, double.IsFinite))
            return null;
        SymmetricEigen.Decompose(workers, vectors, values);
        return new Spectrum(basis, vectors, values);
    }

    private DenseMatrix Matrix(List<Monomial> basis, Monomial factor, Dictionary<string, double> units)
    {
        var matrix = new DenseMatrix(basis.Count, basis.Count);
        for (var j = 0; j < basis.Count; j++)
        {
            for (var i = j; i < basis.Count; i++)
            {
                var monomial = basis[i] * basis[j] * factor;
                matrix[j, i] = matrix[i, j] = moments[monomial] / monomial.At(name => units[name]);
            }
        }

        return matrix;
    }

    private List<Dictionary<string, double>> Points(
        Spectrum spectrum, int rank, Dictionary<string, double> units, Workers workers)
    {
        var (order, mixture) = (spectrum.Basis.Count, new DenseMatrix(rank, rank));
        var whitening = spectrum.Vectors.Slice(0, order - rank, order, rank).Clone();
        for (var k = 0; k < rank; k++)
            Vectors.Scale(1 / Math.Sqrt(spectrum.Values[order - rank + k]), whitening.Column(k), whitening.Column(k));
        var products = Array.ConvertAll(
            names, name => Congruence(whitening, Matrix(spectrum.Basis, Monomial.Of(name), units), workers));

        // Weights without a rational relation give distinct points distinct eigenvalues.
        for (var i = 0; i < names.Length; i++)
            Vectors.AddScaled(Math.Cos(i + 1), products[i].Data, mixture.Data);
        SymmetricEigen.Decompose(workers, mixture, new double[rank]);
        var diagonals = Array.ConvertAll(products, product => Congruence(mixture, product, workers));
        return
        [
            .. Enumerable.Range(0, rank).Select(
                k => names.Index().ToDictionary(x => x.Item, x => units[x.Item] * diagonals[x.Index][k, k])),
        ];
    }

    // V' A V.
    private static DenseMatrix Congruence(DenseMatrix v, DenseMatrix a, Workers workers)
    {
        var (half, result) = (new DenseMatrix(v.Rows, v.Columns), new DenseMatrix(v.Columns, v.Columns));
        Dense.Multiply(workers, 1, a, Op.None, v, Op.None, 0, half);
        Dense.Multiply(workers, 1, v, Op.Transpose, half, Op.None, 0, result);
        return result;
    }

    private sealed record Spectrum(List<Monomial> Basis, DenseMatrix Vectors, double[] Values)
    {
        public int Rank(double threshold) => Values.Count(value => value > threshold * Values[^1]);
    }
}
