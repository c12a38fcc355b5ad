using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>The functions φ_j(x) = x'H_j x / 2. They need no work space, so they are their own evaluator.</summary>
internal sealed class QuadraticForms : ISmoothFunctions, ISmoothEvaluator
{
    private readonly MatrixEntry[][] _hessians;
    private readonly string[] _names;
    private readonly Curvature[] _curvatures;

    // For the entries of all forms in turn: where an entry's row and its column stand in the Jacobian's pattern, and
    // where the entry stands in the Hessian's.
    private readonly int[] _rowPlaces, _columnPlaces, _hessianPlaces;

    /// <param name="variableCount">The length of x.</param>
    /// <param name="hessians">For each form, the distinct entries of the lower triangle of H_j.</param>
    /// <param name="names">For each form, its constraint's name.</param>
    public QuadraticForms(int variableCount, MatrixEntry[][] hessians, string[] names)
    {
        (_hessians, _names) = (hessians, names);
        var (jacobian, hessian) = (new SparseBuilder(), new SparseBuilder());
        for (var j = 0; j < Count; j++)
        {
            foreach (var (row, column, _) in hessians[j])
            {
                jacobian.Add(j, row, 0);
                jacobian.Add(j, column, 0);
                hessian.Add(row, column, 0);
            }
        }

        (JacobianPattern, HessianPattern) =
            (jacobian.Build(Count, variableCount), hessian.Build(variableCount, variableCount));
        (_rowPlaces, _columnPlaces, _hessianPlaces) =
            (new int[hessian.Count], new int[hessian.Count], new int[hessian.Count]);
        for (int j = 0, k = 0; j < Count; j++)
        {
            foreach (var (row, column, _) in hessians[j])
            {
                (_rowPlaces[k], _columnPlaces[k]) =
                    (JacobianPattern.PositionOf(j, row), JacobianPattern.PositionOf(j, column));
                _hessianPlaces[k++] = HessianPattern.PositionOf(row, column);
            }
        }

        _curvatures = new Curvature[Count];
        for (var j = 0; j < Count; j++)
            _curvatures[j] = Examine(j);
    }

    public int Count => _hessians.Length;

    public SparseMatrix JacobianPattern { get; }

    public SparseMatrix HessianPattern { get; }

    public ReadOnlySpan<MatrixEntry> HessianOf(int function) => _hessians[function];

    public string NameOf(int function) => _names[function];

    public Curvature CurvatureOf(int function) => _curvatures[function];

    public ISmoothEvaluator CreateEvaluator() => this;

    public void Values(ReadOnlySpan<double> x, Span<double> values)
    {
        for (var j = 0; j < Count; j++)
        {
            var sum = 0.0;
            foreach (var (row, column, value) in _hessians[j])
                sum += (row == column ? value / 2 : value) * x[row] * x[column];
            values[j] = sum;
        }
    }

    public void Jacobian(ReadOnlySpan<double> x, Span<double> entries)
    {
        entries.Clear();
        for (int j = 0, k = 0; j < Count; j++)
        {
            foreach (var (row, column, value) in _hessians[j])
            {
                entries[_rowPlaces[k]] += value * x[column];
                if (row != column)
                    entries[_columnPlaces[k]] += value * x[row];
                k++;
            }
        }
    }

    public void Hessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> entries)
    {
        entries.Clear();
        for (int j = 0, k = 0; j < Count; j++)
        {
            foreach (var entry in _hessians[j])
                entries[_hessianPlaces[k++]] += weights[j] * entry.Value;
        }
    }

    private Curvature Examine(int function) =>
        IsSemidefinite(function, 1) ? Curvature.Convex
        : IsSemidefinite(function, -1) ? Curvature.Concave
        : Curvature.Unknown;

    // Numbering only the form's own variables keeps the cost of many small forms linear.
    private bool IsSemidefinite(int function, double sign)
    {
        var (first, order) = (JacobianPattern.RowStart[function], JacobianPattern.ColumnsOf(function).Length);
        int Local(int variable) => JacobianPattern.PositionOf(function, variable) - first;

        var matrix = new SparseBuilder(_hessians[function].Length);
        foreach (var (row, column, value) in _hessians[function])
            matrix.Add(Local(row), Local(column), sign * value);
        using var workers = new Workers();
        return Convexity.IsSemidefinite(matrix.Build(order, order), workers);
    }
}
