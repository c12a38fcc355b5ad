using Pennon.Modeling;

namespace Pennon.Pipeline;

/// <summary>Decides, on the polynomials themselves, whether a point lies in the set and attains a bound.</summary>
/// <param name="problem">The problem.</param>
/// <param name="bound">The solve that found the bound.</param>
/// <param name="units">The size of each indeterminate.</param>
internal sealed class MinimizerCheck(PolynomialProblem problem, Solution bound, Dictionary<string, double> units)
{
    // A point may be this share of its units from one that passes exactly.
    private const double Leeway = 1e-5;

    // A polynomial's value is uncertain by this share of its terms, and the bound by this many times its errors.
    private const double Rounding = 1e-14;
    private const double BoundErrors = 4;

    // A local solve may correct a point by this share of its units, in so many steps.
    private const double LargestCorrection = 0.02;
    private const int PolishingSteps = 40;

    /// <summary>The point if it passes, or else a local solution beside it if that does; otherwise null.</summary>
    public Dictionary<string, double>? Accept(Dictionary<string, double> point, CancellationToken cancellationToken) =>
        Passes(point) ? point
        : Polish(point, cancellationToken) is { } polished && Passes(polished) ? polished
        : null;

    private bool Passes(Dictionary<string, double> point)
    {
        var (_, _, equality, _, gap, complementarity) = bound.Errors;
        var uncertainty = BoundErrors * Math.Max(equality, Math.Max(Math.Abs(gap), Math.Abs(complementarity)))
            * (1 + Math.Abs(bound.Objective) + Math.Abs(bound.DualObjective));
        return Math.Abs(problem.Objective.At(point) - bound.Objective)
                <= uncertainty + Allowance(problem.Objective, point)
            && problem.Nonnegative.All(g => g.At(point) >= -Allowance(g, point))
            && problem.Zero.All(h => Math.Abs(h.At(point)) <= Allowance(h, point));
    }

    // How much the value changes within the leeway: along each axis, and along their sum for a product at zero.
    private double Allowance(Polynomial polynomial, Dictionary<string, double> point)
    {
        var value = polynomial.At(point);
        double Change(string? axis) => Math.Abs(value - polynomial.At(point.ToDictionary(
            x => x.Key, x => x.Value + ((axis ?? x.Key) == x.Key ? Leeway * units[x.Key] : 0))));
        return Monomial.NamesIn(polynomial.Coefficients.Keys).Sum(Change) + Change(null)
            + (Rounding * polynomial.Numbers.Sum(term => Math.Abs(term.Value * term.Monomial.At(name => point[name]))));
    }

    private Dictionary<string, double>? Polish(Dictionary<string, double> point, CancellationToken cancellationToken)
    {
        if (!point.Values.All(double.IsFinite) || !double.IsFinite(problem.Objective.At(point)))
            return null;
        var model = new Model();
        var moves = point.ToDictionary(x => x.Key, _ => model.Variable(-LargestCorrection, LargestCorrection, 0));
        var at = point.ToDictionary(x => x.Key, x => x.Value + (units[x.Key] * moves[x.Key]));
        Expression Stated(Polynomial polynomial) => Functions.Sum(polynomial.Coefficients.Select(
            term => term.Key.Factors.Aggregate(
                term.Value, (product, x) => product * Algebra.Power(at[x.Name], x.Power))));

        model.Add(problem.Nonnegative.Select(g => Stated(g) >= 0));
        model.Add(problem.Zero.Select(h => Stated(h) == 0));
        model.Minimize(Stated(problem.Objective));
        var options = new SolverOptions { MaxNewtonSteps = PolishingSteps, Threads = 1, Explain = false };
        var solution = model.Solve(options, cancellationToken);
        return at.ToDictionary(x => x.Key, x => solution[x.Value]);
    }
}
