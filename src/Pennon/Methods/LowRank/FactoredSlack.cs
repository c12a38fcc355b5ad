using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>The slack S in the scaled rows, with both triangles and all of the diagonal.</summary>
internal sealed class FactoredSlack
{
    // What the rounding of a mean leaves of equal entries.
    private const double Rounding = 1e-13;

    private readonly double[] _constant;
    private readonly int[] _diagonal;
    private readonly int[] _penalized;

    /// <param name="form">The problem.</param>
    /// <param name="penalized">The pattern of the constraints that are no spheres.</param>
    public FactoredSlack(FactoredForm form, SparseMatrix penalized)
    {
        var builder = new SparseBuilder(form.Order + form.Terms.Constant.Length + penalized.Count);
        foreach (var entry in form.Terms.Constant)
            builder.Add(entry.Row, entry.Column, form.Scaled(entry));
        for (var i = 0; i < form.Order; i++)
        {
            builder.Add(i, i, 0);
            foreach (var j in penalized.ColumnsOf(i))
                builder.AddLower(i, j, 0);
        }

        Lower = builder.Build(form.Order, form.Order);
        Matrix = Lower.Symmetric();
        (_constant, _diagonal, _penalized) = ([.. Matrix.Values], new int[form.Order], new int[penalized.Count]);
        Sizes = new double[form.Order];
        for (var i = 0; i < form.Order; i++)
        {
            _diagonal[i] = Matrix.PositionOf(i, i);
            for (var p = penalized.RowStart[i]; p < penalized.RowStart[i + 1]; p++)
                _penalized[p] = Matrix.PositionOf(i, penalized.Columns[p]);
        }

        Offsets = Array.ConvertAll(_diagonal, p => _constant[p]);
        form.Spheres.Average(Offsets);
        foreach (var row in form.Spheres.Free)
            Offsets[row] = 0;
        for (var i = 0; i < form.Order; i++)
        {
            var rest = _constant[_diagonal[i]] - Offsets[i];
            _constant[_diagonal[i]] = Math.Abs(rest) > Rounding * Math.Abs(Offsets[i]) ? rest : 0;
        }
    }

    /// <summary>The part of C's diagonal that is the same over a sphere. It moves nothing, and is left out.</summary>
    public double[] Offsets { get; }

    public SparseMatrix Matrix { get; }

    /// <summary>The pattern of the lower triangle. Its values are free for any use.</summary>
    public SparseMatrix Lower { get; }

    /// <summary>For each row, its largest entry off the diagonal, as of the last <see cref="Reset"/>.</summary>
    public double[] Sizes { get; }

    /// <summary>The largest entry of C.</summary>
    public double CostSize => Vectors.MaxAbs(_constant);

    public ref double Diagonal(int row) => ref Matrix.Values[_diagonal[row]];

    /// <summary>S = C plus a combination of the penalised constraints. The spheres' part comes later.</summary>
    public void Reset(SparseMatrix combination)
    {
        var (values, starts) = (Matrix.Values, Matrix.RowStart);
        _constant.CopyTo(values, 0);
        for (var p = 0; p < _penalized.Length; p++)
            values[_penalized[p]] += combination.Values[p];
        for (var i = 0; i < Sizes.Length; i++)
        {
            var largest = 0.0;
            for (var p = starts[i]; p < starts[i + 1]; p++)
                largest = Math.Max(largest, p == _diagonal[i] ? 0 : Math.Abs(values[p]));
            Sizes[i] = largest;
        }
    }

    /// <summary>Writes D S D into <see cref="Lower"/>.</summary>
    public void WriteLower(double[] diagonal)
    {
        for (var i = 0; i < diagonal.Length; i++)
        {
            for (int p = Lower.RowStart[i], q = Matrix.RowStart[i]; p < Lower.RowStart[i + 1]; p++, q++)
                Lower.Values[p] = diagonal[i] * Matrix.Values[q] * diagonal[Lower.Columns[p]];
        }
    }
}
