namespace Pennon.Modeling;

/// <summary>
/// Expressions at one point, as functions of the variables and the parameters together, which a tape does not see. It
/// holds each node's partial derivatives, and its second ones where it depends on a parameter. Vectors have an entry
/// for each node, and the first nodes are the variables and then the parameters.
/// </summary>
internal sealed class LocalGraph
{
    // Below a function nothing is replaced. Scopes beyond these two are those of single statements.
    private const int Plain = 0;
    private const int Restated = 1;

    private readonly int _variableCount;
    private readonly int _leafCount;
    private readonly Statements? _statements;
    private readonly List<double> _values;
    private readonly List<(int[] Arguments, double[] Partials, Second[] Seconds)> _nodes = [];
    private readonly Dictionary<(Expression, int), int> _known = [];
    private readonly List<(Expression Norm, Expression StandIn)> _own = [];
    private readonly LocalCalculus _calculus = new();

    /// <param name="x">The variables.</param>
    /// <param name="parameters">The parameters.</param>
    /// <param name="statements">If given, its stand-ins are followed, and second derivatives are taken.</param>
    public LocalGraph(double[] x, double[] parameters, Statements? statements = null)
    {
        // One more leaf stands for all numbers.
        (_variableCount, _statements, _values) = (x.Length, statements, [.. x, .. parameters, 0]);
        _leafCount = _values.Count;
    }

    /// <summary>Returns the node. The graph is deep, so this does not recurse.</summary>
    public int Add(Expression root, (Expression Norm, Expression StandIn)? own = null)
    {
        if (own is { } pair)
            _own.Add(pair);
        var top = Resolve(root, own is null ? Restated : Restated + _own.Count);
        var pending = new Stack<(Expression Node, int Scope)>([top]);
        while (pending.TryPeek(out var next))
        {
            var waiting = pending.Count;
            var arguments = Find(next) >= 0 ? null : Array.ConvertAll(
                LocalCalculus.ArgumentsOf(next.Node),
                argument => Resolve(argument, Linearizer.IsSum(next.Node) ? next.Scope : Plain));
            foreach (var argument in arguments ?? [])
            {
                if (Find(argument) < 0)
                    pending.Push(argument);
            }

            if (pending.Count == waiting && pending.Pop() is var done && arguments is not null)
                Append(done, arguments);
        }

        return Find(top);
    }

    /// <summary>The change of each node. With magnitudes, no terms cancel, which gives the size of a change.</summary>
    public double[] Tangents(ReadOnlySpan<double> dx, ReadOnlySpan<double> dp, bool magnitudes = false)
    {
        var tangents = new double[_values.Count];
        dx.CopyTo(tangents);
        dp.CopyTo(tangents.AsSpan(_variableCount));
        for (var k = 0; k < _nodes.Count; k++)
        {
            var (arguments, partials, _) = _nodes[k];
            for (var a = 0; a < arguments.Length; a++)
            {
                var partial = magnitudes ? Math.Abs(partials[a]) : partials[a];
                tangents[_leafCount + k] += Times(partial, tangents[arguments[a]]);
            }
        }

        return tangents;
    }

    /// <summary>The gradient of the weighted sum of some nodes, in every node.</summary>
    public double[] Adjoints(ReadOnlySpan<int> roots, ReadOnlySpan<double> weights) =>
        Adjoints(roots, weights, null, []);

    /// <summary>The change along the tangents of a gradient, whose weights change too.</summary>
    public double[] Adjoints(
        ReadOnlySpan<int> roots, ReadOnlySpan<double> changes, double[]? gradient, double[] tangents)
    {
        var result = new double[_values.Count];
        for (var k = 0; k < changes.Length; k++)
            result[roots[k]] += changes[k];
        for (var node = result.Length - 1; node >= _leafCount; node--)
        {
            var (arguments, partials, seconds) = _nodes[node - _leafCount];
            foreach (var (first, second, value) in gradient is null ? [] : seconds)
            {
                var (i, j) = (first < 0 ? node : arguments[first], second < 0 ? node : arguments[second]);
                result[i] += Times(Times(value, gradient![node]), tangents[j]);
                if (first != second)
                    result[j] += Times(Times(value, gradient[node]), tangents[i]);
            }

            for (var a = 0; a < arguments.Length; a++)
                result[arguments[a]] += Times(partials[a], result[node]);
        }

        return result;
    }

    // A derivative that does not exist, such as that of x^p in p for a negative x, harms only what needs it.
    private static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;

    private (Expression Node, int Scope) Resolve(Expression node, int scope)
    {
        while (true)
        {
            scope = _statements is null || node.Degree <= Degree.Quadratic ? Plain : scope;
            if (scope > Restated && _own[scope - Restated - 1] is var (norm, own) && ReferenceEquals(node, norm))
                return (own, Plain);
            if (scope != Plain && _statements!.StandInFor(node) is var standIn && !ReferenceEquals(standIn, node))
                node = standIn;
            else if (node.Operation == Operation.Atom && Algebra.FormulaOf(node) is { } formula)
                (node, scope) = (formula, Plain);
            else
                return (node, Linearizer.IsSum(node) ? scope : Plain);
        }
    }

    private int Find((Expression Node, int Scope) key) => key.Node.Operation switch
    {
        Operation.Number => _leafCount - 1,
        Operation.Variable => key.Node.Index,
        Operation.Parameter => _variableCount + key.Node.Index,
        _ => _known.GetValueOrDefault(key, -1),
    };

    private void Append((Expression Node, int Scope) key, (Expression Node, int Scope)[] arguments)
    {
        var nodes = Array.ConvertAll(arguments, Find);
        var values = new double[nodes.Length];
        for (var a = 0; a < nodes.Length; a++)
            values[a] = arguments[a].Node.IsNumber ? arguments[a].Node.Number : _values[nodes[a]];
        var (value, partials, seconds) =
            _calculus.At(key.Node, values, _statements is not null && key.Node.HasParameter);
        _known.Add(key, _values.Count);
        _values.Add(value);
        _nodes.Add((nodes, partials, seconds));
    }
}
