namespace Pennon.Modeling;

/// <summary>
/// The entries of a matrix, or a sum or product that is worked out when they are first needed. So <c>K += term</c> in a
/// loop is linear in the size of the terms, and the trace of a product never forms the product.
/// </summary>
internal sealed class MatrixSource
{
    private readonly double _rightWeight;

    // MatrixEntries, rows of numbers, a variable or the operands. One field, so that another thread sees just one.
    private object _state;
    private bool _isOperand;

    public MatrixSource(MatrixEntries entries) => _state = entries;

    public MatrixSource(double[][] rows) => _state = DenseRows = rows;

    public MatrixSource(LargePsdMatrix variable) => _state = Variable = variable;

    private MatrixSource(object operands, double rightWeight) => (_state, _rightWeight) = (operands, rightWeight);

    public MatrixEntries Entries
    {
        get
        {
            var entries = _state switch
            {
                double[][] rows => MatrixData.EntriesOf(rows),
                LargePsdMatrix variable => variable.Whole(),
                PendingSum => AddUp(),
                PendingProduct product => MatrixProducts.Multiply(product.Left.Entries, product.Right.Entries),
                var state => (MatrixEntries)state,
            };
            _state = entries;
            return entries;
        }
    }

    /// <summary>The rows of a dense matrix of numbers. Its products with vectors share them as their weights.</summary>
    public double[][]? DenseRows { get; }

    /// <summary>A large matrix variable, of which single entries cost far less than <see cref="Entries"/>.</summary>
    public LargePsdMatrix? Variable { get; }

    public PendingProduct? Factors => _state as PendingProduct;

    public static MatrixSource Sum(MatrixSource left, double rightWeight, MatrixSource right) =>
        new(new PendingSum(left.AsOperand(), right.AsOperand()), rightWeight);

    public static MatrixSource Product(MatrixSource left, MatrixSource right) =>
        new(new PendingProduct(left.AsFactor(), right.AsFactor()), 0);

    /// <summary>The sum of left[i, j] times right[i, j], or times right[j, i].</summary>
    public static Expression Inner(MatrixSource left, MatrixSource right, bool transposed) =>
        left.Variable?.Inner(right.Entries) ?? right.Variable?.Inner(left.Entries)
        ?? MatrixProducts.Inner(left.Entries, right.Entries, transposed);

    private MatrixSource AsFactor() => Variable is null ? new(Entries) : this;

    /// <summary>
    /// A sum that is used twice is worked out, so that pending sums form a tree and none is walked twice.
    /// </summary>
    private MatrixSource AsOperand()
    {
        if (_isOperand)
            _state = Entries;
        _isOperand = true;
        return this;
    }

    private MatrixEntries AddUp()
    {
        var (sum, pending) = (new MatrixEntriesBuilder(), new Stack<(MatrixSource Source, double Weight)>([(this, 1)]));
        while (pending.TryPop(out var next))
        {
            if (next.Source._state is PendingSum(var left, var right))
            {
                pending.Push((right, next.Weight * next.Source._rightWeight));
                pending.Push((left, next.Weight));
            }
            else
            {
                sum.Add(next.Weight, next.Source.Entries);
            }
        }

        return sum.Build();
    }

    internal sealed record PendingProduct(MatrixSource Left, MatrixSource Right);

    private sealed record PendingSum(MatrixSource Left, MatrixSource Right);
}
