using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// A problem without the entries that a <see cref="Sieve"/> has closed. After the slack's sieve they must be zero, so
/// they are substituted or become equalities; after the multiplier's they constrain nothing. Undoing pads the
/// multipliers with zeros.
/// </summary>
internal sealed class FaceRestriction
{
    private readonly Sieve _sieve;
    private readonly ProblemData _problem;
    private readonly FlatConstraints _flat;
    private readonly FixedVariables? _substitution;

    // The entries that are the new rows, and that are the cones' rows; and the indices that each block keeps.
    private readonly List<int> _rows = [];
    private readonly List<int> _coneRows = [];
    private readonly int[][] _indices;

    public FaceRestriction(Sieve sieve)
    {
        (_sieve, _problem, _flat) = (sieve, sieve.Problem, sieve.Flat);
        _rows.AddRange(CountingSort.Identity(_flat.FirstConic));
        var cones = KeepCones();
        _indices = Array.ConvertAll(CountingSort.Identity(_problem.Blocks.Length), OpenIndices);
        var (removed, values) = (new bool[_problem.VariableCount], new double[_problem.VariableCount]);
        if (sieve is SlackSieve slack)
            KeepEqualities(slack.Values, removed, values);

        var (rows, coneRows, blocks) = (_rows.ToArray(), _coneRows.ToArray(), new List<MatrixBlock>());
        for (var k = 0; k < _indices.Length; k++)
        {
            if (_indices[k].Length > 0)
                blocks.Add(Restrict(_problem.Blocks[k], _indices[k]));
        }

        Reduced = _problem with
        {
            Rows = Selection.Rows(_flat.Matrix, rows),
            RowLower = Array.ConvertAll(rows, entry => BoundsOf(entry).Lower),
            RowUpper = Array.ConvertAll(rows, entry => BoundsOf(entry).Upper),
            RowNames = null,
            ConeRows = Selection.Rows(_flat.Matrix, coneRows),
            ConeOffset = Array.ConvertAll(coneRows, _flat.Constant),
            Cones = cones,
            Blocks = blocks.ToArray(),
            SdpaBlockSizes = null,
        };
        _substitution = Array.IndexOf(removed, true) >= 0 ? new FixedVariables(Reduced, removed, values) : null;
        Reduced = (_substitution?.Reduced ?? Reduced) with { Maximize = _problem.Maximize };
    }

    public ProblemData Reduced { get; }

    public PointData Undo(PointData point, PointKind kind)
    {
        point = _substitution?.Undo(point, kind) ?? point;
        var whole = PointData.Zero(_problem) with { X = point.X, Bounds = point.Bounds };
        for (int k = 0, next = 0; k < _indices.Length; next += _indices[k++].Length > 0 ? 1 : 0)
        {
            if (_indices[k].Length > 0)
                whole.Blocks[k] = MatrixParts.Join(_problem.Blocks[k].Order, [new(_indices[k], point.Blocks[next])]);
        }

        var multipliers = _flat.Flatten(whole);
        Selection.Scatter(point.Rows, _rows.ToArray(), multipliers);
        Selection.Scatter(point.Cones, _coneRows.ToArray(), multipliers);
        return _flat.Unflatten(multipliers, whole);
    }

    private static MatrixBlock Restrict(MatrixBlock block, int[] indices)
    {
        if (indices.Length == block.Order)
            return block;
        var (builder, place) = (new MatrixBlockBuilder(indices.Length), new int[block.Order]);
        for (var i = 0; i < indices.Length; i++)
            place[indices[i]] = i + 1;
        for (var t = -1; t < block.TermCount; t++)
        {
            var variable = t < 0 ? MatrixBlockBuilder.ConstantTerm : block.Variables[t];
            foreach (var (row, column, value) in t < 0 ? block.Constant : block.Term(t))
            {
                if (place[row] > 0 && place[column] > 0)
                    builder.Add(variable, place[row] - 1, place[column] - 1, value);
            }
        }

        return builder.Build();
    }

    private int[] OpenIndices(int block) => Array.FindAll(
        CountingSort.Identity(_problem.Blocks[block].Order), i => !_sieve.IsClosed(_flat.DiagonalOf(block, i)));

    // What is left of a cone with a closed head is at most its other head, as a row.
    private Cone[] KeepCones()
    {
        var (kept, first) = (new List<Cone>(), _flat.FirstConic);
        foreach (var cone in _problem.Cones)
        {
            var entries = Enumerable.Range(first, cone.Size).ToList();
            var isWhole = !entries.Exists(_sieve.IsClosed);
            (isWhole ? _coneRows : _rows).AddRange(entries.FindAll(entry => !_sieve.IsClosed(entry)));
            if (isWhole)
                kept.Add(cone);
            first += cone.Size;
        }

        return kept.ToArray();
    }

    // A variable is substituted only within its bounds; otherwise its equality stays, to conflict with them.
    private void KeepEqualities(double[] known, bool[] removed, double[] values)
    {
        for (var e = _flat.FirstConic; e < _flat.Count; e++)
        {
            if (!_sieve.IsClosed(e))
                continue;
            var rest = CompensatedSum.OfRow(_flat.Constant(e), _flat.Matrix, e, known);
            foreach (var j in _flat.Matrix.ColumnsOf(e))
            {
                if (known[j] >= _problem.Lower[j] && known[j] <= _problem.Upper[j])
                    (removed[j], values[j]) = (true, known[j]);
                else
                    rest = double.NaN;
            }

            if (rest != 0)
                _rows.Add(e);
        }
    }

    private (double Lower, double Upper) BoundsOf(int entry) =>
        !_sieve.IsClosed(entry) && entry < _flat.FirstConic ? (_problem.RowLower[entry], _problem.RowUpper[entry])
        : !_sieve.IsClosed(entry) ? (-_flat.Constant(entry), double.PositiveInfinity)
        : _sieve is SlackSieve ? (-_flat.Constant(entry), -_flat.Constant(entry))
        : (double.NegativeInfinity, double.PositiveInfinity);
}
