using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;
using Pennon.Problems;

namespace Pennon.Methods.Nonlinear;

/// <summary>
/// The problem of least violation: each constraint gets nonnegative variables that make up for its violation, and the
/// objective is their sum. Bounds get none, nor do the affine inequalities that hold already. The new variables come
/// first, and the constraints keep their order.
/// </summary>
internal sealed class ElasticProblem
{
    /// <summary>The cost of a unit of violation.</summary>
    public const double Price = 1e3;

    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly List<double> _start = [];
    private readonly double _margin;

    // The first equalities fix variables, and stay bounds.
    private readonly int _fixedCount;

    /// <param name="form">The problem.</param>
    /// <param name="point">Where to start.</param>
    /// <param name="weight">The barrier's weight, for which the new variables start centred.</param>
    public ElasticProblem(StandardForm form, LiftedPoint point, double weight)
    {
        (_form, _cone, _margin) = (form, form.Cone, weight / Price);
        var rows = form.Map.Rows;
        for (var j = 0; j < form.VariableCount && form.Smooth is not null; j++)
            _fixedCount += form.Problem.Lower[j] == form.Problem.Upper[j] ? 1 : 0;
        var owners = new List<(int Row, int Variable, double Weight)>();
        for (var i = 0; i < form.FirstBound; i++)
        {
            var value = point.Constraints[i];
            if (i < _fixedCount)
                continue;
            if (_cone.Equalities.Contains(i))
            {
                owners.AddRange((i, _start.Count, 1), (i, _start.Count + 1, -1));
                _start.AddRange(Centred(value, 2), Centred(-value, 2));
            }
            else if (!(IsAffine(rows.ColumnsOf(i)) && value > point.Slack[i] / 2 && value > 0))
            {
                owners.Add((i, _start.Count, 1));
                _start.Add(Centred(value, 1));
            }
        }

        for (int k = 0, row = _cone.ConeRows.Start; k < _cone.Cones.Length; row += _cone.Cones[k++].Size)
        {
            var (kind, size) = _cone.Cones[k];
            for (var place = 0; place < size; place++)
            {
                if (kind.Center(place) != 0)
                    owners.Add((row + place, _start.Count, kind.Center(place)));
            }

            _start.Add(Centred(-kind.Violation(point.Constraints.AsSpan(row, size)), 1));
        }

        var blockVariables = new int[_cone.Blocks.Length];
        for (var k = 0; k < blockVariables.Length; k++)
        {
            var least = _cone.Blocks[k].SmallestEigenvalue(_cone.Workers, point.Constraints);
            var holds = least > 0 && (point.IsTied || form.Map.Blocks[k].IsAffine(form.VariableCount));
            blockVariables[k] = holds ? -1 : _start.Count;
            if (!holds)
                _start.Add(Centred(least, 1) + Math.Max(0, -least));
        }

        Count = _start.Count;
        _start.AddRange(point.X);
        Problem = Build(owners, blockVariables);
    }

    /// <summary>The number of new variables.</summary>
    public int Count { get; }

    public ProblemData Problem { get; }

    /// <summary>Copies a slack or a multiplier of this problem to one of the original, less the new bounds.</summary>
    public void Restrict(double[] source, double[] target)
    {
        source.AsSpan(0, _form.FirstBound).CopyTo(target);
        source.AsSpan(_form.FirstBound + Count).CopyTo(target.AsSpan(_form.FirstBound));
    }

    // The t > 0 that minimises cost t - margin (log t + log (value + t)).
    private double Centred(double value, double cost)
    {
        var margin = _margin / cost;
        var root = Math.Sqrt((value * value / 4) + (margin * margin));
        return margin + (value > 0 ? margin * margin / (root + (value / 2)) : root - (value / 2));
    }

    private bool IsAffine(ReadOnlySpan<int> columns) => columns.IsEmpty || columns[^1] < _form.VariableCount;

    private ProblemData Build(List<(int Row, int Variable, double Weight)> owners, int[] blockVariables)
    {
        var (rows, cones, source) = (new SparseBuilder(), new SparseBuilder(), _form.Map.Rows);
        void Add(int row, int column, double value)
        {
            if (row >= _fixedCount && row < _form.FirstBound)
                rows.Add(row - _fixedCount, column, value);
            else if (_cone.ConeRows.Contains(row))
                cones.Add(row - _cone.ConeRows.Start, column, value);
        }

        foreach (var (row, variable, weight) in owners)
            Add(row, variable, weight);
        var lower = Vectors.Filled(_start.Count, double.NegativeInfinity);
        var upper = Vectors.Filled(_start.Count, double.PositiveInfinity);
        lower.AsSpan(0, Count).Clear();
        for (var i = 0; i < _cone.RowCount; i++)
        {
            for (var p = source.RowStart[i]; p < source.RowStart[i + 1]; p++)
            {
                var (column, value) = (Count + source.Columns[p], source.Values[p]);
                Add(i, column, value);
                if (i < _fixedCount)
                    lower[column] = upper[column] = -_form.Offset[i];
                else if (_form.Bounds.Contains(i))
                    (value > 0 ? lower : upper)[column] = -value * _form.Offset[i];
            }
        }

        var cost = new double[Count + _form.Cost.Length];
        Vectors.Fill(cost.AsSpan(0, Count), Price);
        var rowLower = Array.ConvertAll(_form.Offset[_fixedCount.._form.FirstBound], offset => -offset);
        var rowUpper = Vectors.Filled(rowLower.Length, double.PositiveInfinity);
        rowLower.AsSpan(0, _cone.Equalities.Count - _fixedCount).CopyTo(rowUpper);
        return new ProblemData(cost, _form.Smooth is null ? null : new ShiftedFunctions(_form.Smooth, Count))
        {
            Lower = lower,
            Upper = upper,
            Start = _start.ToArray(),
            Rows = rows.Build(rowLower.Length, cost.Length),
            RowLower = rowLower,
            RowUpper = rowUpper,
            ConeRows = cones.Build(_cone.ConeRows.Count, cost.Length),
            ConeOffset = _cone.ConeRows.Of(_form.Offset).ToArray(),
            Cones = _cone.Cones,
            Blocks = Array.ConvertAll(
                CountingSort.Identity(blockVariables.Length),
                k => _form.Map.Blocks[k].Relaxed(Count, blockVariables[k], 1)),
        };
    }
}
