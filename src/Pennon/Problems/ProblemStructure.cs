using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon;

/// <summary>The sizes and the sparsity of a problem. Each member works out its answer when asked.</summary>
public sealed class ProblemStructure
{
    private readonly ProblemData _problem;

    internal ProblemStructure(ProblemData problem) => _problem = problem;

    /// <summary>The number of scalar variables.</summary>
    public int VariableCount => _problem.Listing?.Count ?? _problem.VariableCount;

    /// <summary>How many variables have a finite bound.</summary>
    public int BoundedVariableCount => Enumerable.Range(0, _problem.VariableCount)
        .Count(j => double.IsFinite(_problem.Lower[j]) || double.IsFinite(_problem.Upper[j]));

    /// <summary>The nonlinear functions, on which the objective and the constraints depend affinely.</summary>
    public int NonlinearFunctionCount => _problem.Smooth?.Count ?? 0;

    /// <summary>The entries in one triangle of the objective's quadratic part.</summary>
    public int QuadraticEntryCount => _problem.Quadratic?.Count ?? 0;

    /// <summary>The coefficients of all constraints; of a symmetric matrix, one triangle's.</summary>
    public long CoefficientCount =>
        _problem.Rows.Count + (long)_problem.ConeRows.Count + _problem.Blocks.Sum(block => (long)block.Entries.Length)
        + (VariableCount - _problem.VariableCount);

    /// <summary>The size of each constraint of one kind, in the problem's order.</summary>
    public int[] SizesOf(ConstraintKind kind) => kind switch
    {
        ConstraintKind.Equality => RowSizes(equalities: true),
        ConstraintKind.Inequality => RowSizes(equalities: false),
        ConstraintKind.Semidefinite => MatrixOrders(),
        ConstraintKind.VectorCone => ConeSizes(),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    /// <summary>What each vector cone is called, such as "exponential cone", in the problem's order.</summary>
    public string[] VectorConeNames()
    {
        var names = new string[_problem.Cones.Length];
        for (var k = 0; k < names.Length; k++)
            names[k] = _problem.Cones[k].Kind.Name;
        return names;
    }

    /// <summary>The linear cost of each variable, in the problem's own sense.</summary>
    public double[] Costs()
    {
        double[] costs = [.. _problem.Cost.Take(_problem.VariableCount).Select(c => _problem.Maximize ? -c : c)];
        return _problem.Listing?.Spread(costs) ?? costs;
    }

    /// <summary>
    /// The magnitudes of the constraints' constants, to judge their scale by: the finite bounds of the rows, the
    /// offsets of the cones, and both triangles of the matrices' constant parts. Zeros are left out.
    /// </summary>
    public double[] ConstantMagnitudes()
    {
        var upper = _problem.RowUpper.Where((bound, i) => bound != _problem.RowLower[i]);
        var entries = _problem.Blocks.SelectMany(block => block.Constant)
            .SelectMany(entry => Enumerable.Repeat(entry.Value, entry.Row == entry.Column ? 1 : 2));
        double[] all = [.. _problem.RowLower, .. upper, .. _problem.ConeOffset, .. entries];
        return [.. all.Where(value => value != 0 && double.IsFinite(value)).Select(Math.Abs)];
    }

    /// <summary>
    /// Which variables each constraint holds. The pattern's rows are the problem's rows, then one for each entry of
    /// each vector cone, then one for each matrix constraint.
    /// </summary>
    public IEnumerable<(int Row, int Column)> ConstraintPattern()
    {
        var lastRow = new int[_problem.VariableCount];
        var firstBlock = _problem.Rows.RowCount + _problem.ConeOffset.Length;
        Array.Fill(lastRow, -1);
        foreach (var (row, columns) in ColumnsOfConstraints().Index())
        {
            var matrix = Listed(row - firstBlock);
            for (var k = 0; k < matrix?.Size; k++)
                yield return (row, matrix.First + k);
            foreach (var variable in matrix is null ? columns.SelectMany(VariablesOf) : [])
            {
                if (lastRow[variable] != row)
                    yield return (row, PositionOf(variable));
                lastRow[variable] = row;
            }
        }
    }

    /// <summary>The lower triangle of the objective's quadratic part.</summary>
    public IEnumerable<(int Row, int Column)> QuadraticPattern() => PatternOf(_problem.Quadratic);

    /// <summary>The lower triangle of the Hessians of all nonlinear functions together.</summary>
    public IEnumerable<(int Row, int Column)> HessianPattern() => PatternOf(_problem.Smooth?.HessianPattern);

    /// <summary>The entries in the lower triangle of a matrix constraint that can differ from zero.</summary>
    /// <param name="index">The constraint's position among the matrix constraints.</param>
    public IEnumerable<(int Row, int Column)> MatrixPattern(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, _problem.Blocks.Length);
        if (Listed(index) is { } matrix)
            return Enumerable.Range(matrix.First, matrix.Size).Select(matrix.EntryAt);
        var block = _problem.Blocks[index];
        return block.Constant.Concat(block.Entries).Select(entry => (entry.Row, entry.Column)).Distinct();
    }

    private static IEnumerable<int[]> RowsOf(SparseMatrix matrix) =>
        Enumerable.Range(0, matrix.RowCount).Select(i => matrix.ColumnsOf(i).ToArray());

    private IEnumerable<(int Row, int Column)> PatternOf(SparseMatrix? matrix) => matrix is null ? [] : RowsOf(matrix)
        .SelectMany((columns, i) => columns.Select(j => (Row: PositionOf(i), Column: PositionOf(j))))
        .Select(at => at.Row >= at.Column ? at : (at.Column, at.Row));

    private int PositionOf(int variable) => _problem.Listing?.Positions[variable] ?? variable;

    private ListedMatrix? Listed(int block) => Array.Find(_problem.Listing?.Matrices ?? [], m => m.Block == block);

    private IEnumerable<int[]> ColumnsOfConstraints() =>
        RowsOf(_problem.Rows).Concat(RowsOf(_problem.ConeRows)).Concat(_problem.Blocks.Select(b => b.Variables));

    // A column past the variables is a nonlinear function, and stands for its arguments.
    private int[] VariablesOf(int column) => column < _problem.VariableCount
        ? [column]
        : _problem.Smooth!.JacobianPattern.ColumnsOf(column - _problem.VariableCount).ToArray();

    // These three are plain loops, since a log's first line asks for them, and generics would be compiled at start-up.
    private int[] RowSizes(bool equalities)
    {
        var count = 0;
        for (var i = 0; i < _problem.Rows.RowCount; i++)
            count += (_problem.RowLower[i] == _problem.RowUpper[i]) == equalities ? 1 : 0;
        var sizes = new int[count];
        for (var i = 0; i < count; i++)
            sizes[i] = 1;
        return sizes;
    }

    private int[] MatrixOrders()
    {
        var orders = new int[_problem.Blocks.Length];
        for (var k = 0; k < orders.Length; k++)
            orders[k] = _problem.Blocks[k].Order;
        return orders;
    }

    private int[] ConeSizes()
    {
        var sizes = new int[_problem.Cones.Length];
        for (var k = 0; k < sizes.Length; k++)
            sizes[k] = _problem.Cones[k].Size;
        return sizes;
    }
}
