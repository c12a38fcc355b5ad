namespace Pennon.LinearAlgebra;

/// <summary>
/// A = D L L' D in any precision, where D gives L L' a unit diagonal. A is written into this object's rows.
/// </summary>
internal sealed class RealCholesky<T>
    where T : struct, IReal<T>
{
    // The rows of so many columns stay in the second-level cache while all later rows pass by.
    private const int PanelWidth = 24;

    // Rows that one thread takes at a time.
    private const int Strip = 32;

    // Rows go in pairs, so an odd order has a row of the identity at its end.
    private readonly int _padded;
    private readonly T[] _entries;
    private readonly T[] _scales;
    private readonly T[] _reciprocals;

    public RealCholesky(int order)
    {
        (Order, _padded) = (order, order + (order % 2));
        (_entries, _scales, _reciprocals) = (new T[Start(_padded)], new T[order], new T[_padded]);
    }

    public int Order { get; }

    /// <summary>A pivot must be above this share of its diagonal entry.</summary>
    public double LeastPivot { get; init; } = T.Epsilon;

    /// <summary>Whether the last factorisation left a row out.</summary>
    public bool IsLost(int row) => !(_reciprocals[row].Rounded > 0);

    /// <summary>A row of the lower triangle, its diagonal entry included.</summary>
    public Span<T> Row(int row) => _entries.AsSpan(Start(row), row + 1);

    public void Clear() => Array.Clear(_entries);

    /// <summary>Factors a matrix that is stored whole. False unless it is positive definite.</summary>
    public bool TryFactor(Workers workers, ReadOnlySpan<T> matrix, double shift = 0)
    {
        for (var i = 0; i < Order; i++)
        {
            matrix.Slice(i * Order, i + 1).CopyTo(Row(i));
            Row(i)[i] += shift;
        }

        return Factor(workers) == 0;
    }

    /// <summary>
    /// Factors the rows in place, and returns how many have no positive pivot. Those are left out: a solve gives their
    /// unknowns zero.
    /// </summary>
    /// <param name="workers">The threads to use.</param>
    /// <param name="shift">The share by which the diagonal is raised first.</param>
    public int Factor(Workers workers, double shift = 0)
    {
        ScaleToUnitDiagonal(shift);
        for (var first = 0; first < _padded; first += PanelWidth)
        {
            workers.ThrowIfStopped();
            var end = Math.Min(first + PanelWidth, _padded);
            Eliminate(first, end, first, end);
            workers.For(
                (_padded - end + Strip - 1) / Strip,
                (Factor: this, First: first, End: end),
                static (panel, strip, _) => panel.Factor.Eliminate(
                    panel.End + (strip * Strip), panel.End + ((strip + 1) * Strip), panel.First, panel.End));
        }

        var lost = 0;
        for (var i = 0; i < Order; i++)
            lost += IsLost(i) ? 1 : 0;
        return lost;
    }

    /// <summary>x = (D L)^-1 x.</summary>
    public void SolveLower(Span<T> x)
    {
        for (var i = 0; i < Order; i++)
            x[i] = ((x[i] * _scales[i]) - T.Dot(Row(i)[..i], x[..i])) * _reciprocals[i];
    }

    /// <summary>x = (D L)'^-1 x.</summary>
    public void SolveUpper(Span<T> x)
    {
        for (var i = Order - 1; i >= 0; i--)
        {
            var value = x[i] * _reciprocals[i];
            T.AddScaled(-value, Row(i)[..i], x[..i]);
            x[i] = value * _scales[i];
        }
    }

    /// <summary>Writes (D L)^-1 whole, by rows.</summary>
    public void InvertLower(Span<T> inverse)
    {
        inverse.Clear();
        for (var i = 0; i < Order; i++)
        {
            var row = inverse.Slice(i * Order, i + 1);
            for (var k = 0; k < i; k++)
                T.AddScaled(-(Row(i)[k] * _reciprocals[i]), inverse.Slice(k * Order, k + 1), row[..(k + 1)]);
            row[i] = _scales[i] * _reciprocals[i];
        }
    }

    private static int Start(int row) => (int)((long)row * (row + 1) / 2);

    private void ScaleToUnitDiagonal(double shift)
    {
        for (var i = 0; i < Order; i++)
        {
            var row = Row(i);
            var scale = _scales[i] = row[i].Rounded > 0 ? 1 / Math.Sqrt(row[i].Rounded) : 0;
            for (var j = 0; j <= i; j++)
                row[j] = row[j] * scale * _scales[j];
            row[i] += scale.Rounded > 0 ? shift : 0;
        }

        if (_padded > Order)
            Row(Order)[Order] = 1;
    }

    // Finishes some columns of some rows, two by two.
    private void Eliminate(int firstRow, int endRow, int firstColumn, int endColumn)
    {
        var dots = new T[4];
        for (var i = firstRow; i < Math.Min(endRow, _padded); i += 2)
        {
            Span<T> upper = Row(i), lower = Row(i + 1);
            for (var j = firstColumn; j < endColumn && j <= i; j += 2)
            {
                T.UnitDots(upper[..j], lower[..j], Row(j)[..j], Row(j + 1)[..j], dots);
                if (j == i)
                {
                    SetPivot(i, upper[i] - dots[0]);
                    lower[i] = (lower[i] - dots[2]) * _reciprocals[i];
                    SetPivot(i + 1, lower[i + 1] - dots[3] - (lower[i] * lower[i]));
                    break;
                }

                var link = Row(j + 1)[j];
                upper[j] = (upper[j] - dots[0]) * _reciprocals[j];
                lower[j] = (lower[j] - dots[2]) * _reciprocals[j];
                upper[j + 1] = (upper[j + 1] - dots[1] - (upper[j] * link)) * _reciprocals[j + 1];
                lower[j + 1] = (lower[j + 1] - dots[3] - (lower[j] * link)) * _reciprocals[j + 1];
            }
        }
    }

    private void SetPivot(int row, T pivot) =>
        _reciprocals[row] = pivot.Rounded > LeastPivot ? 1 / T.Sqrt(pivot) : 0;
}
