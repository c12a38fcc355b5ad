using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>
/// The squares of the rows of a tall, dense matrix A, as in least squares. The dense kernel multiplies them out to
/// A'WA, which is smaller than A.
/// </summary>
internal sealed class DenseSquares
{
    // The dense kernel is some thirty times faster than a scatter, which repays the zeros of rows as full as this.
    private const double LeastDensity = 0.25;

    // Shorter rows, or fewer products in all, are scattered in less time than the kernel takes to load.
    private const int ShortRow = 16;
    private const long FewProducts = 10_000_000;

    // Enough for the kernel's full speed, and a small copy.
    private const int RowsPerProduct = 256;

    private readonly List<QuadraticTerm> _rows;
    private readonly int[] _variables;

    private DenseSquares(List<QuadraticTerm> rows, int[] variables, long products) =>
        (_rows, _variables, Products) = (rows, variables, products);

    /// <summary>The products that multiplying them out one by one would take.</summary>
    public long Products { get; }

    /// <summary>The long squares among the terms; null unless they are many and dense.</summary>
    public static DenseSquares? Find(List<QuadraticTerm> terms, Accumulator sum)
    {
        var (rows, length, products) = (terms.FindAll(IsRow), 0L, 0L);
        foreach (var row in rows)
            (length, products) = (length + row.Length, products + row.Products);
        if (products < FewProducts)
            return null;
        for (var t = 0; t < rows.Count; t++)
        {
            if (t == 0 || rows[t].Left.Columns != rows[t - 1].Left.Columns)
                sum.Add(0, rows[t].Left);
        }

        var variables = sum.Take(0).Columns;
        return rows.Count >= variables.Length && length >= LeastDensity * rows.Count * variables.Length
            ? new(rows, variables, products)
            : null;
    }

    /// <summary>
    /// The terms that this was found in, with its squares replaced by each variable times its row of A'WA. Only the
    /// quadratic part stays the same.
    /// </summary>
    public List<QuadraticTerm> Condense(List<QuadraticTerm> terms)
    {
        var (condensed, gram) = (terms.FindAll(term => !IsRow(term)), Gram());
        for (var j = 0; j < _variables.Length; j++)
            condensed.Add(new(1, AffineForm.Of(_variables[j]), new(0, _variables, gram.Column(j).ToArray())));
        return condensed;
    }

    private static bool IsRow(QuadraticTerm term) => term.IsSquare && term.Length > ShortRow;

    private DenseMatrix Gram()
    {
        var n = _variables.Length;
        DenseMatrix gram = new(n, n), rows = new(n, RowsPerProduct), weighted = new(n, RowsPerProduct);
        using var workers = new Workers();
        for (var first = 0; first < _rows.Count; first += RowsPerProduct)
        {
            var count = Math.Min(RowsPerProduct, _rows.Count - first);
            for (var k = 0; k < count; k++)
            {
                Scatter(_rows[first + k].Left, rows.Column(k));
                Vectors.Scale(_rows[first + k].Weight, rows.Column(k), weighted.Column(k));
            }

            Dense.MultiplyLower(
                workers, 1, rows.Slice(0, 0, n, count), Op.None, weighted.Slice(0, 0, n, count), Op.Transpose, 1, gram);
        }

        Dense.MirrorLower(gram);
        return gram;
    }

    private void Scatter(AffineForm form, Span<double> row)
    {
        if (form.Columns.Length == row.Length)
        {
            form.Values.CopyTo(row);
            return;
        }

        row.Clear();
        for (int k = 0, j = 0; k < form.Columns.Length; k++)
        {
            while (_variables[j] != form.Columns[k])
                j++;
            row[j] = form.Values[k];
        }
    }
}
