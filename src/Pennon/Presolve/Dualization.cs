using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// Replaces a linear conic problem by its dual, where that has the smaller Newton system: a matrix variable under m
/// equalities becomes a matrix inequality in m variables.
/// </summary>
/// <remarks>
/// The dual's variables u are the multipliers of all constraints but those of <see cref="ConicVariables"/>. With M the
/// transpose of those constraints, variable j has the reduced cost r_j = c_j - (M u)_j. The dual asks that r_j /
/// scale_j lie in the dual of the cone that holds the variable (a row, for a bound or a free variable), and its
/// multiplier there is scale_j (x_j - origin_j). Cones and blocks keep their places. A partial block's dual is a
/// sparse one, and a sparse block's may be partial.
/// </remarks>
internal sealed class Dualization : IReduction
{
    private readonly ProblemData _primal;
    private readonly ConicVariables _held;
    private readonly int[] _unheld;

    // For a block that holds no variables, the entries of its multiplier that become variables; null for all.
    private readonly SparseMatrix?[] _patterns;

    // The dual's first variables: one for each side of a row, or of a bound (as ~j) that does not hold its variable.
    private readonly List<int> _sides = [];
    private readonly List<double> _lower = [];
    private readonly List<double> _upper = [];
    private readonly List<double> _cost = [];

    /// <param name="primal">A linear problem.</param>
    /// <param name="partial">The sparse blocks whose multipliers become partial blocks.</param>
    public Dualization(ProblemData primal, bool[]? partial = null)
        : this(primal, new ConicVariables(primal), partial)
    {
    }

    private Dualization(ProblemData primal, ConicVariables held, bool[]? partial = null)
    {
        (_primal, _held, _unheld) = (primal, held, Selection.Kept(held.IsHeld));
        _patterns = new SparseMatrix?[primal.Blocks.Length];
        for (var k = 0; k < partial?.Length; k++)
            _patterns[k] = partial[k] ? primal.Blocks[k].Pattern() : null;
        var transpose = Transpose();
        var cost = _cost.ToArray();
        transpose.AddTransposeProduct(1, held.Origin, cost);
        var constant = -primal.Constant - Vectors.Dot(primal.Cost, held.Origin);
        foreach (var block in primal.Blocks)
            constant -= block.LogDetWeight > 0
                ? block.LogDetWeight * block.Order * (1 - Math.Log(block.LogDetWeight))
                : 0;

        var (rows, rowLower, rowUpper) = (new SparseBuilder(), new double[_unheld.Length], new double[_unheld.Length]);
        for (var r = 0; r < _unheld.Length; r++)
        {
            var (j, sign) = (_unheld[r], RowSign(_unheld[r]));
            rows.AddRow(r, transpose, j, -sign);
            rowLower[r] = -sign * primal.Cost[j];
            rowUpper[r] = held.Scale[j] == 0 ? -primal.Cost[j] : double.PositiveInfinity;
        }

        var next = _sides.Count;
        var (coneRows, coneOffset) = DualCones(transpose, ref next);
        var blocks = new MatrixBlock[primal.Blocks.Length];
        for (var k = 0; k < blocks.Length; k++)
            blocks[k] = DualBlock(k, transpose, ref next);
        Reduced = new ProblemData(cost)
        {
            Constant = constant,
            Lower = _lower.ToArray(),
            Upper = _upper.ToArray(),
            Rows = rows.Build(_unheld.Length, cost.Length),
            RowLower = rowLower,
            RowUpper = rowUpper,
            ConeRows = coneRows,
            ConeOffset = coneOffset,
            Cones = Array.ConvertAll(primal.Cones, cone => cone with { Kind = cone.Kind.Dual }),
            Blocks = blocks,
        };
    }

    public ProblemData Reduced { get; }

    public string Summary => "a dual with a smaller Newton system";

    public double ObjectiveScale => -1;

    public static Dualization? Find(ProblemData problem)
    {
        if (problem.Quadratic is { Count: > 0 } || problem.Blocks.Length + problem.Cones.Length == 0)
            return null;
        var held = new ConicVariables(problem);
        long primal = problem.VariableCount, dual = problem.Rows.RowCount;
        for (var i = 0; i < problem.Rows.RowCount; i++)
            primal += problem.RowLower[i] == problem.RowUpper[i] ? 1 : 0;
        for (var j = 0; j < problem.VariableCount; j++)
        {
            var bounds = (double.IsFinite(problem.Lower[j]) ? 1 : 0) + (double.IsFinite(problem.Upper[j]) ? 1 : 0);
            dual += held.IsHeld[j] ? bounds : Math.Abs(bounds - 1);
        }

        for (var k = 0; k < held.Cones.Length; k++)
            dual += held.Cones[k] ? 0 : problem.Cones[k].Size;
        for (var k = 0; k < held.Blocks.Length; k++)
            dual += held.Blocks[k] ? 0 : (long)problem.Blocks[k].Order * (problem.Blocks[k].Order + 1) / 2;
        return dual < primal && Array.IndexOf(held.IsHeld, true) >= 0 ? new Dualization(problem, held) : null;
    }

