using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Extended;

/// <summary>
/// A problem's equalities, or else the finite sides of its inequalities, as rows of A x + b. Bounds count as rows.
/// </summary>
internal sealed class BoundRows<T>
    where T : struct, IReal<T>
{
    // A row of the problem, or the complement of a variable; and -1 for an upper side.
    private readonly List<int> _origins = [];
    private readonly List<double> _signs = [];
    private readonly List<double> _constants = [];
    private readonly bool _areEqualities;

    public BoundRows(ProblemData problem, bool areEqualities)
    {
        _areEqualities = areEqualities;
        for (var j = 0; j < problem.VariableCount; j++)
            AddRange(~j, problem.Lower[j], problem.Upper[j]);
        for (var i = 0; i < problem.Rows.RowCount; i++)
        {
            // An empty row that holds has no interior, and needs no multiplier.
            if (problem.Rows.ColumnsOf(i).Length > 0 || problem.RowLower[i] > 0 || problem.RowUpper[i] < 0)
                AddRange(i, problem.RowLower[i], problem.RowUpper[i]);
        }

        var builder = new SparseBuilder();
        for (var k = 0; k < Count; k++)
        {
            if (_origins[k] < 0)
                builder.Add(k, ~_origins[k], _signs[k]);
            else
                builder.AddRow(k, problem.Rows, _origins[k], _signs[k]);
        }

        Matrix = builder.Build(Count, problem.VariableCount);
    }

    public int Count => _origins.Count;

    public SparseMatrix Matrix { get; }

    public T[] Evaluate(T[] x, bool withConstant)
    {
        var values = withConstant ? Reals<T>.Of(_constants.ToArray()) : new T[Count];
        Reals<T>.AddProduct(Matrix, x, values);
        return values;
    }

    public T[] MultipliersIn(PointData point)
    {
        var multipliers = new T[Count];
        for (var k = 0; k < Count; k++)
        {
            var value = _signs[k] * (_origins[k] < 0 ? point.Bounds[~_origins[k]] : point.Rows[_origins[k]]);
            multipliers[k] = _areEqualities ? value : Math.Max(value, 0);
        }

        return multipliers;
    }

    public void AddMultipliers(T[] multipliers, RealPoint<T> point)
    {
        for (var k = 0; k < Count; k++)
        {
            var origin = _origins[k];
            (origin < 0 ? ref point.Bounds[~origin] : ref point.Rows[origin]) += multipliers[k] * _signs[k];
        }
    }

    private void AddRange(int origin, double lower, double upper)
    {
        if (_areEqualities != (lower == upper))
            return;
        AddSide(origin, 1, lower);
        if (!_areEqualities)
            AddSide(origin, -1, upper);
    }

    private void AddSide(int origin, double sign, double bound)
    {
        if (!double.IsFinite(bound))
            return;
        _origins.Add(origin);
        _signs.Add(sign);
        _constants.Add(-sign * bound);
    }
}
