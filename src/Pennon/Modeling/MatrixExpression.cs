using System.Runtime.CompilerServices;
using CSparse.Storage;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Modeling;

namespace Pennon;

/// <summary>
/// An immutable sparse matrix of expressions. Two-dimensional arrays, Math.NET and CSparse matrices, and lists of rows
/// such as <c>[[x, 1], [1, y]]</c> convert to it. There is no <c>&gt;=</c>, which could mean two things: write
/// <c>Psd(A - B)</c>, or compare <see cref="Flatten"/> or <see cref="LowerTriangle"/>.
/// </summary>
[CollectionBuilder(typeof(MatrixExpression), nameof(Create))]
public sealed partial class MatrixExpression
{
    internal MatrixExpression(int rowCount, int columnCount, MatrixEntriesBuilder entries)
        : this(rowCount, columnCount, new MatrixSource(entries.Build()))
    {
    }

    internal MatrixExpression(int rowCount, int columnCount, MatrixSource source)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rowCount);
        ArgumentOutOfRangeException.ThrowIfNegative(columnCount);
        (RowCount, ColumnCount, Source) = (rowCount, columnCount, source);
    }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The number of columns.</summary>
    public int ColumnCount { get; }

    internal MatrixSource Source { get; }

    internal MatrixEntries Entries => Source.Entries;

    internal string? Name { get; set; }

    /// <summary>For a PSD variable, the constraint that makes it one.</summary>
    internal Constraint<Matrix<double>>? Domain { get; set; }

    /// <summary>An entry.</summary>
    public Expression this[int row, int column]
    {
        get
        {
            Guard.Index(row, RowCount, "row");
            Guard.Index(column, ColumnCount, "column");
            return Source.Variable?[row, column]
                ?? (Entries.Find(row, column) is var at && at >= 0 ? Entries.Value(at) : Algebra.Zero);
        }
    }

    /// <summary>A submatrix.</summary>
    public MatrixExpression this[Range rows, Range columns]
    {
        get
        {
            var (top, height) = Guard.Range(rows, RowCount, "rows");
            var (left, width) = Guard.Range(columns, ColumnCount, "columns");
            if (Source.Variable is { } variable)
                return MatrixData.Of(height, width, (i, j) => variable[top + i, left + j]);
            var (entries, part) = (Entries, new MatrixEntriesBuilder());
            for (int k = entries.FirstOfRow(top), end = entries.FirstOfRow(top + height); k < end; k++)
            {
                if ((uint)(entries.Column(k) - left) < width)
                    part.Add(entries.Row(k) - top, entries.Column(k) - left, entries.Weights[k], entries.Terms[k]);
            }

            return new(height, width, part);
        }
    }

    /// <summary>A constant matrix. The values are copied.</summary>
    public static implicit operator MatrixExpression(double[,] values) =>
        MatrixData.From(Guard.NotNull(values).GetLength(0), values.GetLength(1), (i, j) => values[i, j]);

    /// <summary>A constant matrix, dense or sparse. The values are copied.</summary>
    public static implicit operator MatrixExpression(Matrix<double> values) => MatrixData.From(Guard.NotNull(values));

    /// <summary>A constant matrix. The values are copied.</summary>
    public static implicit operator MatrixExpression(CompressedColumnStorage<double> values) =>
        MatrixData.From(Guard.NotNull(values));

    /// <summary>A matrix of the given entries.</summary>
    public static implicit operator MatrixExpression(Expression[,] entries) =>
        MatrixData.Of(Guard.NotNull(entries).GetLength(0), entries.GetLength(1), (i, j) => entries[i, j]);

    /// <summary>The sum.</summary>
    public static MatrixExpression operator +(MatrixExpression left, MatrixExpression right) =>
        Sum(left, "+", 1, right);

    /// <summary>The difference.</summary>
    public static MatrixExpression operator -(MatrixExpression left, MatrixExpression right) =>
        Sum(left, "-", -1, right);

    /// <summary>The negative.</summary>
    public static MatrixExpression operator -(MatrixExpression matrix) => -1 * matrix;

    /// <summary>A multiple.</summary>
    public static MatrixExpression operator *(double factor, MatrixExpression matrix) =>
        Guard.NotNull(matrix).Times(factor);

    /// <summary>A multiple.</summary>
    public static MatrixExpression operator *(MatrixExpression matrix, double factor) => factor * matrix;

    /// <summary>Divides every entry.</summary>
    public static MatrixExpression operator /(MatrixExpression matrix, Expression divisor) => 1 / divisor * matrix;

    /// <summary>Divides each entry by its counterpart. No inverse matrix is involved.</summary>
    public static MatrixExpression operator /(MatrixExpression left, MatrixExpression right) =>
        Entrywise.Combine(left, "/", right, (a, b) => a / b);

    /// <summary>Divides a scalar by each entry. This is not an inverse matrix.</summary>
    public static MatrixExpression operator /(Expression left, MatrixExpression right) =>
        Entrywise.Apply(right, b => left / b);

    /// <summary>The matrix product.</summary>
    public static MatrixExpression operator *(MatrixExpression left, MatrixExpression right) =>
        Guard.NotNull(left).ColumnCount == Guard.NotNull(right).RowCount
            ? new(left.RowCount, right.ColumnCount, MatrixSource.Product(left.Source, right.Source))
            : throw Guard.Mistake(
                $"A product needs as many columns on the left as rows on the right, but got {left} and {right}.",
                "Is a Transpose missing?");

    /// <summary>The product with a constant vector.</summary>
    public static VectorExpression operator *(MatrixExpression matrix, double[] vector) =>
        matrix * (VectorExpression)vector;

    /// <summary>The product with a constant vector.</summary>
    public static VectorExpression operator *(MatrixExpression matrix, Vector<double> vector) =>
        matrix * (VectorExpression)vector;

    /// <summary>Each entry equals its counterpart.</summary>
    public static Constraint<Matrix<double>> operator ==(MatrixExpression left, MatrixExpression right) =>
        MatrixEquality.Of(Sum(left, "==", -1, right));

    /// <summary>Not a constraint; C# demands it beside <c>==</c>.</summary>
    [Obsolete(Guard.NotEqualMessage, error: true)]
    public static Constraint<Matrix<double>> operator !=(MatrixExpression left, MatrixExpression right) =>
        throw new NotSupportedException(Guard.NotEqualMessage);

    /// <summary>A matrix of the given rows. A collection expression calls this.</summary>
    public static MatrixExpression Create(ReadOnlySpan<VectorExpression> rows)
    {
        var all = rows.ToArray();
        var odd = Array.FindIndex(all, row => Guard.NotNull(row).Count != all[0].Count);
        return odd < 0
            ? MatrixData.Of(all.Length, all.Length == 0 ? 0 : all[0].Count, (i, j) => all[i].Entries[j])
            : throw Guard.Mistake(
                $"Row {odd} has {all[odd].Count} entries but row 0 has {all[0].Count}.", "Give rows of one length.");
    }

    /// <summary>A matrix of the given entries, and zero elsewhere. Entries at the same position add up.</summary>
    public static MatrixExpression Sparse(
        int rowCount, int columnCount, IEnumerable<(int Row, int Column, Expression Value)> entries)
    {
        var sum = new MatrixEntriesBuilder();
        foreach (var (row, column, value) in Guard.NotNull(entries))
        {
            Guard.Index(row, rowCount, "row");
            Guard.Index(column, columnCount, "column");
            sum.Add(row, column, 1, Guard.NotNull(value));
        }

        return new(rowCount, columnCount, sum);
    }

    /// <summary>A row.</summary>
    public VectorExpression Row(int row) => Gather(ColumnCount, j => this[row, j]);

    /// <summary>A column.</summary>
    public VectorExpression Column(int column) => Gather(RowCount, i => this[i, column]);

    /// <summary>The diagonal.</summary>
    public VectorExpression Diagonal() => Gather(Math.Min(RowCount, ColumnCount), i => this[i, i]);

    /// <summary>All entries, one row after another.</summary>
    public VectorExpression Flatten() =>
        Gather(checked(RowCount * ColumnCount), k => this[k / ColumnCount, k % ColumnCount]);

    /// <summary>The entries on and below the diagonal, one row after another.</summary>
    public VectorExpression LowerTriangle() =>
        [.. Enumerable.Range(0, RowCount).SelectMany(i => Gather(Math.Min(i + 1, ColumnCount), j => this[i, j]))];

    /// <summary>The transpose.</summary>
    public MatrixExpression Transpose()
    {
        if (Source.Variable is not null)
            return new(RowCount, ColumnCount, Source);
        var (entries, transposed) = (Entries, new MatrixEntriesBuilder(Entries.Count));
        for (var k = 0; k < entries.Count; k++)
            transposed.Add(entries.Column(k), entries.Row(k), entries.Weights[k], entries.Terms[k]);
        return new(ColumnCount, RowCount, transposed);
    }

    /// <summary>Applies a function to each entry, the zeros too, one row after another.</summary>
    public MatrixExpression Map(Func<Expression, Expression> function)
    {
        Guard.NotNull(function);
        return MatrixData.Of(RowCount, ColumnCount, (i, j) => function(this[i, j]));
    }

    /// <summary>The rows.</summary>
    public IEnumerator<VectorExpression> GetEnumerator() => Enumerable.Range(0, RowCount).Select(Row).GetEnumerator();

    /// <summary>Whether the other is this very object.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <summary>The shape, and the name if there is one.</summary>
    public override string ToString() =>
        Name is null ? $"a {RowCount}x{ColumnCount} matrix" : $"{Name} ({RowCount}x{ColumnCount})";

    internal MatrixExpression Times(Expression factor)
    {
        var (entries, multiple) = (Entries, new MatrixEntriesBuilder(Entries.Count));
        var (weight, term) = Guard.NotNull(factor).IsNumber ? (factor.Number, Algebra.One) : (1, factor);
        for (var k = 0; k < entries.Count; k++)
            multiple.Add(entries.Row(k), entries.Column(k), weight * entries.Weights[k], term * entries.Terms[k]);
        return new(RowCount, ColumnCount, multiple);
    }

    internal void RequireSquare(string use)
    {
        if (RowCount != ColumnCount)
            throw Guard.Mistake($"{use} needs a square matrix, but got {this}.");
    }

    internal void RequireShapeOf(MatrixExpression other, string use)
    {
        if (RowCount != Guard.NotNull(other).RowCount || ColumnCount != other.ColumnCount)
            throw Guard.Mistake($"{use} needs matrices of one shape, but got {this} and {other}.");
    }

    private static VectorExpression Gather(int count, Func<int, Expression> entryAt) =>
        new([.. Enumerable.Range(0, count).Select(entryAt)]);

    private static MatrixExpression Sum(MatrixExpression left, string operation, double weight, MatrixExpression right)
    {
        Guard.NotNull(left).RequireShapeOf(right, operation);
        return new(left.RowCount, left.ColumnCount, MatrixSource.Sum(left.Source, weight, right.Source));
    }
}
