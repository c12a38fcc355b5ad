using System.Numerics;

namespace Pennon.Modeling;

/// <summary>
/// The changes of sign of indeterminates that leave some monomials unchanged. Averaging over them shows that a Gram or
/// moment matrix may be zero between two monomials whose product one of them changes (Löfberg, 2009).
/// </summary>
/// <remarks>
/// A monomial's odd powers are a vector of bits. It is unchanged by all the symmetries exactly if that is in the span,
/// modulo two, of those of the given monomials.
/// </remarks>
internal sealed class SignSymmetry
{
    private readonly Dictionary<string, int> _bits = [];

    // Each lacks the highest bits of all before it.
    private readonly List<BigInteger> _span = [];

    public SignSymmetry(IReadOnlyCollection<Monomial> unchanged)
    {
        var names = Monomial.NamesIn(unchanged);
        PolynomialLimits.Require(names.Length, PolynomialLimits.Indeterminates, "indeterminates");
        foreach (var name in names)
            _bits.Add(name, _bits.Count);
        foreach (var monomial in unchanged)
        {
            if (ClassOf(monomial) is { IsZero: false } rest)
                _span.Add(rest);
        }
    }

    public bool Keeps(Monomial monomial) => ClassOf(monomial).IsZero;

    /// <summary>The blocks of a basis.</summary>
    public Monomial[][] Split(IEnumerable<Monomial> basis) =>
        [.. basis.GroupBy(ClassOf, (_, block) => block.ToArray())];

    private BigInteger ClassOf(Monomial monomial)
    {
        var odd = BigInteger.Zero;
        foreach (var (name, power) in monomial.Factors)
            odd ^= (BigInteger)(power % 2) << _bits[name];
        foreach (var vector in _span)
            odd = BigInteger.Min(odd, odd ^ vector);
        return odd;
    }
}
