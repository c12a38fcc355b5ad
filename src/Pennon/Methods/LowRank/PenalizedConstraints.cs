using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>
/// The constraints that are no spheres, A(Y) = c, each divided by the norm of its matrix. Y is only ever formed on
/// their pattern.
/// </summary>
internal sealed class PenalizedConstraints
{
    private readonly int[] _variables;
    private readonly double[] _norms;

    // The lower triangle of the pattern, and the constraints by its entries, off the diagonal counted twice.
    private readonly SparseMatrix _samples;
    private readonly SparseMatrix _map;
    private readonly RowShares _shares;

    // For each entry of the combination, its place in the lower triangle and the share that it has of that.
    private readonly int[] _sources;
    private readonly double[] _halves;

    public PenalizedConstraints(FactoredForm form, Workers workers)
    {
        var (terms, pattern, map) = (form.Terms, new SparseBuilder(), new SparseBuilder());
        _variables = Array.FindAll(terms.Variables, t => !form.Spheres.IsKept[t]);
        (_norms, Targets) = (new double[Count], new double[Count]);
        for (var c = 0; c < Count; c++)
        {
            foreach (var entry in terms.Term(_variables[c]))
            {
                pattern.Add(entry.Row, entry.Column, 0);
                _norms[c] += (entry.Row == entry.Column ? 1 : 2) * Math.Pow(form.Scaled(entry), 2);
            }

            _norms[c] = _norms[c] > 0 ? Math.Sqrt(_norms[c]) : 1;
            Targets[c] = form.Targets[_variables[c]] / _norms[c];
        }

        _samples = pattern.Build(form.Order, form.Order);
        for (var c = 0; c < Count; c++)
        {
            foreach (var entry in terms.Term(_variables[c]))
            {
                var weight = (entry.Row == entry.Column ? 1 : 2) / _norms[c];
                map.Add(c, _samples.PositionOf(entry.Row, entry.Column), weight * form.Scaled(entry));
            }
        }

        (_map, _shares) = (map.Build(Count, _samples.Count), new RowShares(_samples, workers));
        Combination = _samples.Symmetric();
        (_sources, _halves) = (new int[Combination.Count], new double[Combination.Count]);
        for (var i = 0; i < form.Order; i++)
        {
            for (var p = Combination.RowStart[i]; p < Combination.RowStart[i + 1]; p++)
            {
                var j = Combination.Columns[p];
                (_sources[p], _halves[p]) = (_samples.PositionOf(Math.Max(i, j), Math.Min(i, j)), i == j ? 1 : 0.5);
            }
        }
    }

    public int Count => _variables.Length;

    public double[] Targets { get; }

    /// <summary>Both triangles of the matrix that <see cref="Combine"/> made last.</summary>
    public SparseMatrix Combination { get; }

    /// <summary>The coefficients that a product with the Hessian goes through, beside the slack's.</summary>
    public double Entries => (2.0 * Combination.Count) + (_map.Count / 2.0);

    /// <summary>values = A(U V' + V U').</summary>
    public void Apply(DenseMatrix u, DenseMatrix v, double[] values)
    {
        if (Count == 0)
            return;
        _shares.Sum((begin, end) =>
        {
            RowKernels.Sample(_samples, u, v, begin, end);
            return 0;
        });
        _map.Multiply(_samples.Values, values);
    }

    /// <summary>Sets <see cref="Combination"/> to scale times the sum of weight times matrix.</summary>
    public void Combine(double scale, double[] weights)
    {
        var (sums, values) = (_samples.Values, Combination.Values);
        Array.Clear(sums);
        _map.AddTransposeProduct(scale, weights, sums);
        for (var p = 0; p < values.Length; p++)
            values[p] = _halves[p] * sums[_sources[p]];
    }

    /// <summary>For each row, about the sum of |(F_i V)_row|^2, from the squared lengths of the rows of V.</summary>
    public double[] Curvatures(double[] squares)
    {
        var (weights, result) = (new double[_samples.Count], new double[squares.Length]);
        for (var p = 0; p < _map.Count; p++)
            weights[_map.Columns[p]] += _map.Values[p] * _map.Values[p];
        for (var i = 0; i < result.Length; i++)
        {
            for (var p = Combination.RowStart[i]; p < Combination.RowStart[i + 1]; p++)
                result[i] += _halves[p] * _halves[p] * weights[_sources[p]] * squares[Combination.Columns[p]];
        }

        return result;
    }

    /// <summary>The largest right-hand side or term of any constraint, from the same squares.</summary>
    public double LargestTerm(double[] squares)
    {
        for (var i = 0; i < squares.Length; i++)
        {
            for (var p = _samples.RowStart[i]; p < _samples.RowStart[i + 1]; p++)
                _samples.Values[p] = Math.Sqrt(squares[i] * squares[_samples.Columns[p]]);
        }

        var largest = Vectors.MaxAbs(Targets);
        for (var p = 0; p < _map.Count; p++)
            Vectors.Raise(ref largest, Math.Abs(_map.Values[p]) * _samples.Values[_map.Columns[p]]);
        return largest;
    }

    /// <summary>Writes these constraints' multipliers among the problem's variables.</summary>
    public void ToVariables(double[] multipliers, double[] x)
    {
        for (var c = 0; c < Count; c++)
            x[_variables[c]] = multipliers[c] / _norms[c];
    }

    /// <summary>The reverse.</summary>
    public void FromVariables(double[] x, double[] multipliers)
    {
        for (var c = 0; c < Count; c++)
            multipliers[c] = x[_variables[c]] * _norms[c];
    }
}
