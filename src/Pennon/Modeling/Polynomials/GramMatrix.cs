using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>
/// A block diagonal matrix G over a basis z of monomials. z'Gz is a sum of squares if G is positive semidefinite.
/// </summary>
internal sealed class GramMatrix
{
    // An eigenvalue below this share of the largest, at a unit diagonal, is rounding.
    private const double Negligible = 1e-15;

    // Smaller entries of an eigenvector would only clutter a square.
    private const double NegligibleEntry = 1e-11;

    private readonly Monomial[][] _bases;

    // For each monomial of z'Gz, the variables in its coefficient, counted from the first, and their weights.
    private readonly Dictionary<Monomial, List<(int Variable, double Weight)>> _terms = [];
    private readonly int _count;
    private Expression[] _variables = [];

    public GramMatrix(Monomial[][] bases)
    {
        _bases = bases;
        PolynomialLimits.Require(
            bases.Sum(basis => basis.Length * (basis.Length + 1L) / 2), PolynomialLimits.GramEntries,
            "entries of a Gram matrix");
        foreach (var basis in bases)
        {
            for (var i = 0; i < basis.Length; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    var product = basis[i] * basis[j];
                    if (!_terms.TryGetValue(product, out var terms))
                        _terms.Add(product, terms = []);
                    terms.Add((_count + Triangle.Position(i, j), i == j ? 1 : 2));
                }

                PolynomialLimits.Require(_terms.Count, PolynomialLimits.Coefficients, "coefficients to match");
            }

            _count += Triangle.Size(basis.Length);
        }
    }

    public IEnumerable<int> Orders => _bases.Select(basis => basis.Length);

    /// <summary>The blocks, once they have their variables.</summary>
    public MatrixExpression[] Blocks { get; private set; } = [];

    /// <summary>z'Gz, once G has its variables.</summary>
    public Polynomial Form() => Polynomial.Of(_terms.Select(term => (
        term.Key,
        Algebra.Sum(
            [.. term.Value.Select(part => _variables[part.Variable])], [.. term.Value.Select(part => part.Weight)]))));

    public void Declare(SymbolTable symbols, string name)
    {
        symbols.VariableNames.Add(symbols.VariableCount, _count, k => $"{name}.Gram[{k}]");
        (_variables, Blocks) = (new Expression[_count], new MatrixExpression[_bases.Length]);
        for (var k = 0; k < _count; k++)
            _variables[k] = symbols.AddVariable(double.NegativeInfinity, double.PositiveInfinity, double.NaN);
        for (int k = 0, next = 0; k < Blocks.Length; next += Triangle.Size(_bases[k++].Length))
        {
            var (order, first) = (_bases[k].Length, next);
            Blocks[k] = MatrixData.Of(order, order, (i, j) => _variables[first + Triangle.Position(i, j)]);
        }
    }

    /// <summary>Polynomials whose squares add up to z'Gz, from G's eigenvectors. The largest come first.</summary>
    public Polynomial[] Squares(ModelSolution solution)
    {
        using var workers = new Workers();
        var squares = new List<(double Size, Polynomial Root)>();
        foreach (var (basis, block) in _bases.Zip(Blocks))
        {
            // Monomials differ widely in size, so the eigenvalues are taken at a unit diagonal.
            var (gram, order) = (solution.Value(block), basis.Length);
            var scales = gram.Diagonal().Select(entry => Math.Sqrt(Math.Max(entry, 0))).ToArray();
            var (vectors, values) = (new DenseMatrix(order, order), new double[order]);
            foreach (var (i, j, entry) in gram.EnumerateIndexed())
                vectors[i, j] = scales[i] * scales[j] > 0 ? Math.Clamp(entry / (scales[i] * scales[j]), -1, 1) : 0;
            SymmetricEigen.Decompose(workers, vectors, values);
            for (var k = order - 1; k >= 0 && values[k] > Negligible * values[^1]; k--)
            {
                var root = scales.Select((scale, i) => Math.Abs(vectors[i, k]) < NegligibleEntry
                    ? 0
                    : scale * Math.Sqrt(values[k]) * vectors[i, k]).ToArray();
                squares.Add((Vectors.Norm(root), Polynomial.Of(basis.Zip(root.Select(Algebra.Number)))));
            }
        }

        return [.. squares.OrderByDescending(square => square.Size).Select(square => square.Root)];
    }
}
