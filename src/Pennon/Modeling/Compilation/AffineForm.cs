using System.Runtime.InteropServices;

namespace Pennon.Modeling;

/// <summary>Constant + sum of Values[k] v[Columns[k]] + sum of AtomWeights[k] Atoms[k]. Columns are distinct.</summary>
internal sealed record AffineForm(double Constant, int[] Columns, double[] Values)
{
    /// <summary>The nonlinear terms that have no column yet.</summary>
    public Expression[] Atoms { get; init; } = [];

    public double[] AtomWeights { get; init; } = [];

    public static AffineForm Of(int column) => new(0, [column], [1]);

    /// <summary>A multiple of a form that has no atoms.</summary>
    public AffineForm Times(double factor) =>
        factor == 1 ? this : new(factor * Constant, Columns, Array.ConvertAll(Values, value => factor * value));
}

/// <summary>Adds up coefficients by column, in time that does not depend on the number of columns.</summary>
internal sealed class Accumulator
{
    private readonly List<int> _columns = [];
    private double[] _values = [];
    private bool[] _present = [];
    private int[] _lastColumns = [];

    public int Count => _columns.Count;

    public void Add(int column, double value)
    {
        if (column >= _values.Length)
        {
            Array.Resize(ref _values, Math.Max(2 * _values.Length, column + 1));
            Array.Resize(ref _present, _values.Length);
        }

        if (!_present[column])
            _columns.Add(column);
        _present[column] = true;
        _values[column] += value;
    }

    public void Add(double weight, AffineForm form)
    {
        for (var k = 0; k < form.Columns.Length; k++)
            Add(form.Columns[k], weight * form.Values[k]);
    }

    /// <summary>
    /// The sum so far, with ascending columns. The accumulator is then empty. Forms in a row with the same columns, as
    /// the rows of a dense matrix have, share one array of them.
    /// </summary>
    public AffineForm Take(double constant, bool keepZeros = true)
    {
        var ascending = true;
        for (var k = 1; k < _columns.Count; k++)
            ascending &= _columns[k - 1] < _columns[k];
        if (!ascending)
            _columns.Sort();

        var columns = CollectionsMarshal.AsSpan(_columns);
        var (values, count) = (new double[columns.Length], 0);
        foreach (var column in columns)
        {
            if (keepZeros || _values[column] != 0)
                (columns[count], values[count++]) = (column, _values[column]);
            (_values[column], _present[column]) = (0, false);
        }

        if (!columns[..count].SequenceEqual(_lastColumns))
            _lastColumns = columns[..count].ToArray();
        _columns.Clear();
        Array.Resize(ref values, count);
        return new AffineForm(constant, _lastColumns, values);
    }
}

/// <summary>The linear part of a form, with columns appended that it does not have yet.</summary>
internal sealed class FormBuilder(AffineForm form)
{
    private readonly List<int> _columns = [.. form.Columns];
    private readonly List<double> _values = [.. form.Values];

    public void Add(int column, double value)
    {
        _columns.Add(column);
        _values.Add(value);
    }

    public AffineForm Build()
    {
        var order = LinearAlgebra.CountingSort.Identity(_columns.Count);
        var (columns, values) = (_columns.ToArray(), new double[order.Length]);
        Array.Sort(columns, order);
        for (var k = 0; k < order.Length; k++)
            values[k] = _values[order[k]];
        return new AffineForm(form.Constant, columns, values);
    }
}
