using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>What a function's column stands for: an atom, a quadratic, or a quadratic that is one atom.</summary>
internal sealed record ColumnSource(
    Label Label, Expression? Atom, QuadraticForm? Quadratic = null, List<QuadraticTerm>? Terms = null)
{
    public Curvature Curvature { get; init; }

    public Traits Traits { get; init; }
}

/// <summary>
/// Hands out the columns beyond the model's variables: auxiliary variables, quadratic functions and functions on the
/// tape. Their counts are known only at the end, so each kind has a range of provisional numbers, in the final order.
/// </summary>
internal sealed class ColumnTable(SymbolTable symbols, List<double> lower, List<double> upper)
{
    private const int FirstQuadratic = 1 << 29;
    private const int FirstOnTape = 1 << 30;

    private readonly Dictionary<Expression, int> _columns = [];
    private readonly List<ColumnSource> _quadratics = [];
    private readonly List<ColumnSource> _onTape = [];
    private readonly Dictionary<Expression, int> _lifted = [];

    public SymbolTable Symbols => symbols;

    /// <summary>The bounds of all variables so far.</summary>
    public List<double> Lower => lower;

    public List<double> Upper => upper;

    /// <summary>For each auxiliary variable, the expression at whose value it starts.</summary>
    public List<Expression> Auxiliaries { get; } = [];

    public int VariableCount => lower.Count;

    public int Count => VariableCount + _quadratics.Count + _onTape.Count;

    public bool HasFunctions => Count > VariableCount;

    public Interval RangeOf(int variable) => new(lower[variable], upper[variable]);

    public Expression Variable(int column) => new Leaf(Operation.Variable, column, symbols);

    public Expression ExpressionOf(AffineForm form) =>
        Algebra.Sum(Array.ConvertAll(form.Columns, Variable), form.Values) + form.Constant;

    public int AddAuxiliary(Expression start, Interval bounds)
    {
        Auxiliaries.Add(start);
        lower.Add(bounds.Low);
        upper.Add(bounds.High);
        return VariableCount - 1;
    }

    /// <summary>Finds the variable that equals an affine expression; true if it is new.</summary>
    public bool AddLifted(Expression factor, out int column)
    {
        if (TryFindLifted(factor, out column))
            return false;
        _lifted.Add(factor, column = AddAuxiliary(factor, Interval.All));
        return true;
    }

    public bool TryFindLifted(Expression factor, out int column) => _lifted.TryGetValue(factor, out column);

    public ColumnSource FunctionAt(int function) =>
        function < _quadratics.Count ? _quadratics[function] : _onTape[function - _quadratics.Count];

    public bool TryFind(Expression atom, out int column) => _columns.TryGetValue(atom, out column);

    /// <summary>Adds a quadratic function. If it is one atom, later uses of that atom find it.</summary>
    public int Add(ColumnSource quadratic)
    {
        var column = FirstQuadratic + _quadratics.Count;
        _quadratics.Add(quadratic);
        if (quadratic.Atom is { } atom)
            _columns.Add(atom, column);
        return column;
    }

    public int OnTape(Expression atom, Facts facts, Label label)
    {
        if (_columns.TryGetValue(atom, out var column))
            return column;
        _columns.Add(atom, column = FirstOnTape + _onTape.Count);
        _onTape.Add(new(label, atom) { Curvature = facts.Curvature, Traits = facts.Traits });
        return column;
    }

    public int Final(int column) =>
        column < FirstQuadratic ? column
        : column < FirstOnTape ? column - FirstQuadratic + VariableCount
        : column - FirstOnTape + VariableCount + _quadratics.Count;

    public SmoothFunctions BuildFunctions(
        CurvatureRules rules, ExpressionEvaluator constants, double[]? origin, long maxTerms)
    {
        var tape = TapeRecorder.Record(_onTape.ConvertAll(source => source.Atom!), VariableCount, constants, origin);
        var (labels, curvatures) = (new Label[Count - VariableCount], new Curvature[Count - VariableCount]);
        for (var k = 0; k < curvatures.Length; k++)
            (labels[k], curvatures[k]) = (FunctionAt(k).Label, FunctionAt(k).Curvature);
        var ranges = Array.ConvertAll(
            tape.Calls,
            call => Array.ConvertAll(rules.RangesOf(Algebra.ArgumentsOf(call)), range => (range.Low, range.High)));
        return new(
            new QuadraticFunctions(_quadratics.ConvertAll(source => source.Quadratic!), VariableCount),
            new TapeIslands(tape with { CallRanges = ranges }).ToBatches(maxTerms),
            labels,
            curvatures);
    }
}
