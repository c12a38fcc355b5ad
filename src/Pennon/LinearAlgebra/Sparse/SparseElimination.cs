namespace Pennon.LinearAlgebra;

/// <summary>Which pivots an elimination may take.</summary>
internal interface IPivotRule
{
    /// <summary>What a pivot in a column and a row of some length costs; infinite if it is not allowed.</summary>
    double Price(int column, int length);

    /// <summary>Takes note of a pivot, given its row's columns.</summary>
    void Take(int column, ReadOnlySpan<int> columns);
}

/// <summary>
/// Gaussian elimination on sparse equations, the shortest first, with a pivot that is large in its row (Markowitz). It
/// reveals the rank: an equation that follows from the pivots' is left empty.
/// </summary>
internal sealed class SparseElimination
{
    // A pivot is at least this share of its row's largest entry, which bounds the growth of the others.
    private const double Threshold = 0.3;

    // A difference below this share of its terms is rounding.
    private const double Cancelled = 1e-14;

    // An equation is empty below the first share of its terms, and too doubtful to be a pivot's below the second.
    private const double Empty = 1e-13;
    private const double Doubtful = 1e-8;

    private readonly Equation[] _equations;
    private readonly List<int>?[] _rowsOf;
    private readonly int[] _mergedColumns;
    private readonly double[] _mergedValues;
    private long _work;

    /// <param name="rows">The left sides.</param>
    /// <param name="sides">The right sides.</param>
    /// <param name="mostWork">How many entries may be combined in all; then the rest stays as it is.</param>
    public SparseElimination(SparseMatrix rows, double[] sides, long mostWork)
    {
        (_equations, _rowsOf, _work) = (new Equation[rows.RowCount], new List<int>[rows.ColumnCount], mostWork);
        (_mergedColumns, _mergedValues) = (new int[rows.ColumnCount], new double[rows.ColumnCount]);
        for (var i = 0; i < _equations.Length; i++)
        {
            _equations[i] = new Equation(i, rows.ColumnsOf(i).ToArray(), rows.ValuesOf(i).ToArray(), sides[i]);
            foreach (var j in rows.ColumnsOf(i))
                (_rowsOf[j] ??= []).Add(i);
        }
    }

    /// <summary>The pivots' equations, in their order. None has an entry in an earlier one's pivot column.</summary>
    public List<Equation> Pivots { get; } = [];

    /// <summary>Whether an equation follows from the pivots', right side included.</summary>
    public bool IsDependent(int row) => _equations[row] is { Pivot: < 0 } equation
        && Vectors.MaxAbs(equation.Values) <= Empty * equation.Size
        && Math.Abs(equation.Side) <= Empty * (1 + equation.SideSize);

    /// <summary>Takes pivots until the rule, if there is one, allows no more. It may be called again.</summary>
    public void Run(IPivotRule? rule = null)
    {
        // An equation is queued again when it changes, and counts only under its present length.
        var (queue, shortest) = (new List<int>?[_rowsOf.Length + 1], 0);
        void Enqueue(Equation equation)
        {
            (queue[equation.Columns.Length] ??= []).Add(equation.Row);
            shortest = Math.Min(shortest, equation.Columns.Length);
        }

        for (var i = _equations.Length - 1; i >= 0; i--)
            Enqueue(_equations[i]);
        while (shortest < queue.Length && _work > 0)
        {
            if (queue[shortest] is not [.., var row] rows)
            {
                shortest++;
                continue;
            }

            rows.RemoveAt(rows.Count - 1);
            var equation = _equations[row];
            if (equation.Pivot >= 0 || equation.Columns.Length != shortest || !TryChoosePivot(equation, rule))
                continue;
            foreach (var other in _rowsOf[equation.PivotColumn]!)
            {
                if (TrySubtract(equation, _equations[other]))
                    Enqueue(_equations[other]);
            }
        }
    }

