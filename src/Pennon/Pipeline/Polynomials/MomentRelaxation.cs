using Pennon.Modeling;

namespace Pennon.Pipeline;

/// <summary>
/// One order of Lasserre's hierarchy, solved: the largest γ for which f - γ - Σ σ g - Σ λ h is a sum of squares, with
/// each σ a sum of squares and each λ any polynomial. The multipliers of its coefficients are the moments.
/// </summary>
internal sealed class MomentRelaxation
{
    // A ball for the minimisers has this many times their root mean square as its radius. No semiaxis is below a share
    // of the longest.
    private const double BallRadius = 3;
    private const double ShortestAxis = 0.01;

    private readonly PolynomialProblem _problem;
    private readonly string[] _names;
    private readonly Moments? _moments;

    public MomentRelaxation(
        PolynomialProblem problem, int order, SolverOptions options, CancellationToken cancellationToken)
    {
        Monomial[] support = [.. problem.Parts.SelectMany(part => part.Coefficients.Keys)];
        (_problem, _names) = (problem, Monomial.NamesIn(support));
        var (model, symmetry) = (new Model(), new SignSymmetry(support));
        var units = new PolynomialUnits(problem, _names);
        var bound = model.Variable(name: "bound");
        var rest = units.Restate(problem.Objective) - bound;
        foreach (var (k, g) in problem.Nonnegative.Select(units.RestateConstraint).Index())
        {
            var basis = MonomialBasis.UpTo(_names, order - ((g.Degree + 1) / 2));
            rest -= g * model.SumOfSquaresOver(symmetry.Split(basis), $"{nameof(problem.Nonnegative)}[{k}]");
        }

        foreach (var h in problem.Zero.Select(units.RestateConstraint))
        {
            var basis = MonomialBasis.UpTo(_names, (2 * order) - h.Degree).Where(symmetry.Keeps);
            rest -= h * model.Polynomial(basis.Select(Polynomial.Of));
        }

        var certificate = new SumOfSquaresConstraint(rest);
        model.Add(certificate);
        model.Maximize(bound);
        var solution = model.Solve(options, cancellationToken);
        _moments = solution.HasValues
            ? new Moments(certificate.Monomials, solution.Dual(certificate), symmetry, units)
            : null;
        Bound = new PolynomialBound(order, solution);
        Bound.Minimizers = Minimizers(solution, cancellationToken);
    }

    public PolynomialBound Bound { get; }

    /// <summary>Whether the set is empty, or a limit has been reached.</summary>
    public bool IsFinal => Bound.Solution.Status
        is SolveStatus.Unbounded or SolveStatus.IterationLimit or SolveStatus.TimeLimit or SolveStatus.Cancelled;

    /// <summary>The number of monomials of at most a degree.</summary>
    public double BasisSize(int degree) =>
        Enumerable.Range(1, degree).Aggregate(1.0, (size, k) => size * (_names.Length + k) / k);

    /// <summary>A bound that only nearly passed the check replaces one that did only if points attain it.</summary>
    public bool Improves(PolynomialBound other) => Bound.Minimizers.Count > 0 || (Bound.Value > other.Value
        && (Bound.Solution.Status != SolveStatus.NearOptimal || other.Solution.Status != SolveStatus.Optimal));

    /// <summary>The points of a flat moment matrix, if they lie in the set and attain the bound of a solve.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>> Minimizers(
        Solution bound, CancellationToken cancellationToken) => _moments is null
        ? []
        : new MinimizerExtraction(_problem, _names, _moments, bound).Find(Bound.Order, cancellationToken);

    /// <summary>The objective over an ellipsoid that holds the moments' points; null without moments.</summary>
    public PolynomialProblem? InsideBall()
    {
        if (_moments?.LargestSize(_names) is not (> 0 and var longest))
            return null;
        Polynomial ball = BallRadius * BallRadius * _names.Length;
        foreach (var name in _names)
        {
            var size = Math.Max(_moments.RootMeanSquare(name), ShortestAxis * longest * _moments.UnitOf(name));
            ball -= (Polynomial.Indeterminate(name) / size).Pow(2);
        }

        return new PolynomialProblem(_problem.Objective) { Nonnegative = [ball] };
    }
}
