using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>Moves a problem's variables to places among more. The others are free, and appear nowhere.</summary>
internal sealed class Renumbering
{
    private readonly int[] _positions;
    private readonly int _count;

    private Renumbering(int[] positions, int count) => (_positions, _count) = (positions, count);

    /// <summary>The problem without its names and listing, and with an array of blocks of its own.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="positions">The new place of each variable.</param>
    /// <param name="count">The new number of variables.</param>
    public static ProblemData Apply(ProblemData problem, int[] positions, int count) =>
        new Renumbering(positions, count).Move(problem);

    private ProblemData Move(ProblemData problem) => problem with
    {
        Cost = Move(problem.Cost, 0),
        Quadratic = problem.Quadratic is { } quadratic ? MoveSymmetric(quadratic) : null,
        Smooth = problem.Smooth is { } smooth ? new Functions(smooth, this) : null,
        Lower = Move(problem.Lower, double.NegativeInfinity),
        Upper = Move(problem.Upper, double.PositiveInfinity),
        Rows = Move(problem.Rows),
        ConeRows = Move(problem.ConeRows),
        Blocks = Array.ConvertAll(problem.Blocks, Move),
        Start = problem.Start is { } start ? Move(start, 0) : null,
        VariableNames = null,
        Listing = null,
        Expansion = null,
        Restatement = null,
        Origins = problem.Origins is { } origins ? new Origins(origins, this) : null,
    };

    // Nonlinear functions stay behind the variables.
    private int Move(int column) =>
        column < _positions.Length ? _positions[column] : column - _positions.Length + _count;

    private double[] Move(double[] values, double others)
    {
        var moved = Vectors.Filled(values.Length - _positions.Length + _count, others);
        for (var j = 0; j < values.Length; j++)
            moved[Move(j)] = values[j];
        return moved;
    }

    private SparseMatrix Move(SparseMatrix matrix)
    {
        var moved = new SparseMatrix(
            matrix.ColumnCount - _positions.Length + _count,
            matrix.RowStart,
            Array.ConvertAll(matrix.Columns, Move),
            (double[])matrix.Values.Clone());
        for (var i = 0; i < moved.RowCount; i++)
            Array.Sort(moved.Columns, moved.Values, moved.RowStart[i], moved.ColumnsOf(i).Length);
        return moved;
    }

    private SparseMatrix MoveSymmetric(SparseMatrix lower)
    {
        var moved = new SparseBuilder(lower.Count);
        for (var i = 0; i < lower.RowCount; i++)
        {
            for (var p = lower.RowStart[i]; p < lower.RowStart[i + 1]; p++)
                moved.AddLower(Move(i), Move(lower.Columns[p]), lower.Values[p]);
        }

        return moved.Build(_count, _count);
    }

    private MatrixBlock Move(MatrixBlock block) => block.WithVariables(Array.ConvertAll(block.Variables, Move));

    private sealed class Origins(IOrigins inner, Renumbering to) : IOrigins
    {
        public int VariableCount => inner.VariableCount + to._count - to._positions.Length;

        public double[]? Shift => null;

        public bool HasStatedBounds => inner.HasStatedBounds;

        public string? NameOf(CulpritKind kind, int index) => inner.NameOf(kind, index);
    }

    // A moved pattern holds, as its values, the places of its entries in the inner one.
    private sealed class Functions(ISmoothFunctions inner, Renumbering to) : ISmoothFunctions
    {
        public int Count => inner.Count;

        public SparseMatrix JacobianPattern { get; } = to.Move(Numbered(inner.JacobianPattern));

        public SparseMatrix HessianPattern { get; } = to.MoveSymmetric(Numbered(inner.HessianPattern));

        public string NameOf(int function) => inner.NameOf(function);

        public Curvature CurvatureOf(int function) => inner.CurvatureOf(function);

        public ISmoothEvaluator CreateEvaluator() =>
            new Evaluator(inner.CreateEvaluator(), to._positions, JacobianPattern.Values, HessianPattern.Values);

        private static SparseMatrix Numbered(SparseMatrix pattern) =>
            pattern.WithValues(Array.ConvertAll(CountingSort.Identity(pattern.Count), p => (double)p));
    }

    private sealed class Evaluator(ISmoothEvaluator inner, int[] positions, double[] inJacobian, double[] inHessian)
        : ISmoothEvaluator
    {
        private readonly double[] _x = new double[positions.Length];
        private readonly double[] _entries = new double[Math.Max(inJacobian.Length, inHessian.Length)];

        public void Values(ReadOnlySpan<double> x, Span<double> values) => inner.Values(Gather(x), values);

        public void Jacobian(ReadOnlySpan<double> x, Span<double> entries)
        {
            inner.Jacobian(Gather(x), _entries.AsSpan(0, inJacobian.Length));
            Reorder(inJacobian, entries);
        }

        public void Hessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> entries)
        {
            inner.Hessian(Gather(x), weights, _entries.AsSpan(0, inHessian.Length));
            Reorder(inHessian, entries);
        }

        private double[] Gather(ReadOnlySpan<double> x)
        {
            for (var j = 0; j < _x.Length; j++)
                _x[j] = x[positions[j]];
            return _x;
        }

        private void Reorder(double[] places, Span<double> entries)
        {
            for (var p = 0; p < places.Length; p++)
                entries[p] = _entries[(int)places[p]];
        }
    }
}
