using Pennon.LinearAlgebra;

namespace Pennon.Conic;

/// <summary>
/// Where a matrix block lives in the two kinds of vector. A <em>slack</em> holds the full matrix, unless S(x) is
/// sparse: then it holds the entries of <see cref="Pattern"/>. A <em>multiplier</em> holds the full matrix, unless dual
/// scaling keeps it on the <see cref="Filled"/> pattern.
/// </summary>
internal sealed class BlockShape
{
    // Solves with a sparse factor need 4 n nnz(L) flops at about a third of the rate of a product's 2 n^3.
    private const double DensestSparseFactor = 0.16;

    // Below this order, a product is over before a second thread wakes.
    private const int LeastParallelOrder = 128;

    // The pattern with both triangles, by columns; the values are positions in the lower triangle.
    private readonly int[] _fullStart = [];
    private readonly int[] _fullRows = [];
    private readonly int[] _fullPositions = [];

    public BlockShape(
        int order, SparseMatrix? pattern, int slackOffset, int multiplierOffset, AnalysisCache cache, Workers workers,
        bool isOnPattern = false)
    {
        (Order, Pattern, SlackOffset, MultiplierOffset) = (order, pattern, slackOffset, multiplierOffset);
        if (Pattern is null)
            return;

        (_fullStart, _fullRows, _fullPositions) = BothTriangles(Pattern);
        var symbolic = cache.Analyze(workers, Pattern);
        Symbolic = symbolic.NonZeros <= DensestSparseFactor * Order * Order ? symbolic : null;
        Filled = isOnPattern ? new FilledPattern(symbolic) : null;
    }

    public int Order { get; }

    public int SlackOffset { get; }

    public int MultiplierOffset { get; }

    /// <summary>The lower triangle of a sparse S(x), diagonal included; null if S(x) is stored in full.</summary>
    public SparseMatrix? Pattern { get; }

    /// <summary>The analysis of S(x), if its Cholesky factor is sparse too.</summary>
    public SymbolicFactor? Symbolic { get; }

    /// <summary>The entries that a multiplier holds, if not all: those of the slack's factor.</summary>
    public FilledPattern? Filled { get; }

    public int MultiplierLength => Filled?.Lower.Count ?? checked(Order * Order);

    public int SlackLength => Pattern?.Count ?? Order * Order;

    /// <summary>The view of a multiplier that is stored in full.</summary>
    public DenseMatrix Multiplier(double[] vector) => DenseMatrix.Square(vector, Order, MultiplierOffset);

    /// <summary>The block's entries in a multiplier.</summary>
    public Span<double> Entries(double[] multiplier) => multiplier.AsSpan(MultiplierOffset, MultiplierLength);

    /// <summary>The block's entries in a slack.</summary>
    public Span<double> Slack(double[] vector) => vector.AsSpan(SlackOffset, SlackLength);

    /// <summary>The view of a slack that is stored in full.</summary>
    public DenseMatrix FullSlack(double[] vector) => DenseMatrix.Square(vector, Order, SlackOffset);

    public int SlackDiagonal(int i) => SlackOffset + (Pattern is null ? i * (Order + 1) : Pattern.RowStart[i + 1] - 1);

    /// <summary>Adds a multiple of the identity to a slack.</summary>
    public void Shift(double[] slack, double shift)
    {
        for (var i = 0; i < Order; i++)
            slack[SlackDiagonal(i)] += shift;
    }

    public double SmallestEigenvalue(Workers workers, double[] slack)
    {
        var full = new DenseMatrix(Order, Order);
        Expand(slack, full);
        return SymmetricEigen.Smallest(workers, full);
    }

    /// <summary>Writes both triangles of a slack.</summary>
    public void Expand(double[] slack, DenseMatrix destination)
    {
        if (Pattern is null)
        {
            FullSlack(slack).CopyTo(destination);
            return;
        }

        for (var j = 0; j < Order; j++)
        {
            var column = destination.Column(j);
            column.Clear();
            for (var p = _fullStart[j]; p < _fullStart[j + 1]; p++)
                column[_fullRows[p]] = slack[SlackOffset + _fullPositions[p]];
        }
    }

    public double Inner(double[] slack, double[] multiplier)
    {
        if (Pattern is null)
            return Vectors.Dot(slack.AsSpan(SlackOffset, SlackLength), multiplier.AsSpan(MultiplierOffset));

        var sum = 0.0;
        for (var i = 0; i < Order; i++)
        {
            var column = Multiplier(multiplier).Column(i);
            var diagonal = Pattern.RowStart[i + 1] - 1;
            for (var p = Pattern.RowStart[i]; p < diagonal; p++)
                sum += 2 * slack[SlackOffset + p] * column[Pattern.Columns[p]];
            sum += slack[SlackOffset + diagonal] * column[i];
        }

        return sum;
    }

    /// <summary>y = S x, for a sparse slack S.</summary>
    public void MultiplyVector(double[] slack, ReadOnlySpan<double> x, Span<double> y)
    {
        for (var j = 0; j < Order; j++)
        {
            var sum = 0.0;
            for (var p = _fullStart[j]; p < _fullStart[j + 1]; p++)
                sum += slack[SlackOffset + _fullPositions[p]] * x[_fullRows[p]];
            y[j] = sum;
        }
    }

    /// <summary>product = left S, for a slack S.</summary>
    public void Multiply(Workers workers, DenseMatrix left, double[] slack, DenseMatrix product)
    {
        if (Pattern is null)
        {
            Dense.Multiply(workers, 1, left, Op.None, FullSlack(slack), Op.None, 0, product);
            return;
        }

        var parts = Order < LeastParallelOrder ? 1 : 4 * workers.Count;
        workers.For(parts, (Shape: this, left, slack, product, parts), static (job, part, _) =>
        {
            var shape = job.Shape;
            for (var j = part * shape.Order / job.parts; j < (part + 1) * shape.Order / job.parts; j++)
            {
                var range = shape._fullStart[j]..shape._fullStart[j + 1];
                ColumnCombination.Write(
                    job.left, shape._fullRows.AsSpan(range), job.slack.AsSpan(shape.SlackOffset),
                    shape._fullPositions.AsSpan(range), job.product.Column(j));
            }
        });
    }

    private static (int[] Start, int[] Rows, int[] Positions) BothTriangles(SparseMatrix lower)
    {
        var builder = new SparseBuilder(2 * lower.Count);
        for (var i = 0; i < lower.RowCount; i++)
        {
            for (var p = lower.RowStart[i]; p < lower.RowStart[i + 1]; p++)
            {
                builder.Add(i, lower.Columns[p], p);
                if (lower.Columns[p] != i)
                    builder.Add(lower.Columns[p], i, p);
            }
        }

        var full = builder.Build(lower.RowCount, lower.RowCount);
        var positions = new int[full.Count];
        for (var p = 0; p < positions.Length; p++)
            positions[p] = (int)full.Values[p];
        return (full.RowStart, full.Columns, positions);
    }
}
