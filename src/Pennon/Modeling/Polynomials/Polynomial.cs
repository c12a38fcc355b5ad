using System.Globalization;
using System.Text;
using Pennon.Modeling;

namespace Pennon;

/// <summary>
/// A polynomial in named indeterminates, whose coefficients are numbers or affine in a model's variables.
/// Indeterminates are not variables: they belong to no model, and two of one name are the same. Polynomials are
/// immutable.
/// </summary>
public sealed class Polynomial
{
    private Polynomial(Dictionary<Monomial, Expression> coefficients) => Coefficients = coefficients;

    /// <summary>The highest degree of a term; zero for a constant.</summary>
    public int Degree => Coefficients.Keys.Select(monomial => monomial.Degree).DefaultIfEmpty().Max();

    /// <summary>The terms, lowest first.</summary>
    /// <exception cref="InvalidOperationException">A coefficient is not a number.</exception>
    public IReadOnlyList<(Polynomial Monomial, double Coefficient)> Terms =>
        [.. Numbers.OrderBy(term => term.Monomial).Select(term => (Of(term.Monomial), term.Value))];

    /// <summary>None of them is the number zero.</summary>
    internal Dictionary<Monomial, Expression> Coefficients { get; }

    internal IEnumerable<(Monomial Monomial, double Value)> Numbers => Coefficients.Select(term => term.Value.IsNumber
        ? (term.Key, term.Value.Number)
        : throw new InvalidOperationException(
            $"The coefficient of {term.Key} is {term.Value}, not a number. Use a solution's Value."));

    internal Expression this[Monomial monomial] => Coefficients.GetValueOrDefault(monomial) ?? Algebra.Zero;

    /// <summary>A constant.</summary>
    public static implicit operator Polynomial(double value) => (Expression)value;

    /// <summary>A constant term, which must be affine in its model's variables.</summary>
    public static implicit operator Polynomial(Expression value) =>
        Guard.NotNull(value).Degree <= Modeling.Degree.Affine
            ? Of([(Monomial.One, value.IsNumber ? Algebra.Finite(value.Number) : value)])
            : throw Guard.Mistake(
                $"{value} is not affine, so it cannot be a polynomial's coefficient.",
                "The x of a polynomial p(x) is a Polynomial.Indeterminate, not a variable of the model.");

    /// <summary>The sum.</summary>
    public static Polynomial operator +(Polynomial left, Polynomial right) => Sum(left, 1, right);

    /// <summary>The difference.</summary>
    public static Polynomial operator -(Polynomial left, Polynomial right) => Sum(left, -1, right);

    /// <summary>The negative.</summary>
    public static Polynomial operator -(Polynomial value) => Sum(0, -1, value);

    /// <summary>The product. Only one factor may have variables in its coefficients.</summary>
    public static Polynomial operator *(Polynomial left, Polynomial right)
    {
        if (Guard.NotNull(left).VariableCoefficient() is { } one
            && Guard.NotNull(right).VariableCoefficient() is { } other)
        {
            throw Guard.Mistake(
                $"The product of the coefficients {one} and {other} is not affine.",
                "Fix one factor, for example at its Value in an earlier solution.");
        }

        PolynomialLimits.Require(left.Degree + Guard.NotNull(right).Degree, PolynomialLimits.Degree, "degrees");
        PolynomialLimits.Require(
            (long)left.Coefficients.Count * right.Coefficients.Count, PolynomialLimits.Products, "products of terms");
        return Of(left.Coefficients.SelectMany(
            _ => right.Coefficients, (a, b) => (a.Key * b.Key, Algebra.Product(a.Value, b.Value))));
    }

    /// <summary>The quotient by a number.</summary>
    public static Polynomial operator /(Polynomial left, double right) =>
        Guard.NotNull(left).Map(value => value / right);

    /// <summary>The polynomial x, for the indeterminate of this name.</summary>
    public static Polynomial Indeterminate(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return Of(Monomial.Of(name));
    }

