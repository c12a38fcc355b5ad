using Pennon.Modeling;

namespace Pennon;

public static partial class Functions
{
    /// <summary>
    /// A polynomial is a sum of squares of polynomials, and so is nowhere negative. <c>Squares</c> reads them from the
    /// solution. The multiplier has a moment as the coefficient of each monomial.
    /// </summary>
    public static Constraint<Polynomial> SumOfSquares(Polynomial polynomial) =>
        new SumOfSquaresConstraint(Guard.NotNull(polynomial));
}
