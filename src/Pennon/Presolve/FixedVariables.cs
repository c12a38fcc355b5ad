using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// Substitutes variables whose bounds coincide, and sets those that no constraint uses to their best bound.
/// </summary>
internal sealed class FixedVariables : IReduction
{
    private readonly ProblemData _original;
    private readonly bool[] _removed;
    private readonly double[] _values;
    private readonly int[] _kept;
    private readonly int[] _newIndex;

    /// <param name="problem">The problem.</param>
    /// <param name="removed">The variables to substitute.</param>
    /// <param name="values">Their values, and zero for the others.</param>
    public FixedVariables(ProblemData problem, bool[] removed, double[] values)
    {
        _original = problem;
        _removed = removed;
        _values = values;
        _kept = Selection.Kept(removed);
        _newIndex = new int[removed.Length];
        for (var k = 0; k < _kept.Length; k++)
            _newIndex[_kept[k]] = k;

        var gradient = new double[values.Length];
        problem.Quadratic?.AddSymmetricProduct(1, values, gradient);
        var constant = problem.Constant + Vectors.Dot(problem.Cost, values) + (Vectors.Dot(gradient, values) / 2);
        Vectors.AddScaled(1, problem.Cost, gradient);
        Reduced = new ProblemData(Selection.Gather(gradient, _kept))
        {
            Constant = constant,
            Quadratic = problem.Quadratic is { } quadratic ? WithoutColumns(Selection.Rows(quadratic, _kept)) : null,
            Lower = Selection.Gather(problem.Lower, _kept),
            Upper = Selection.Gather(problem.Upper, _kept),
            Rows = WithoutColumns(problem.Rows),
            RowLower = Selection.Shifted(problem.RowLower, -1, problem.Rows, values),
            RowUpper = Selection.Shifted(problem.RowUpper, -1, problem.Rows, values),
            ConeRows = WithoutColumns(problem.ConeRows),
            ConeOffset = Selection.Shifted(problem.ConeOffset, 1, problem.ConeRows, values),
            Cones = problem.Cones,
            Blocks = Array.ConvertAll(problem.Blocks, Substitute),
        };
    }

    public ProblemData Reduced { get; }

    public string Summary { get; init; } = "fixed, unused or dependent variables";

    public static FixedVariables? Find(ProblemData problem)
    {
        var uses = Selection.Uses(problem);
        var (removed, values, any) = (new bool[uses.Length], new double[uses.Length], false);
        for (var j = 0; j < uses.Length; j++)
        {
            var (lower, upper, cost) = (problem.Lower[j], problem.Upper[j], problem.Cost[j]);
            var value = cost > 0 ? lower : cost < 0 ? upper : Math.Clamp(0, lower, upper);
            any |= removed[j] = (lower == upper || uses[j] == 0) && double.IsFinite(value);
            values[j] = removed[j] ? value : 0;
        }

        return any ? new FixedVariables(problem, removed, values) : null;
    }

    public PointData Undo(PointData point, PointKind kind)
    {
        var x = Selection.Scatter(
            point.X, _kept, kind == PointKind.Ray ? new double[_values.Length] : (double[])_values.Clone());
        var restored = point with { X = x, Bounds = Selection.Scatter(point.Bounds, _kept, new double[x.Length]) };

        // A substituted variable's multiplier is whatever makes it stationary, as far as its bounds allow that sign.
        var gradient = Evaluation.ConstraintGradient(_original, restored);
        if (kind == PointKind.Solution)
        {
            Vectors.AddScaled(-1, _original.Cost, gradient);
            _original.Quadratic?.AddSymmetricProduct(-1, x, gradient);
        }

        for (var j = 0; j < x.Length; j++)
        {
            if (_removed[j] && _values[j] == (gradient[j] < 0 ? _original.Lower[j] : _original.Upper[j]))
                restored.Bounds[j] = -gradient[j];
        }

        return restored;
    }

    public PointData Apply(PointData start) =>
        start with { X = Selection.Gather(start.X, _kept), Bounds = Selection.Gather(start.Bounds, _kept) };

    private SparseMatrix WithoutColumns(SparseMatrix matrix)
    {
        var start = new int[matrix.RowCount + 1];
        var columns = new int[matrix.Count];
        var values = new double[matrix.Count];
        var count = 0;
        for (var i = 0; i < matrix.RowCount; i++)
        {
            for (var p = matrix.RowStart[i]; p < matrix.RowStart[i + 1]; p++)
            {
                if (!_removed[matrix.Columns[p]])
                    (columns[count], values[count++]) = (_newIndex[matrix.Columns[p]], matrix.Values[p]);
            }

            start[i + 1] = count;
        }

        Array.Resize(ref columns, count);
        Array.Resize(ref values, count);
        return new SparseMatrix(_kept.Length, start, columns, values);
    }

    private MatrixBlock Substitute(MatrixBlock block)
    {
        if (!Array.Exists(block.Variables, j => _removed[j]))
            return block with { Variables = Array.ConvertAll(block.Variables, j => _newIndex[j]) };
        var builder = new MatrixBlockBuilder(block.Order);
        foreach (var (row, column, value) in block.Constant)
            builder.Add(MatrixBlockBuilder.ConstantTerm, row, column, value);
        for (var t = 0; t < block.TermCount; t++)
        {
            var j = block.Variables[t];
            foreach (var (row, column, value) in _removed[j] && _values[j] == 0 ? [] : block.Term(t))
                builder.Add(
                    _removed[j] ? MatrixBlockBuilder.ConstantTerm : _newIndex[j],
                    row,
                    column,
                    _removed[j] ? value * _values[j] : value);
        }

        return builder.Build(keepZeros: true) with { LogDetWeight = block.LogDetWeight };
    }
}
