using Pennon.Modeling;

namespace Pennon.Pipeline;

/// <summary>The means of monomials under the measure that a relaxation suggests.</summary>
/// <param name="known">The monomials that the relaxation has.</param>
/// <param name="multiplier">Their moments, as coefficients.</param>
/// <param name="symmetry">The measure has these symmetries.</param>
/// <param name="units">Those of the multiplier. The means are in the user's.</param>
internal sealed class Moments(Monomial[] known, Polynomial multiplier, SignSymmetry symmetry, PolynomialUnits units)
{
    private readonly HashSet<Monomial> _known = [.. known];

    /// <summary>NaN for a monomial of which the relaxation says nothing.</summary>
    public double this[Monomial monomial] =>
        !symmetry.Keeps(monomial) ? 0
        : _known.Contains(monomial)
            ? monomial.At(UnitOf) * multiplier[monomial].Number / multiplier[Monomial.One].Number
        : double.NaN;

    public double UnitOf(string name) => units[name];

    /// <summary>The largest root mean square, in the units.</summary>
    public double LargestSize(string[] names) =>
        names.Select(name => RootMeanSquare(name) / units[name]).DefaultIfEmpty().Max();

    /// <summary>Zero if it is not known.</summary>
    public double RootMeanSquare(string name) => this[Monomial.Of(name, 2)] is > 0 and var mean ? Math.Sqrt(mean) : 0;
}
