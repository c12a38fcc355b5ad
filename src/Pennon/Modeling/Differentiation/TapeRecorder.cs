using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>
/// Turns expressions into a <see cref="Tape"/>, with the parameters at their present values. A shared subexpression
/// becomes one node. A tree of sums becomes one node too, or each partial sum would carry a gradient of its own.
/// </summary>
internal sealed class TapeRecorder
{
    private readonly ExpressionEvaluator _constants;
    private readonly TopologicalOrder _order = new(node => node.Degree != Degree.Constant, _ => true);
    private readonly List<int> _arguments;
    private readonly List<double> _weights;
    private readonly List<Expression> _calls = [];
    private readonly List<Expression> _pendingTerms = [];
    private readonly List<double> _pendingWeights = [];
    private readonly bool[] _isInnerSum;
    private readonly int[] _nodeOfSlot;
    private readonly double[]? _origin;
    private readonly Dictionary<int, int>? _shiftedVariables;
    private Operation[] _operations;
    private double[] _numbers;
    private int[] _argumentStart;
    private int _count;

    private TapeRecorder(List<Expression> functions, int variableCount, ExpressionEvaluator constants, double[]? origin)
    {
        (_constants, _origin, _shiftedVariables) = (constants, origin, origin is null ? null : []);
        foreach (var function in functions)
            _order.Add(function);
        _isInnerSum = FindInnerSums();
        _nodeOfSlot = new int[_order.Count];
        (_arguments, _weights) = (new(_order.Count), new(_order.Count));
        var capacity = variableCount + _order.Count;
        (_operations, _numbers, _argumentStart) =
            (new Operation[capacity], new double[capacity], new int[capacity + 1]);
    }

    /// <summary>With an origin, the tape's variables are the steps from it.</summary>
    public static Tape Record(
        List<Expression> functions, int variableCount, ExpressionEvaluator constants, double[]? origin) =>
        new TapeRecorder(functions, variableCount, constants, origin).Record(functions, variableCount);

    private Tape Record(List<Expression> functions, int variableCount)
    {
        for (var j = 0; j < variableCount; j++)
            Close(Operation.Variable, j);
        for (var slot = 0; slot < _order.Count; slot++)
        {
            if (!_isInnerSum[slot])
                _nodeOfSlot[slot] = Emit(_order[slot]);
        }

        var results = new int[functions.Count];
        for (var k = 0; k < results.Length; k++)
            results[k] = _nodeOfSlot[functions[k].Slot];
        Resize(_count);
        return new Tape(variableCount, _operations, _numbers, _argumentStart, _arguments.ToArray())
        {
            Weights = _weights.ToArray(),
            Results = results,
            Calls = _calls.ToArray(),
        };
    }

    /// <summary>Marks the sums whose only use is as a term of another sum.</summary>
    private bool[] FindInnerSums()
    {
        var (inner, used) = (new bool[_order.Count], new bool[_order.Count]);
        for (var slot = 0; slot < _order.Count; slot++)
        {
            var node = _order[slot];
            for (var k = 0; k < node.ArgumentCount; k++)
            {
                var argument = node.Argument(k);
                if (argument.Degree == Degree.Constant || !Linearizer.IsSum(argument))
                    continue;
                inner[argument.Slot] = Linearizer.IsSum(node) && !used[argument.Slot];
                used[argument.Slot] = true;
            }
        }

        return inner;
    }

    private int Emit(Expression node) => node.Operation switch
    {
        Operation.Linear or Operation.Multiple => EmitSum(node),
        Operation.Output => NodeOf(node.Argument(0)) + 1 + node.Index,
        Operation.Call => EmitCall(node),
        Operation.Atom => EmitCopy(Algebra.FormulaOf(node)!),
        Operation.GeneralPower when node.Argument(1).Degree == Degree.Constant =>
            Emit(Operation.Power, _constants.ValueOf(node.Argument(1)), [NodeOf(node.Argument(0))]),
        _ when node.ArgumentCount == 1 => Emit(node.Operation, node.Number, [NodeOf(node.Argument(0))]),
        _ => Emit(node.Operation, node.Number, NodesOfArguments(node)),
    };

    private int EmitCopy(Expression formula)
    {
        AddArgument(NodeOf(formula), 1);
        return Close(Operation.Linear, 0);
    }

    private int EmitSum(Expression sum)
    {
        var constant = new CompensatedSum(0);
        PushTerms(sum, 1);
        while (_pendingTerms.Count > 0)
        {
            var last = _pendingTerms.Count - 1;
            var (term, weight) = (_pendingTerms[last], _pendingWeights[last]);
            _pendingTerms.RemoveAt(last);
            _pendingWeights.RemoveAt(last);
            if (term.Degree == Degree.Constant)
                constant.Add(weight, _constants.ValueOf(term));
            else if (!term.IsLeaf && _isInnerSum[term.Slot])
                PushTerms(term, weight);
            else
                AddArgument(term.IsLeaf ? term.Index : NodeOf(term), weight);
            if (term.Operation == Operation.Variable && term.Index < _origin?.Length)
                constant.Add(weight, _origin![term.Index]);
        }

        return Close(Operation.Linear, constant.Value);
    }

    private void PushTerms(Expression sum, double weight)
    {
        for (var k = sum.ArgumentCount - 1; k >= Linearizer.FirstTerm(sum); k--)
        {
            _pendingTerms.Add(sum.Argument(k));
            _pendingWeights.Add(weight * Linearizer.WeightOf(sum, k, _constants));
        }
    }

    private int EmitCall(Expression call)
    {
        var arguments = NodesOfArguments(call);
        var node = Emit(Operation.Call, _calls.Count, arguments);
        _calls.Add(call);
        for (int k = 0, count = OperatorCall.OutputCountOf(call); k < count; k++)
            Emit(Operation.Output, node, arguments);
        return node;
    }

    private int[] NodesOfArguments(Expression node)
    {
        var nodes = new int[node.ArgumentCount];
        for (var k = 0; k < nodes.Length; k++)
            nodes[k] = NodeOf(node.Argument(k));
        return nodes;
    }

    private int NodeOf(Expression node) =>
        node.Degree == Degree.Constant ? Close(Operation.Linear, _constants.ValueOf(node))
        : node.IsLeaf ? (node.Index < _origin?.Length ? Shifted(node.Index) : node.Index)
        : _nodeOfSlot[node.Slot];

    private int Shifted(int variable)
    {
        if (_shiftedVariables!.TryGetValue(variable, out var node))
            return node;
        AddArgument(variable, 1);
        return _shiftedVariables[variable] = Close(Operation.Linear, _origin![variable]);
    }

    private int Emit(Operation operation, double number, ReadOnlySpan<int> arguments)
    {
        foreach (var argument in arguments)
            AddArgument(argument, 0);
        return Close(operation, number);
    }

    private void AddArgument(int node, double weight)
    {
        _arguments.Add(node);
        _weights.Add(weight);
    }

    /// <summary>Makes a node of the arguments added since the last one.</summary>
    private int Close(Operation operation, double number)
    {
        if (_count == _operations.Length)
            Resize((2 * _count) + 1);
        (_operations[_count], _numbers[_count], _argumentStart[_count + 1]) = (operation, number, _arguments.Count);
        return _count++;
    }

    private void Resize(int capacity)
    {
        Array.Resize(ref _operations, capacity);
        Array.Resize(ref _numbers, capacity);
        Array.Resize(ref _argumentStart, capacity + 1);
    }
}
