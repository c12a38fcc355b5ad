namespace Pennon.Modeling;

/// <summary>Products of matrices of expressions, in time that goes with their nonzero entries.</summary>
internal static class MatrixProducts
{
    public static MatrixEntries Multiply(MatrixEntries left, MatrixEntries right)
    {
        var product = new MatrixEntriesBuilder();
        for (var p = 0; p < left.Count; p++)
        {
            var (row, inner) = (left.Row(p), left.Column(p));
            for (var q = right.FirstOfRow(inner); q < right.Count && right.Row(q) == inner; q++)
                product.Add(row, right.Column(q), left.Weights[p] * right.Weights[q], left.Terms[p] * right.Terms[q]);
            if (p + 1 == left.Count || left.Row(p + 1) != row)
                product.Merge();
        }

        return product.Build();
    }

    public static VectorExpression Multiply(MatrixExpression matrix, VectorExpression vector)
    {
        if (matrix.ColumnCount != vector.Count)
        {
            throw Guard.Mistake(
                $"{matrix} needs a vector of {matrix.ColumnCount} entries, but {vector} has {vector.Count}.",
                "Is a Transpose missing?");
        }

        if (matrix.Source.DenseRows is { } dense)
            return new VectorExpression(Multiply(dense, vector.Entries));
        var (entries, rows, sum) = (matrix.Entries, new Expression[matrix.RowCount], new SumOfProducts());
        for (int i = 0, p = 0; i < rows.Length; i++)
        {
            for (; p < entries.Count && entries.Row(p) == i; p++)
                sum.Add(entries.Weights[p], entries.Terms[p], vector.Entries[entries.Column(p)]);
            rows[i] = sum.Take();
        }

        return new VectorExpression(rows);
    }

    /// <summary>The sum of left[i, j] times right[i, j], or times right[j, i].</summary>
    public static Expression Inner(MatrixEntries left, MatrixEntries right, bool transposed)
    {
        var (sparser, denser) = left.Count <= right.Count ? (left, right) : (right, left);
        var sum = new SumOfProducts();
        for (var p = 0; p < sparser.Count; p++)
        {
            var (i, j) = (sparser.Row(p), sparser.Column(p));
            var q = transposed ? denser.Find(j, i) : denser.Find(i, j);
            if (q >= 0)
                sum.Add(sparser.Weights[p] * denser.Weights[q], sparser.Terms[p], denser.Terms[q]);
        }

        return sum.Take();
    }

    /// <summary>A row without zeros becomes one node, which copies neither the row nor the vector.</summary>
    private static Expression[] Multiply(double[][] rows, Expression[] vector)
    {
        var (hasNumbers, sum) = (Array.Exists(vector, entry => entry.IsNumber), new SumOfProducts());
        return Array.ConvertAll(rows, row =>
        {
            if (!hasNumbers && Array.IndexOf(row, 0) < 0)
                return Algebra.Sum(vector, row);
            for (var j = 0; j < row.Length; j++)
            {
                if (row[j] != 0)
                    sum.Add(row[j], Algebra.One, vector[j]);
            }

            return sum.Take();
        });
    }
}

/// <summary>Builds one sum node, with numeric factors as its weights.</summary>
internal sealed class SumOfProducts
{
    private readonly List<Expression> _terms = [];
    private readonly List<double> _weights = [];

    public void Add(double weight, Expression left, Expression right)
    {
        if (left.IsNumber)
            (weight, left) = (weight * left.Number, Algebra.One);
        if (right.IsNumber)
            (weight, right) = (weight * right.Number, Algebra.One);
        if (Algebra.Finite(weight) == 0)
            return;
        _terms.Add(left * right);
        _weights.Add(weight);
    }

    public Expression Take()
    {
        var sum = Algebra.Sum([.. _terms], [.. _weights]);
        _terms.Clear();
        _weights.Clear();
        return sum;
    }
}
