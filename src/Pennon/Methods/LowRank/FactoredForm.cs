using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.LowRank;

/// <summary>
/// A linear problem as one matrix inequality, S = C + sum x_i F_i: its blocks one after another, then a diagonal entry
/// for each finite side of a row or a bound. The method works on the dual,
/// <code>
///   minimise &lt;C, Y&gt;   subject to   &lt;F_i, Y&gt; = c_i,   Y = V V'.
/// </code>
/// The rows of V are scaled so that each of the <see cref="Spheres"/> has radius one.
/// </summary>
internal sealed class FactoredForm
{
    private readonly ProblemData _problem;
    private readonly int[] _blockStart;

    // For each diagonal entry after the blocks: a row's index or the complement of a variable's, and the side's sign.
    private readonly List<(int Origin, int Sign)> _sides = [];

    public FactoredForm(ProblemData problem)
    {
        (_problem, _blockStart) = (problem, new int[problem.Blocks.Length + 1]);
        for (var k = 0; k < problem.Blocks.Length; k++)
            _blockStart[k + 1] = checked(_blockStart[k] + problem.Blocks[k].Order);
        for (var i = 0; i < problem.Rows.RowCount; i++)
            AddSides(i, problem.RowLower[i], problem.RowUpper[i]);
        for (var j = 0; j < problem.VariableCount; j++)
            AddSides(~j, problem.Lower[j], problem.Upper[j]);

        Terms = Gather();
        Spheres = new Spheres(Terms, problem.Cost);
    }

    public int Order => _blockStart[^1] + _sides.Count;

    /// <summary>C and the F_i before the scaling. Each variable has a term.</summary>
    public MatrixBlock Terms { get; }

    public double[] Targets => _problem.Cost;

    public Spheres Spheres { get; }

    /// <summary>The number of constraints that the augmented Lagrangian takes.</summary>
    public int PenalizedCount => Terms.TermCount - Spheres.Count;

    /// <summary>What the method cannot take in a problem, as the words after "because"; null if nothing.</summary>
    public static string? Obstacle(ProblemData problem) =>
        problem.Smooth is not null ? "it has nonlinear functions"
        : problem.Quadratic is { Count: > 0 } ? "it has a quadratic objective"
        : problem.Cones.Length > 0 ? $"it has {problem.Cones[0].Kind.Name}s"
        : Array.Exists(problem.Blocks, block => block.LogDetWeight > 0) ? "it has log det terms"
        : problem.Blocks.Length == 0 ? "it has no matrix constraint"
        : null;

    /// <summary>An entry in the scaled rows.</summary>
    public double Scaled(MatrixEntry entry) => entry.Value * Spheres.Scales[entry.Row] * Spheres.Scales[entry.Column];

    /// <summary>The point in the problem's own terms.</summary>
    public PointData ToPoint(double[] x, DenseMatrix factor)
    {
        var point = PointData.Zero(_problem) with { X = x };
        for (var k = 0; k < point.Blocks.Length; k++)
        {
            var block = new FactoredMatrix(new DenseMatrix(factor.Rows, _problem.Blocks[k].Order));
            for (var i = _blockStart[k]; i < _blockStart[k + 1]; i++)
                Vectors.Scale(Spheres.Scales[i], factor.Column(i), block.Row(i - _blockStart[k]));
            point.Blocks[k] = block;
        }

        for (var i = _blockStart[^1]; i < Order; i++)
        {
            var (origin, sign) = _sides[i - _blockStart[^1]];
            MultiplierOf(point, origin) += sign * Math.Pow(Spheres.Scales[i] * Vectors.Norm(factor.Column(i)), 2);
        }

        return point;
    }

    /// <summary>Adds a point's multipliers to a factor that is wide enough. Its blocks must be factors.</summary>
    public void AddPoint(PointData point, DenseMatrix factor)
    {
        for (var k = 0; k < point.Blocks.Length; k++)
        {
            var block = (FactoredMatrix)point.Blocks[k];
            for (var i = _blockStart[k]; i < _blockStart[k + 1]; i++)
                Vectors.AddScaled(1 / Spheres.Scales[i], block.Row(i - _blockStart[k]), factor.Column(i));
        }

        for (var i = _blockStart[^1]; i < Order; i++)
        {
            var (origin, sign) = _sides[i - _blockStart[^1]];
            factor[0, i] += Math.Sqrt(Math.Max(0, sign * MultiplierOf(point, origin))) / Spheres.Scales[i];
        }
    }

    private static ref double MultiplierOf(PointData point, int origin) =>
        ref origin >= 0 ? ref point.Rows[origin] : ref point.Bounds[~origin];

    private void AddSides(int origin, double lower, double upper)
    {
        if (double.IsFinite(lower))
            _sides.Add((origin, 1));
        if (double.IsFinite(upper))
            _sides.Add((origin, -1));
    }

    private MatrixBlock Gather()
    {
        if (_sides.Count == 0 && _problem.Blocks is [var only] && only.TermCount == _problem.VariableCount)
            return only;
        var (constant, starts) = (new List<MatrixEntry>(), new int[_problem.VariableCount + 1]);
        Visit((variable, _) => starts[variable + 1] += variable < 0 ? 0 : 1);
        for (var j = 0; j < _problem.VariableCount; j++)
            starts[j + 1] += starts[j];
        var (next, entries) = ((int[])starts.Clone(), new MatrixEntry[starts[^1]]);
        Visit((variable, entry) =>
        {
            if (variable < 0)
                constant.Add(entry);
            else
                entries[next[variable]++] = entry;
        });
        return new MatrixBlock(Order, [.. constant], CountingSort.Identity(_problem.VariableCount), starts, entries);
    }

    // Every entry with its variable, which is -1 for the constant.
    private void Visit(Action<int, MatrixEntry> visit)
    {
        for (var k = 0; k < _problem.Blocks.Length; k++)
        {
            var (block, first) = (_problem.Blocks[k], _blockStart[k]);
            for (var t = -1; t < block.TermCount; t++)
            {
                foreach (var (row, column, value) in t < 0 ? block.Constant : block.Term(t))
                    visit(t < 0 ? t : block.Variables[t], new MatrixEntry(first + row, first + column, value));
            }
        }

        for (var i = _blockStart[^1]; i < Order; i++)
        {
            var ((origin, sign), rows) = (_sides[i - _blockStart[^1]], _problem.Rows);
            var bound = origin >= 0
                ? (sign > 0 ? _problem.RowLower : _problem.RowUpper)[origin]
                : (sign > 0 ? _problem.Lower : _problem.Upper)[~origin];
            visit(-1, new MatrixEntry(i, i, -sign * bound));
            if (origin < 0)
                visit(~origin, new MatrixEntry(i, i, sign));
            for (var p = origin < 0 ? 0 : rows.RowStart[origin]; origin >= 0 && p < rows.RowStart[origin + 1]; p++)
                visit(rows.Columns[p], new MatrixEntry(i, i, sign * rows.Values[p]));
        }
    }
}