    /// <summary>
    /// The multipliers of the first so many pivots' original equations that cancel a gradient in their pivot columns.
    /// </summary>
    /// <param name="count">How many pivots.</param>
    /// <param name="gradient">It is overwritten with what is left in the other columns.</param>
    /// <param name="multipliers">One for each equation; those of the pivots are written.</param>
    public void SolveTransposed(int count, double[] gradient, double[] multipliers)
    {
        for (var k = 0; k < count; k++)
        {
            var equation = Pivots[k];
            var multiplier = multipliers[equation.Row] = gradient[equation.PivotColumn] / equation.PivotValue;
            for (var p = 0; p < equation.Columns.Length; p++)
                gradient[equation.Columns[p]] -= multiplier * equation.Values[p];
        }

        for (var k = count - 1; k >= 0; k--)
        {
            foreach (var (row, multiple) in Pivots[k].Subtracted)
                multipliers[row] -= multiple * multipliers[Pivots[k].Row];
        }
    }

    private bool TryChoosePivot(Equation equation, IPivotRule? rule)
    {
        var (largest, least) = (Vectors.MaxAbs(equation.Values), double.PositiveInfinity);
        for (var p = 0; p < equation.Columns.Length && largest > Doubtful * equation.Size; p++)
        {
            var j = equation.Columns[p];
            var price = _rowsOf[j]!.Count + (rule?.Price(j, equation.Columns.Length) ?? 0);
            if (Math.Abs(equation.Values[p]) >= Threshold * largest && price < least)
                (equation.Pivot, least) = (p, price);
        }

        if (equation.Pivot < 0)
            return false;
        Pivots.Add(equation);
        rule?.Take(equation.PivotColumn, equation.Columns);
        return true;
    }

    private bool TrySubtract(Equation pivot, Equation target)
    {
        if (target.Pivot >= 0 || Array.BinarySearch(target.Columns, pivot.PivotColumn) is not (>= 0 and var place))
            return false;
        var (multiple, count) = (target.Values[place] / pivot.PivotValue, 0);
        for (int p = 0, q = 0; p < pivot.Columns.Length || q < target.Columns.Length;)
        {
            var theirs = p < pivot.Columns.Length ? pivot.Columns[p] : int.MaxValue;
            var own = q < target.Columns.Length ? target.Columns[q] : int.MaxValue;
            var (change, value) =
                (theirs <= own ? multiple * pivot.Values[p++] : 0, own <= theirs ? target.Values[q++] : 0);
            if (theirs < own)
                _rowsOf[theirs]!.Add(target.Row);
            if (Math.Abs(value - change) > Cancelled * Math.Abs(value))
                (_mergedColumns[count], _mergedValues[count++]) = (Math.Min(own, theirs), value - change);
        }

        _work -= pivot.Columns.Length + target.Columns.Length;
        (target.Columns, target.Values) = (_mergedColumns[..count], _mergedValues[..count]);
        target.Size = Math.Max(target.Size, Math.Abs(multiple) * pivot.Size);
        target.Side -= multiple * pivot.Side;
        target.SideSize = Math.Max(target.SideSize, Math.Abs(multiple) * pivot.SideSize);
        target.Subtracted.Add((pivot.Row, multiple));
        return true;
    }

    /// <summary>A row, less multiples of the pivots' equations.</summary>
    internal sealed class Equation(int row, int[] columns, double[] values, double side)
    {
        public int Row => row;

        public int[] Columns { get; set; } = columns;

        public double[] Values { get; set; } = values;

        public double Side { get; set; } = side;

        /// <summary>The place of its pivot, or -1.</summary>
        public int Pivot { get; set; } = -1;

        public int PivotColumn => Columns[Pivot];

        public double PivotValue => Values[Pivot];

        /// <summary>The largest term that has gone into its entries, and into its right side.</summary>
        public double Size { get; set; } = Vectors.MaxAbs(values);

        public double SideSize { get; set; } = Math.Abs(side);

        public List<(int Row, double Multiple)> Subtracted { get; } = [];
    }
}
