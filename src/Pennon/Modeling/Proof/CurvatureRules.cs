using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>
/// Proves expressions convex or concave by the rules of disciplined convex programming, with an interval for each from
/// the variables' bounds. A convex atom stays convex if each argument is affine, or convex where the atom rises with
/// it, or concave where it falls.
/// </summary>
internal sealed class CurvatureRules
{
    private readonly Dictionary<Expression, Facts> _facts = [];
    private readonly Dictionary<Expression, Facts> _multipliedOut = [];
    private readonly Dictionary<Expression, Expression> _equivalents = [];
    private readonly Stack<Expression> _pending = new();
    private readonly ColumnTable _columns;
    private readonly ExpressionEvaluator _constants;
    private readonly Spellings _spellings;

    /// <param name="columns">Gives the variables and their bounds.</param>
    /// <param name="constants">Gives the values of expressions in parameters.</param>
    /// <param name="maxTerms">A limit on the terms of multiplied-out sums.</param>
    public CurvatureRules(ColumnTable columns, ExpressionEvaluator constants, long maxTerms)
    {
        (_columns, _constants) = (columns, constants);
        _spellings = new Spellings(this, columns, constants, new Linearizer(constants, keepZeros: false, maxTerms));
    }

    /// <summary>1 for convex, -1 for concave, and otherwise 0.</summary>
    public static int SignOf(Curvature curvature) =>
        curvature == Curvature.Convex ? 1 : curvature == Curvature.Concave ? -1 : 0;

    public Facts Of(Expression node)
    {
        if (IsTrivial(node))
            return Known(node);
        if (!_facts.TryGetValue(node, out var facts))
            facts = Visit(node);
        if (facts.Curvature != Curvature.Unknown || !facts.Has(Traits.Quadratic))
            return facts;

        // Products of affine expressions may be convex only in their sum.
        if (!_multipliedOut.TryGetValue(node, out var whole))
            _multipliedOut[node] = whole = _spellings.MultiplyOut(node, facts);
        return whole;
    }

    /// <summary>The same function in atoms, if the node is one of the <see cref="Spellings"/>.</summary>
    public Expression? EquivalentOf(Expression node)
    {
        Of(node);
        return _equivalents.GetValueOrDefault(node);
    }

    public Interval[] RangesOf(Expression[] arguments)
    {
        var ranges = new Interval[arguments.Length];
        for (var k = 0; k < ranges.Length; k++)
            ranges[k] = Of(arguments[k]).Range;
        return ranges;
    }

    // Most nodes of a large model are short sums of variables, which are quicker to derive again than to look up.
    private static bool IsTrivial(Expression node) => node.IsLeaf || node.Degree == Degree.Constant
        || (node is { Degree: Degree.Affine, ArgumentCount: <= 2 }
            && node.Argument(0).IsLeaf && node.Argument(node.ArgumentCount - 1).IsLeaf);

    private bool IsKnown(Expression node) => IsTrivial(node) || _facts.ContainsKey(node);

    private Facts Known(Expression node) =>
        node.Degree == Degree.Constant ? Facts.Constant(_constants.ValueOf(node))
        : node.IsLeaf ? new(true, true, _columns.RangeOf(node.Index))
        : IsTrivial(node) ? Sum(node)
        : _facts[node];

    // Expressions can be too deep for recursion. Only an equivalent, shallow over known nodes, comes back here.
    private Facts Visit(Expression root)
    {
        var (floor, last) = (_pending.Count, default(Facts));
        _pending.Push(root);
        while (_pending.Count > floor)
        {
            var (node, waiting) = (_pending.Peek(), _pending.Count);
            for (var k = Algebra.ArityOf(node) - 1; k >= 0; k--)
            {
                if (!IsKnown(node.Argument(k)))
                    _pending.Push(node.Argument(k));
            }

            if (_pending.Count == waiting && (ReferenceEquals(_pending.Pop(), root) || !_facts.ContainsKey(node)))
                _facts[node] = last = Linearizer.IsSum(node) ? Sum(node) : Function(node);
        }

        return last;
    }

    private Facts Sum(Expression node)
    {
        var sum = Facts.Constant(0);
        for (var k = Linearizer.FirstTerm(node); k < node.ArgumentCount; k++)
            sum = sum.Plus(Linearizer.WeightOf(node, k, _constants), Known(node.Argument(k)));
        return sum;
    }

    private Facts Function(Expression node)
    {
        var traits = Traits.None;
        for (var k = Algebra.ArityOf(node) - 1; k >= 0; k--)
            traits |= node.Argument(k).Degree > Degree.Quadratic ? Known(node.Argument(k)).Traits : Traits.None;
        traits &= ~Traits.Quadratic;
        if (node.Degree == Degree.Quadratic)
        {
            traits |= Traits.Quadratic;
        }
        else if (_spellings.Recognize(node) is { } equivalent && Of(equivalent) is { Curvature: not 0 } proven)
        {
            _equivalents[node] = equivalent;
            return proven with { Traits = traits | (proven.Traits & Traits.Apex) };
        }

        var facts = Atom.Find(node) is var (atom, arguments) ? Compose(atom, arguments) : Other(node);
        if (node.Operation == Operation.Atom && Algebra.FormulaOf(node) is null)
            traits |= Traits.NoFormula | Traits.Kink;
        return facts with { Traits = facts.Traits | traits };
    }

    private Facts Compose(Atom atom, Expression[] arguments)
    {
        var ranges = RangesOf(arguments);
        var sign = SignOf(atom.CurvatureOn(ranges));
        for (var k = 0; k < arguments.Length && sign != 0; k++)
        {
            if (arguments[k].Degree > Degree.Affine && !Of(arguments[k]).Curves(sign * atom.Slope(k, ranges)))
                sign = 0;
        }

        return new(sign > 0, sign < 0, atom.RangeOn(ranges), atom.Smoothness switch
        {
            Smoothness.Kinked => Traits.Kink,
            Smoothness.AwayFromZero => Traits.Apex,
            _ => Traits.None,
        });
    }

    private Facts Other(Expression node) => node.Operation switch
    {
        Operation.Product => new(false, false, Known(node.Argument(0)).Range * Known(node.Argument(1)).Range),
        Operation.Sin or Operation.Cos or Operation.Tanh => new(false, false, new(-1, 1)),
        Operation.Call => new(
            OperatorCall.IsConvex(node) && Array.TrueForAll(Algebra.ArgumentsOf(node), a => Known(a).IsAffine),
            false,
            Interval.All,
            Traits.Call),
        Operation.Output => Known(node.Argument(0)),
        _ => new(false, false, Interval.All),
    };
}