    public PointData Undo(PointData point, PointKind kind)
    {
        // The dual's certificates are homogeneous, so they see neither costs nor origins.
        var constants = kind == PointKind.Solution ? 1 : 0;
        var result = PointData.Zero(_primal);
        Vectors.Scale(constants, _held.Origin, result.X);
        for (var u = 0; u < _sides.Count; u++)
            (_sides[u] >= 0 ? ref result.Rows[_sides[u]] : ref result.Bounds[~_sides[u]]) +=
                Math.Clamp(point.X[u], _lower[u], _upper[u]);
        for (var r = 0; r < _unheld.Length; r++)
        {
            var (j, sign) = (_unheld[r], RowSign(_unheld[r]));
            result.X[j] += sign * point.Rows[r];
            if (_held.Scale[j] != 0)
                result.Bounds[j] += sign * Math.Max(
                    0, Reduced.Rows.RowDot(r, point.X) - (constants * Reduced.RowLower[r]));
        }

        Reduced.ConeRows.Multiply(point.X, result.Cones);
        Vectors.AddScaled(constants, Reduced.ConeOffset, result.Cones);
        for (int k = 0, i = 0; k < _primal.Cones.Length; k++)
        {
            for (var end = i + _primal.Cones[k].Size; i < end; i++)
            {
                if (_held.Cones[k])
                    result.X[_primal.ConeRows.ColumnsOf(i)[0]] += point.Cones[i] / _primal.ConeRows.ValuesOf(i)[0];
            }
        }

        var completions = new PointMatrix?[_primal.Blocks.Length];
        for (var k = 0; k < _primal.Blocks.Length; k++)
        {
            result.Blocks[k] = Reduced.Blocks[k].IsPartial
                ? point.Completions[k]!
                : Reduced.Blocks[k].ValueAt(point.X, constants);
            if (!_held.Blocks[k])
                continue;
            var block = _primal.Blocks[k];
            var matrix = block.IsPartial ? completions[k] = point.Blocks[k] : point.Blocks[k].ToWhole();
            for (var t = 0; t < block.TermCount; t++)
            {
                var (row, column, value) = block.Entries[t];
                result.X[block.Variables[t]] += PointMatrix.Complete(ref matrix, row, column) / value;
            }
        }

        return WithCompletions(result, completions);
    }

    public PointData Apply(PointData start)
    {
        var result = PointData.Zero(Reduced);
        var next = 0;
        foreach (var side in _sides)
        {
            var (multiplier, value) = side >= 0
                ? (start.Rows[side], _primal.Rows.RowDot(side, start.X))
                : (start.Bounds[~side], start.X[~side]);
            result.X[next] = Math.Clamp(multiplier, _lower[next], _upper[next]);
            result.Bounds[next] = double.IsFinite(_lower[next]) || double.IsFinite(_upper[next])
                ? value + _cost[next]
                : 0;
            next++;
        }

        for (var r = 0; r < _unheld.Length; r++)
            result.Rows[r] = RowSign(_unheld[r]) * (start.X[_unheld[r]] - _held.Origin[_unheld[r]]);
        _primal.ConeRows.Multiply(start.X, result.Cones);
        Vectors.AddScaled(1, _primal.ConeOffset, result.Cones);
        for (int k = 0, first = 0; k < _primal.Cones.Length; first += _primal.Cones[k++].Size)
        {
            for (var i = 0; i < _primal.Cones[k].Size && !_held.Cones[k]; i++)
                result.X[next++] = start.Cones[first + i];
        }

        var completions = new PointMatrix?[_primal.Blocks.Length];
        for (var k = 0; k < _primal.Blocks.Length; k++)
        {
            var (block, dual) = (_primal.Blocks[k], Reduced.Blocks[k]);
            result.Blocks[k] = block.IsPartial ? start.Completions[k]! : block.ValueAt(start.X);
            if (_held.Blocks[k])
                continue;
            var matrix = dual.IsPartial ? completions[k] = start.Blocks[k] : start.Blocks[k].ToWhole();
            foreach (var (row, column, _) in dual.Entries)
                result.X[next++] = PointMatrix.Complete(ref matrix, row, column);
        }

        return WithCompletions(result, completions);
    }

    private static PointData WithCompletions(PointData point, PointMatrix?[] completions) =>
        Array.Exists(completions, matrix => matrix is not null) ? point with { Completions = completions } : point;

    private double RowSign(int variable) => _held.Scale[variable] < 0 ? -1 : 1;

