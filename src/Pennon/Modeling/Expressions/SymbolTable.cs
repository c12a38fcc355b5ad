namespace Pennon.Modeling;

/// <summary>
/// The variables and parameters of one model. Whoever walks the model's expressions locks this table.
/// </summary>
internal sealed class SymbolTable
{
    /// <summary>The handles that <see cref="AddVariable"/> gave out.</summary>
    public List<Expression> Variables { get; } = [];

    /// <summary>The matrices whose entries are added as they are named, in the order in which they were made.</summary>
    public List<LargePsdMatrix> Matrices { get; } = [];

    public List<double> Lower { get; } = [];

    public List<double> Upper { get; } = [];

    /// <summary>NaN where no start is given.</summary>
    public List<double> Start { get; } = [];

    public List<double> ParameterValues { get; } = [];

    public NameList VariableNames { get; } = new("x");

    public NameList ParameterNames { get; } = new("p");

    public int VariableCount => Lower.Count;

    public bool HasStart => Start.Exists(value => !double.IsNaN(value));

    public Expression AddVariable(double lower, double upper, double start)
    {
        Lower.Add(lower);
        Upper.Add(upper);
        Start.Add(start);
        Variables.Add(new Leaf(Operation.Variable, VariableCount - 1, this));
        return Variables[^1];
    }

    public Expression AddParameter(double value)
    {
        ParameterValues.Add(value);
        return new Leaf(Operation.Parameter, ParameterValues.Count - 1, this);
    }

    /// <summary>
    /// A point within the bounds, from values for the first variables and the starts of the others. Auxiliary
    /// variables follow, with the values of what they stand for.
    /// </summary>
    public double[] CompletePoint(ReadOnlySpan<double> known, List<Expression> auxiliaries)
    {
        var x = new double[VariableCount + auxiliaries.Count];
        for (var j = 0; j < VariableCount; j++)
        {
            var value = j < known.Length ? known[j] : double.IsNaN(Start[j]) ? 0 : Start[j];
            x[j] = Math.Max(Lower[j], Math.Min(value, Upper[j]));
        }

        var evaluator = new ExpressionEvaluator(x, ParameterValues.ToArray());
        for (var k = 0; k < auxiliaries.Count; k++)
        {
            var value = evaluator.ValueOf(auxiliaries[k]);
            x[VariableCount + k] = double.IsFinite(value) ? value : 0;
        }

        return x;
    }

    /// <summary><see cref="CompletePoint"/>, for use from any thread.</summary>
    public Func<double[], double[]> Completion(List<Expression> auxiliaries) => known =>
    {
        lock (this)
            return CompletePoint(known, auxiliaries);
    };

    public string NameOf(Expression leaf) =>
        (leaf.Operation == Operation.Variable ? VariableNames : ParameterNames)[leaf.Index];
}
