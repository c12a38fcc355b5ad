using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>
/// Multiplies out the sums at the top of an expression, down to variables and nonlinear atoms. Weights flow from the
/// root downwards, so a shared sum is visited once.
/// </summary>
/// <param name="constants">Gives the values of expressions in parameters.</param>
/// <param name="keepZeros">Keeps terms that vanish, so that the pattern does not depend on parameter values.</param>
/// <param name="maxTerms">The number of terms to visit, over all calls, before giving up.</param>
/// <param name="origin">If given, the forms are in the steps from these values of the variables.</param>
internal sealed class Linearizer(
    ExpressionEvaluator constants, bool keepZeros, long maxTerms = long.MaxValue, double[]? origin = null)
{
    private readonly TopologicalOrder _order = new(node => node.Degree != Degree.Constant, IsSum);
    private readonly Accumulator _variables = new();
    private readonly List<Expression> _atoms = [];
    private readonly List<double> _atomWeights = [];
    private double[] _weights = [];
    private CompensatedSum _constant;
    private long _visited;

    /// <summary>The terms of all sums that were opened so far.</summary>
    public long Visited => _visited;

    public static bool IsSum(Expression node) => node.Operation is Operation.Linear or Operation.Multiple;

    /// <summary>The first argument of a multiple is its weight, not a term.</summary>
    public static int FirstTerm(Expression sum) => sum.Operation == Operation.Multiple ? 1 : 0;

    public static double WeightOf(Expression sum, int term, ExpressionEvaluator constants) =>
        sum.Operation == Operation.Multiple ? constants.ValueOf(sum.Argument(0)) : sum.Weight(term);

    public AffineForm Flatten(Expression root, double weight = 1)
    {
        _order.Clear();
        _order.Add(root);
        if (_weights.Length < _order.Count)
            _weights = new double[Math.Max(_order.Count, 2 * _weights.Length)];
        _constant = new(0);
        Spread(root, weight);
        for (var slot = _order.Count - 1; slot >= 0; slot--)
        {
            Open(_order[slot], _weights[slot]);
            _weights[slot] = 0;
        }

        var form = _variables.Take(_constant.Value, keepZeros);

        // The coefficients of a row of A x - b are that row of A, so it need not be held twice.
        if (_order.Count > 0 && _order[0] is ListNode { Payload: double[] row } && row.SequenceEqual(form.Values))
            form = form with { Values = row };
        if (_atoms.Count == 0)
            return form;
        form = form with { Atoms = _atoms.ToArray(), AtomWeights = _atomWeights.ToArray() };
        _atoms.Clear();
        _atomWeights.Clear();
        return form;
    }

    private void Open(Expression node, double weight)
    {
        if (IsSum(node))
        {
            if ((_visited += node.ArgumentCount) > maxTerms)
            {
                throw new InvalidOperationException(
                    $"Nested sums multiply out to over {maxTerms} terms. Give the shared ones variables of their own.");
            }

            for (var k = FirstTerm(node); k < node.ArgumentCount; k++)
                Spread(node.Argument(k), weight * WeightOf(node, k, constants));
        }
        else if (keepZeros || weight != 0)
        {
            _atoms.Add(node);
            _atomWeights.Add(weight);
        }
    }

    private void Spread(Expression term, double weight)
    {
        if (term.Degree == Degree.Constant)
            _constant.Add(weight, constants.ValueOf(term));
        else if (term.IsLeaf)
            _variables.Add(term.Index, weight);
        else
            _weights[term.Slot] += weight;
        if (term.Operation == Operation.Variable && term.Index < origin?.Length)
            _constant.Add(weight, origin![term.Index]);
    }
}
