using Pennon.LinearAlgebra;
using Pennon.Modeling;

namespace Pennon.Pipeline;

/// <summary>
/// Units for the indeterminates in which each polynomial's coefficients are most alike. A unit's error is raised to the
/// relaxation's degree in the moments, which no scaling of its rows and columns is sure to undo. All are powers of two.
/// </summary>
internal sealed class PolynomialUnits
{
    // Reweighting turns least squares into least magnitudes, which a few tiny coefficients do not sway.
    private const int Reweightings = 10;

    // It keeps a unit at one where the coefficients say nothing of it.
    private const double Ridge = 1e-6;

    private readonly Dictionary<string, int> _places;
    private readonly double[] _exponents;

    public PolynomialUnits(PolynomialProblem problem, string[] names)
    {
        _places = names.Index().ToDictionary(name => name.Item, name => name.Index);
        _exponents = new double[names.Length];

        // The objective's constant has no bearing on where the minimum is.
        Polynomial[] parts = [problem.Objective - problem.Objective[Monomial.One], .. problem.Parts.Skip(1)];
        for (var round = 0; round < Reweightings; round++)
            _exponents = Fit(parts, isWeighted: round > 0);
        _exponents = Array.ConvertAll(_exponents, Math.Round);
    }

    public double this[string name] => Math.Pow(2, _exponents[_places[name]]);

    /// <summary>The polynomial in the indeterminates over their units.</summary>
    public Polynomial Restate(Polynomial polynomial) => Polynomial.Of(polynomial.Numbers.Select(
        term => (term.Monomial, Algebra.Number(Math.ScaleB(term.Value, (int)ExponentOf(term.Monomial))))));

    /// <summary>The same, with its largest coefficient near one.</summary>
    public Polynomial RestateConstraint(Polynomial polynomial)
    {
        var restated = Restate(polynomial);
        var largest = restated.Numbers.Select(term => Math.Abs(term.Value)).DefaultIfEmpty(1).Max();
        return restated * Math.ScaleB(1, -Math.ILogB(largest));
    }

    private double ExponentOf(Monomial monomial) =>
        monomial.Factors.Sum(factor => factor.Power * _exponents[_places[factor.Name]]);

    // Least squares for log |c| + powers'exponents = a level, where each polynomial's own level is eliminated.
    private double[] Fit(Polynomial[] parts, bool isWeighted)
    {
        var n = _exponents.Length;
        var (normal, right) = (new DenseMatrix(n, n), new double[n]);
        foreach (var part in parts.Where(part => part.Coefficients.Count > 1))
        {
            var terms = part.Numbers.Select(term => (term.Monomial, Log: Math.Log2(Math.Abs(term.Value)))).ToArray();
            var sizes = Array.ConvertAll(terms, term => term.Log + ExponentOf(term.Monomial));
            var median = sizes.Order().ElementAt(sizes.Length / 2);
            var weights = Array.ConvertAll(sizes, size => isWeighted ? 1 / Math.Max(1, Math.Abs(size - median)) : 1);
            var (total, powers) = (weights.Sum(), new Dictionary<int, double>());
            var level = terms.Zip(weights, (term, weight) => weight * term.Log).Sum() / total;
            foreach (var ((monomial, log), weight) in terms.Zip(weights))
            {
                foreach (var (name, power) in monomial.Factors)
                {
                    var i = _places[name];
                    powers[i] = powers.GetValueOrDefault(i) + (weight * power);
                    right[i] -= weight * power * (log - level);
                    foreach (var other in monomial.Factors)
                        normal[i, _places[other.Name]] += weight * power * other.Power;
                }
            }

            foreach (var (a, b) in powers.SelectMany(_ => powers, ValueTuple.Create))
                normal[a.Key, b.Key] -= a.Value * b.Value / total;
        }

        using var workers = new Workers();
        normal.AddToDiagonal(Ridge);
        if (n == 0 || !Dense.TryCholesky(workers, normal))
            return _exponents;
        Dense.SolveTriangular(normal, Op.None, right);
        Dense.SolveTriangular(normal, Op.Transpose, right);
        return right;
    }
}