    // Builds M, and with it the dual's variables: their bounds, and their costs but for the origins' share.
    private SparseMatrix Transpose()
    {
        var entries = new SparseBuilder(_primal.Rows.Count);
        for (var i = 0; i < _primal.Rows.RowCount; i++)
            AddSides(entries, i, _primal.RowLower[i], _primal.RowUpper[i]);
        for (var j = 0; j < _primal.VariableCount; j++)
        {
            var (lower, upper) = (_primal.Lower[j], _primal.Upper[j]);
            if (_held.IsHeld[j] || _held.Scale[j] > 0)
                AddSides(entries, ~j, _held.IsHeld[j] ? lower : double.NegativeInfinity, upper);
        }

        for (int k = 0, first = 0; k < _primal.Cones.Length; first += _primal.Cones[k++].Size)
        {
            for (var i = first; i < first + _primal.Cones[k].Size && !_held.Cones[k]; i++)
                AddColumn(entries, _primal.ConeRows, i, AddVariable(_primal.ConeOffset[i]));
        }

        for (var k = 0; k < _primal.Blocks.Length; k++)
        {
            if (!_held.Blocks[k])
                AddMatrixVariables(entries, _primal.Blocks[k], _patterns[k]);
        }

        return entries.Build(_primal.VariableCount, _cost.Count);
    }

    private static void AddColumn(SparseBuilder entries, SparseMatrix rows, int row, int column)
    {
        for (var p = rows.RowStart[row]; p < rows.RowStart[row + 1]; p++)
            entries.Add(rows.Columns[p], column, rows.Values[p]);
    }

    private int AddVariable(double cost, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        _cost.Add(cost);
        _lower.Add(lower);
        _upper.Add(upper);
        return _cost.Count - 1;
    }

    private void AddSides(SparseBuilder entries, int side, double lower, double upper)
    {
        if (double.IsFinite(lower))
            Add(AddVariable(-lower, lower == upper ? double.NegativeInfinity : 0));
        if (double.IsFinite(upper) && lower != upper)
            Add(AddVariable(-upper, upper: 0));

        void Add(int column)
        {
            _sides.Add(side);
            if (side >= 0)
                AddColumn(entries, _primal.Rows, side, column);
            else
                entries.Add(~side, column, 1);
        }
    }

    // One variable for each entry of the pattern, or else of the multiplier's lower triangle, column by column.
    private void AddMatrixVariables(SparseBuilder entries, MatrixBlock block, SparseMatrix? pattern)
    {
        var (first, n) = (_cost.Count, block.Order);
        int ColumnOf(MatrixEntry entry) => first + (pattern?.PositionOf(entry.Row, entry.Column)
            ?? ((entry.Column * n) - (entry.Column * (entry.Column + 1) / 2) + entry.Row));
        static double Weight(MatrixEntry entry) => entry.Row == entry.Column ? entry.Value : 2 * entry.Value;

        for (var count = pattern?.Count ?? (n * (n + 1) / 2); count > 0; count--)
            AddVariable(0);
        foreach (var entry in block.Constant)
            _cost[ColumnOf(entry)] = Weight(entry);
        for (var t = 0; t < block.TermCount; t++)
        {
            foreach (var entry in block.Term(t))
                entries.Add(block.Variables[t], ColumnOf(entry), Weight(entry));
        }
    }

    private (SparseMatrix Rows, double[] Offset) DualCones(SparseMatrix transpose, ref int next)
    {
        var (rows, offset) = (new SparseBuilder(), new double[_primal.ConeOffset.Length]);
        for (int k = 0, i = 0; k < _primal.Cones.Length; k++)
        {
            for (var end = i + _primal.Cones[k].Size; i < end; i++)
            {
                if (!_held.Cones[k])
                {
                    rows.Add(i, next++, 1);
                    continue;
                }

                var j = _primal.ConeRows.ColumnsOf(i)[0];
                rows.AddRow(i, transpose, j, -1 / _held.Scale[j]);
                offset[i] = _primal.Cost[j] / _held.Scale[j];
            }
        }

        return (rows.Build(offset.Length, _cost.Count), offset);
    }

    private MatrixBlock DualBlock(int k, SparseMatrix transpose, ref int next)
    {
        var block = _primal.Blocks[k];
        var builder = new MatrixBlockBuilder(block.Order);
        for (var line = 0; line < block.Order && !_held.Blocks[k]; line++)
        {
            foreach (var j in _patterns[k] is { } pattern ? pattern.ColumnsOf(line) : [])
                builder.Add(next++, line, j, 1);
            for (var i = line; i < block.Order && _patterns[k] is null; i++)
                builder.Add(next++, i, line, 1);
        }

        for (var t = 0; t < block.TermCount && _held.Blocks[k]; t++)
        {
            var (j, (row, column, value)) = (block.Variables[t], block.Entries[t]);
            var share = (row == column ? 1 : 0.5) / value;

            // Every entry that a partial block stores must lie on its dual's pattern.
            if (_primal.Cost[j] != 0 || (block.IsPartial && row != column && transpose.ColumnsOf(j).IsEmpty))
                builder.Add(MatrixBlockBuilder.ConstantTerm, row, column, share * _primal.Cost[j]);
            for (var p = transpose.RowStart[j]; p < transpose.RowStart[j + 1]; p++)
                builder.Add(transpose.Columns[p], row, column, -share * transpose.Values[p]);
        }

        return builder.Build(keepZeros: true) with
        {
            LogDetWeight = block.LogDetWeight,
            IsPartial = _patterns[k] is not null,
        };
    }
}
