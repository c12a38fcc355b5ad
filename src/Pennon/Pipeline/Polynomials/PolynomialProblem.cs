using Pennon.Modeling;
using Pennon.Pipeline;

namespace Pennon;

/// <summary>
/// The global minimum of a polynomial over a set that polynomials describe. All coefficients are numbers.
/// </summary>
/// <param name="objective">The polynomial to minimise.</param>
public sealed class PolynomialProblem(Polynomial objective)
{
    // Most problems are solved within so many orders above the least, and a basis of this size takes seconds.
    private const int FurtherOrders = 2;
    private const int LargestAutomaticBasis = 130;

    /// <summary>The polynomial to minimise.</summary>
    public Polynomial Objective { get; } = Guard.NotNull(objective);

    /// <summary>Polynomials that are at least zero on the set.</summary>
    public IReadOnlyList<Polynomial> Nonnegative { get; init; } = [];

    /// <summary>Polynomials that vanish on the set.</summary>
    public IReadOnlyList<Polynomial> Zero { get; init; } = [];

    internal IEnumerable<Polynomial> Parts => [Objective, .. Guard.NotNull(Nonnegative), .. Guard.NotNull(Zero)];

    /// <summary>
    /// A lower bound from Lasserre's hierarchy, with the minimisers if it is found to be the minimum.
    /// </summary>
    /// <param name="order">
    /// Half the degree of the certificate. Null starts at the least, and goes up to two higher while the relaxation is
    /// small and shows no minimiser.
    /// </param>
    /// <param name="options">How to solve. The limits are on all solves together.</param>
    /// <param name="cancellationToken">Ends the solves early.</param>
    public PolynomialBound LowerBound(
        int? order = null, SolverOptions? options = null, CancellationToken cancellationToken = default)
    {
        if (Parts.SelectMany(part => Guard.NotNull(part).Coefficients.Values).FirstOrDefault(c => !c.IsNumber) is { } c)
        {
            throw Guard.Mistake(
                $"The coefficient {c} is not a number.", "For unknown coefficients, use SumOfSquares in a model.");
        }

        var least = Math.Max(1, (Parts.Max(part => part.Degree) + 1) / 2);
        if (order < least)
            throw Guard.Mistake($"The order is {order}, but must be at least {least}: half the highest degree.");
        PolynomialLimits.Require(2L * (order ?? least), PolynomialLimits.Degree, "degrees");

        options = (options ?? new SolverOptions()) with { Start = null, Explain = false };
        var last = new MomentRelaxation(this, order ?? least, options, cancellationToken);
        var best = last.Bound;
        var isFree = Nonnegative.Count + Zero.Count == 0;
        var problem = isFree ? last.InsideBall() : this;
        for (var next = least + 1; order is null && next <= least + FurtherOrders; next++)
        {
            if (problem is null || best.Minimizers.Count > 0 || last.IsFinal
                || last.BasisSize(next) > LargestAutomaticBasis)
                break;
            options = options.After(last.Bound.Solution);
            last = new MomentRelaxation(problem, next, options, cancellationToken);

            // Without constraints no order improves the bound, but inside a ball the moments become flat.
            if (isFree)
                best.Minimizers = last.Minimizers(best.Solution, cancellationToken);
            else if (last.Improves(best))
                best = last.Bound;
        }

        return best;
    }
}
