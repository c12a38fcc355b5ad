namespace Pennon.Modeling;

/// <summary>The sizes past which polynomials are refused, before the work that would take too long.</summary>
internal static class PolynomialLimits
{
    /// <summary>Far past the degree at which powers lose all the digits of a double.</summary>
    public const int Degree = 200;

    public const int Indeterminates = 1000;

    /// <summary>Pairs of terms in one product: about a second.</summary>
    public const int Products = 2_000_000;

    /// <summary>Monomials in a list, such as a basis before its reduction.</summary>
    public const int Monomials = 10_000;

    /// <summary>Entries in the triangles of a Gram matrix's blocks: one block of order 700.</summary>
    public const int GramEntries = 250_000;

    /// <summary>Coefficients to match. Each is an unknown of a dense Newton matrix, which then takes 3 GB.</summary>
    public const int Coefficients = 20_000;

    public static void Require(long count, int limit, string what)
    {
        if (count > limit)
        {
            throw Guard.Mistake(
                $"This needs more than {limit:N0} {what}, which is the limit.",
                "Use a lower degree or fewer indeterminates.");
        }
    }
}
