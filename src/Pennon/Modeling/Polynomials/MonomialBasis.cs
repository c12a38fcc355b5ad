namespace Pennon.Modeling;

/// <summary>Chooses the monomials that the squares of a sum of squares can have.</summary>
internal static class MonomialBasis
{
    /// <summary>All monomials of at most a degree, in order.</summary>
    public static List<Monomial> UpTo(string[] names, int degree) =>
        Between([.. names.Select(name => (name, 0, degree))], 0, degree);

    /// <summary>
    /// The monomials in half the Newton polytope of a support, less those that the same argument rules out inside it.
    /// </summary>
    /// <remarks>
    /// If m² is neither in the support nor a product of two other monomials of the basis, the Gram matrix has a zero at
    /// (m, m), and m can go. Every vertex of the basis's hull outside the half polytope is such an m, so repeating this
    /// finds the polytope without a linear program (Seiler, Zheng and Balas, 2013).
    /// </remarks>
    public static List<Monomial> For(IReadOnlyCollection<Monomial> support)
    {
        // A vertex of a sum of squares is a square, so only squares bound the box to start from.
        Monomial[] squares = [.. support.Where(m => Array.TrueForAll(m.Factors, factor => factor.Power % 2 == 0))];
        if (squares.Length == 0)
            return [];
        var basis = Between(
            [
                .. Monomial.NamesIn(squares).Select(
                    name => (name, squares.Min(m => m.PowerOf(name)) / 2, squares.Max(m => m.PowerOf(name)) / 2)),
            ],
            squares.Min(m => m.Degree) / 2,
            squares.Max(m => m.Degree) / 2);
        Prune(basis, [.. squares]);
        return basis;
    }

    private static void Prune(List<Monomial> basis, HashSet<Monomial> squares)
    {
        var (left, witnesses) = (basis.ToDictionary(m => m.Key), new Dictionary<Monomial, Monomial>());
        bool Pairs(Monomial m, Monomial one) => left.TryGetValue((2 * m.Key) - one.Key, out var other)
            && one != m && left.ContainsKey(one.Key) && (one * other).Equals(m * m);
        bool IsNeeded(Monomial m)
        {
            if (squares.Contains(m * m) || (witnesses.TryGetValue(m, out var known) && Pairs(m, known)))
                return true;

            // The factor of lower degree is enough to find, and the basis is in order.
            for (var k = 0; k < basis.Count && basis[k].Degree <= m.Degree; k++)
            {
                if (!Pairs(m, basis[k]))
                    continue;
                witnesses[m] = basis[k];
                return true;
            }

            return false;
        }

        do
        {
            for (var k = basis.Count - 1; k >= 0; k--)
                _ = IsNeeded(basis[k]) || left.Remove(basis[k].Key);
        }
        while (basis.RemoveAll(m => !left.ContainsKey(m.Key)) > 0);
    }

    private static List<Monomial> Between((string Name, int Least, int Most)[] powers, int least, int most)
    {
        PolynomialLimits.Require(powers.Length, PolynomialLimits.Indeterminates, "indeterminates");
        var (leastLeft, mostLeft) = (powers.Sum(power => power.Least), powers.Sum(power => power.Most));
        List<Monomial> found = most < 0 ? [] : [Monomial.One];

        // Only beginnings that can be completed are kept, so the list never shrinks.
        foreach (var (name, lowest, highest) in powers)
        {
            (leastLeft, mostLeft) = (leastLeft - lowest, mostLeft - highest);
            var longer = new List<Monomial>(found.Count);
            foreach (var start in found)
            {
                var end = Math.Min(highest, most - leastLeft - start.Degree);
                for (var power = Math.Max(lowest, least - mostLeft - start.Degree); power <= end; power++)
                    longer.Add(power == 0 ? start : start * Monomial.Of(name, power));
                PolynomialLimits.Require(longer.Count, PolynomialLimits.Monomials, "monomials in a basis");
            }

            found = longer;
        }

        found.Sort();
        return found;
    }
}
