using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>p = z'Gz with G positive semidefinite: a row for each monomial, and a block for each of G's.</summary>
internal sealed class SumOfSquaresConstraint : Constraint<Polynomial>
{
    private readonly Polynomial _polynomial;
    private SymmetricEntries[] _blocks = [];
    private Row[] _rows = [];

    public SumOfSquaresConstraint(Polynomial polynomial)
        : base([.. polynomial.Coefficients.Values])
    {
        _polynomial = polynomial;
        Monomial[] support = [.. polynomial.Coefficients.Keys];
        PolynomialLimits.Require(support.Length, PolynomialLimits.Coefficients, "coefficients to match");
        Gram = new GramMatrix(new SignSymmetry(support).Split(MonomialBasis.For(support)));
    }

    public GramMatrix Gram { get; }

    /// <summary>The monomial of each row, once this is in a model.</summary>
    public Monomial[] Monomials { get; private set; } = [];

    internal override void Declare(SymbolTable symbols)
    {
        Gram.Declare(symbols, ToString());
        _blocks = Array.ConvertAll(Gram.Blocks, block => new SymmetricEntries(block, nameof(Functions.SumOfSquares)));
        var form = Gram.Form();
        Monomials = [.. form.Coefficients.Keys.Union(_polynomial.Coefficients.Keys).Order()];
        _rows = Array.ConvertAll(Monomials, m => Row.Compare(_polynomial[m], Relation.Equal, form[m]));
    }

    internal override int AddTo(ProblemCompiler compiler)
    {
        var first = compiler.RowPlaces.Count;
        for (var k = 0; k < _rows.Length; k++)
            compiler.AddRow(_rows[k], Label! with { Entry = k });
        foreach (var block in _blocks)
            compiler.AddBlock(block, Label!);
        return first;
    }

    internal override Polynomial DualAt(int place, CompiledModel model, PointData point) =>
        Polynomial.Of(Monomials.Select((m, k) => (m, Algebra.Number(model.RowMultiplier(point, place + k)))));

    internal override string Formula() => $"SumOfSquares({_polynomial.Text(mostTerms: 8)})";
}