    /// <summary>All monomials of at most a degree in some indeterminates, lowest first.</summary>
    public static IReadOnlyList<Polynomial> Monomials(IEnumerable<Polynomial> indeterminates, int degree)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(degree);
        PolynomialLimits.Require(degree, PolynomialLimits.Degree, "degrees");
        return MonomialBasis.UpTo([.. Guard.NotNull(indeterminates).Select(NameOf).Distinct()], degree).ConvertAll(Of);
    }

    /// <summary>A whole power.</summary>
    public Polynomial Pow(int exponent)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(exponent);
        PolynomialLimits.Require((long)Math.Max(Degree, 1) * exponent, PolynomialLimits.Degree, "degrees");
        return Enumerable.Repeat(this, exponent).Aggregate((Polynomial)1, (power, factor) => power * factor);
    }

    /// <summary>The partial derivative.</summary>
    public Polynomial Derivative(Polynomial indeterminate)
    {
        var name = NameOf(indeterminate);
        return Of(Coefficients.Where(term => term.Key.PowerOf(name) > 0)
            .Select(term => (term.Key.Lowered(name), Algebra.Scale(term.Key.PowerOf(name), term.Value))));
    }

    /// <summary>The coefficient of a monomial, such as <c>x * x * y</c>, for use in the model.</summary>
    public Expression Coefficient(Polynomial monomial) =>
        this[Guard.NotNull(monomial).AsMonomial() ?? throw Guard.Mistake($"{monomial} is not a monomial.")];

    /// <summary>The value at a point, which gives each indeterminate by its name.</summary>
    /// <exception cref="InvalidOperationException">A coefficient is not a number.</exception>
    public double At(IReadOnlyDictionary<string, double> point)
    {
        Guard.NotNull(point);
        double ValueOf(string name) =>
            point.TryGetValue(name, out var value) ? value : throw Guard.Mistake($"The point has no value for {name}.");
        return Numbers.Sum(term => term.Value * term.Monomial.At(ValueOf));
    }

    /// <summary>The terms, lowest first, with six digits.</summary>
    public override string ToString() => Text(int.MaxValue);

    /// <summary>The sum of the terms.</summary>
    internal static Polynomial Of(IEnumerable<(Monomial Monomial, Expression Coefficient)> terms) => Add([], terms);

    internal static Polynomial Of(Monomial monomial) => Of([(monomial, Algebra.One)]);

    internal Polynomial Map(Func<Expression, Expression> change) =>
        Of(Coefficients.Select(term => (term.Key, change(term.Value))));

    internal string Text(int mostTerms)
    {
        var text = new StringBuilder();
        foreach (var (monomial, value) in Coefficients.OrderBy(term => term.Key).Take(mostTerms))
        {
            var isNegative = value is { IsNumber: true, Number: < 0 };
            var size = value.IsNumber ? Math.Abs(value.Number).ToString("G6", CultureInfo.InvariantCulture)
                : value.IsLeaf ? value.ToString() : $"({value})";
            text.Append(text.Length > 0 ? isNegative ? " - " : " + " : isNegative ? "-" : "")
                .Append(monomial.Degree == 0 ? size : size == "1" ? monomial.ToString() : $"{size} {monomial}");
        }

        return text.Length == 0 ? "0" : text.Append(Coefficients.Count > mostTerms ? " + ..." : "").ToString();
    }

    private static Polynomial Sum(Polynomial left, double weight, Polynomial right) => Add(
        new(Guard.NotNull(left).Coefficients),
        Guard.NotNull(right).Coefficients.Select(term => (term.Key, Algebra.Scale(weight, term.Value))));

    private static Polynomial Add(Dictionary<Monomial, Expression> sum, IEnumerable<(Monomial, Expression)> terms)
    {
        foreach (var (monomial, value) in terms)
        {
            var total = sum.TryGetValue(monomial, out var before) ? before + value : value;
            if (total is { IsNumber: true, Number: 0 })
                sum.Remove(monomial);
            else
                sum[monomial] = total;
        }

        return new(sum);
    }

    private static string NameOf(Polynomial x) => Guard.NotNull(x).AsMonomial() is { Degree: 1 } monomial
        ? monomial.Factors[0].Name
        : throw Guard.Mistake($"{x} is not an indeterminate.", "Pass what Polynomial.Indeterminate made.");

    private Monomial? AsMonomial() =>
        Coefficients.Count == 1 && Coefficients.First() is { Value: { IsNumber: true, Number: 1 } } term
            ? term.Key
            : null;

    private Expression? VariableCoefficient() =>
        Coefficients.Values.FirstOrDefault(value => value.Degree != Modeling.Degree.Constant);
}
