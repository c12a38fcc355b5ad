using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>
/// Recognises convex functions that are spelled with parts which the composition rules would refuse, such as x log x,
/// the log of a sum of exponentials, or the root of a quadratic form.
/// </summary>
internal sealed class Spellings(
    CurvatureRules rules, ColumnTable columns, ExpressionEvaluator constants, Linearizer linearizer)
{
    // A sum that is multiplied out in vain ends the proof. After so many such terms no more are tried, since nested
    // sums would take quadratic time.
    private const int MostWastedTerms = 200_000;

    private readonly Accumulator _sum = new();
    private long _wasted;

    /// <summary>The same function in atoms, or null. The facts of the node's arguments must be known.</summary>
    public Expression? Recognize(Expression node)
    {
        var before = linearizer.Visited;
        var equivalent = _wasted > MostWastedTerms ? null : Match(node);
        _wasted += equivalent is null ? linearizer.Visited - before : 0;
        return equivalent;
    }

    /// <summary>The facts of a sum, with its products of affine expressions taken as one quadratic.</summary>
    public Facts MultiplyOut(Expression sum, Facts byTerms)
    {
        var before = linearizer.Visited;
        var facts = _wasted > MostWastedTerms ? byTerms : AsOneQuadratic(sum, byTerms);
        _wasted += facts.Curvature == Curvature.Unknown ? 1 + linearizer.Visited - before : 0;
        return facts;
    }

    private Expression? Match(Expression node) => node.Operation switch
    {
        Operation.GeneralPower => PowerOfParameter(node.Argument(0), node.Argument(1)),
        Operation.Log => LogSumExp(node.Argument(0)),
        Operation.Power when node.Number is >= 0.5 and < 1 && Roots(node.Argument(0)) is { } roots =>
            Algebra.Power(Algebra.Apply(Operation.Norm, roots), 2 * node.Number),
        Operation.Product => Product(node.Argument(0), node.Argument(1)) ?? Product(node.Argument(1), node.Argument(0)),
        _ => null,
    };

    private Facts AsOneQuadratic(Expression sum, Facts byTerms)
    {
        var (form, rest) = (linearizer.Flatten(sum), Facts.Constant(0));
        for (var k = 0; k < form.Atoms.Length; k++)
        {
            if (form.Atoms[k].Degree != Degree.Quadratic)
                rest = rest.Plus(form.AtomWeights[k], rules.Of(form.Atoms[k]));
        }

        if (rest.Curvature == Curvature.Unknown || Expand(form) is not var (quadratic, terms))
            return byTerms;
        var curvature = quadratic.CurvatureOf(terms);
        var least = curvature == Curvature.Convex && CompletedSquares.Of(quadratic, 1) is { Rest.Columns: [] } squares
            ? Math.Max(byTerms.Range.Low, squares.Rest.Constant + rest.Range.Low)
            : byTerms.Range.Low;
        return byTerms with
        {
            IsConvex = rest.IsConvex && curvature == Curvature.Convex,
            IsConcave = rest.IsConcave && curvature == Curvature.Concave,
            Range = new(least, byTerms.Range.High),
        };
    }

    private Expression? PowerOfParameter(Expression value, Expression exponent) =>
        exponent.Degree == Degree.Constant
            ? constants.ValueOf(exponent) is var p && double.IsFinite(p) ? Algebra.Power(value, p) : null
            : value.Degree == Degree.Constant && constants.ValueOf(value) is > 0 and < double.PositiveInfinity and var b
                ? Algebra.Power(b, exponent)
                : null;

    private Expression? LogSumExp(Expression sum)
    {
        if (rules.Of(sum) is not { IsConvex: true, IsConcave: false }
            || linearizer.Flatten(sum) is not { Columns: [], Constant: >= 0 and < double.PositiveInfinity } form)
            return null;
        var exponents = new List<Expression>();
        for (var k = 0; k < form.Atoms.Length; k++)
        {
            var atom = rules.EquivalentOf(form.Atoms[k]) ?? form.Atoms[k];
            if (atom.Operation != Operation.Exp || !IsPositive(form.AtomWeights[k]))
                return null;
            exponents.Add(atom.Argument(0) + Math.Log(form.AtomWeights[k]));
        }

        if (form.Constant > 0)
            exponents.Add(Math.Log(form.Constant));
        return exponents.Count == 0 ? null : Algebra.Apply(Operation.LogSumExp, [.. exponents]);
    }

    /// <summary>Multiples of u log u, of u log(u / v), and of a sum of squares over a positive function.</summary>
    private Expression? Product(Expression left, Expression right)
    {
        var (weight, factor) = Unscaled(left);
        var (rightWeight, function) = Unscaled(right);
        if (!double.IsFinite(weight *= rightWeight))
            return null;
        if (IsReciprocal(function))
        {
            return rules.Of(function.Argument(0)) is { IsConcave: true, Range.Low: >= 0 } && Roots(factor) is { } roots
                ? weight * QuadraticOverLinearAtom.Instance.Of([.. roots, function.Argument(0)])
                : null;
        }

        if (function.Operation != Operation.Log)
            return null;
        var (scale, ratio) = Unscaled(function.Argument(0));
        if (!IsPositive(scale) || !IsPositive(1 / scale))
            return null;
        if (ReferenceEquals(ratio, factor))
            return weight * RelativeEntropyAtom.Instance.Of([factor, 1 / scale]);
        return ratio.Operation == Operation.Product && ReferenceEquals(ratio.Argument(0), factor)
            && IsReciprocal(ratio.Argument(1)) && ratio.Argument(1).Argument(0) is var divisor
            && (rules.Of(factor).Range.Low >= 0 || rules.Of(divisor).Range.Low >= 0)
                ? weight * RelativeEntropyAtom.Instance.Of([factor, 1 / scale * divisor])
                : null;
    }

    /// <summary>Expressions of convex magnitude whose squares add up to the given one, or null.</summary>
    private Expression[]? Roots(Expression sum)
    {
        if (rules.Of(sum) is not { IsConvex: true, IsConcave: false })
            return null;
        var (form, roots, others) = (linearizer.Flatten(sum), new List<Expression>(), new List<Expression>());
        var isPlain = form is { Columns: [], Constant: >= 0 and < double.PositiveInfinity };
        for (var k = 0; k < form.Atoms.Length; k++)
        {
            var isQuadratic = form.Atoms[k].Degree == Degree.Quadratic;
            if (IsPositive(form.AtomWeights[k]) && RootOf(form.Atoms[k]) is { } root)
                (isQuadratic ? roots : others).Add(Math.Sqrt(form.AtomWeights[k]) * root);
            else if (isQuadratic)
                isPlain = false;
            else
                return null;
        }

        var constant = form.Constant;
        if (!isPlain)
        {
            if (Expand(form) is not var (quadratic, _)
                || CompletedSquares.Of(quadratic, 1) is not { Rest: { Columns: [], Constant: >= 0 } } squares)
                return null;
            (roots, constant) = (squares.Roots.ConvertAll(columns.ExpressionOf), squares.Rest.Constant);
        }

        if (constant > 0)
            roots.Add(Math.Sqrt(constant));
        return roots.Count + others.Count == 0 ? null : [.. roots, .. others];
    }

    private static Expression? RootOf(Expression atom) => atom switch
    {
        { Operation: Operation.Exp } => Algebra.Apply(Operation.Exp, 0.5 * atom.Argument(0)),
        { Operation: Operation.Power, Number: 2 } => atom.Argument(0),
        { Operation: Operation.Power, Number: > 2 and var p } when p % 2 == 0 =>
            Algebra.Power(Algebra.Abs(atom.Argument(0)), p / 2),
        _ => null,
    };

    /// <summary>The form without its other atoms, or null if a coefficient is not finite.</summary>
    private (QuadraticForm Form, List<QuadraticTerm> Terms)? Expand(AffineForm form)
    {
        var terms = new List<QuadraticTerm>();
        for (var k = 0; k < form.Atoms.Length; k++)
        {
            if (form.Atoms[k].Degree == Degree.Quadratic)
                terms.Add(QuadraticTerm.Of(form.Atoms[k], form.AtomWeights[k], factor => linearizer.Flatten(factor)));
        }

        var quadratic = QuadraticForm.Expand([.. terms, new(1, form, new(1, [], []))], _sum);
        return quadratic.IsFinite ? (quadratic, terms) : null;
    }

    private (double Weight, Expression Node) Unscaled(Expression node)
    {
        var weight = 1.0;
        while (Linearizer.IsSum(node) && Linearizer.FirstTerm(node) is var term && node.ArgumentCount == term + 1)
            (weight, node) = (weight * Linearizer.WeightOf(node, term, constants), node.Argument(term));
        return (weight, node);
    }

    private static bool IsReciprocal(Expression node) => node is { Operation: Operation.Power, Number: -1 };

    private static bool IsPositive(double weight) => weight is > 0 and < double.PositiveInfinity;
}
