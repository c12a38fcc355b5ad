using Pennon.Modeling;

namespace Pennon;

/// <summary>Reads polynomials from the solution of a model.</summary>
public static class PolynomialExtensions
{
    /// <summary>The polynomial with the values of its coefficients.</summary>
    /// <exception cref="InvalidOperationException">The solve found no solution.</exception>
    public static Polynomial Value(this ModelSolution solution, Polynomial polynomial) =>
        Guard.NotNull(polynomial).Map(coefficient => Guard.NotNull(solution).Value(coefficient));

    /// <summary>
    /// Polynomials whose squares add up to that of a <see cref="Functions.SumOfSquares"/> constraint, within the
    /// tolerance. The largest come first.
    /// </summary>
    /// <exception cref="InvalidOperationException">The solve found no solution.</exception>
    public static IReadOnlyList<Polynomial> Squares(this ModelSolution solution, Constraint<Polynomial> constraint)
    {
        Guard.NotNull(solution).Compiled.PlaceOf(Guard.NotNull(constraint));
        return solution.HasValues
            ? ((SumOfSquaresConstraint)constraint).Gram.Squares(solution)
            : throw solution.Refusal("so there are no squares to read");
    }
}
