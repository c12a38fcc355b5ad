using Pennon.Modeling;

namespace Pennon;

// Unknown polynomials.
public sealed partial class Model
{
    /// <summary>Adds an unknown polynomial: a combination of the given ones, with a new variable for each.</summary>
    /// <param name="basis">Such as <see cref="Pennon.Polynomial.Monomials"/> gives.</param>
    /// <param name="name">The name of the vector of variables.</param>
    public Polynomial Polynomial(IEnumerable<Polynomial> basis, string? name = null)
    {
        Polynomial[] parts = [.. Guard.NotNull(basis)];
        var weights = Variables(parts.Length, name: name);
        return Pennon.Polynomial.Of(parts.SelectMany((part, k) => (part * weights[k]).Coefficients)
            .Select(term => (term.Key, term.Value)));
    }

    /// <summary>Adds an unknown sum of squares, by its Gram matrix.</summary>
    internal Polynomial SumOfSquaresOver(Monomial[][] bases, string name)
    {
        var gram = new GramMatrix(bases);
        gram.Declare(_symbols, name);
        Add(gram.Blocks.Select(block => Functions.Psd(block)), name);
        return gram.Form();
    }
}
