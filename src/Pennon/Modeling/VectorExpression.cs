using System.Collections;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Modeling;

namespace Pennon;

/// <summary>
/// An immutable vector of expressions. Arrays, Math.NET vectors and collection expressions such as
/// <c>[x, y, 1]</c> convert to it. Comparisons hold entry by entry, and a scalar beside a vector applies to every
/// entry.
/// </summary>
[CollectionBuilder(typeof(VectorExpression), nameof(Create))]
public sealed partial class VectorExpression : IReadOnlyList<Expression>
{
    internal VectorExpression(Expression[] entries) => Entries = entries;

    /// <summary>The number of entries.</summary>
    public int Count => Entries.Length;

    internal Expression[] Entries { get; }

    /// <summary>An entry.</summary>
    public Expression this[int index]
    {
        get
        {
            Guard.Index(index, Count, "entry");
            return Entries[index];
        }
    }

    /// <summary>A slice.</summary>
    public VectorExpression this[Range range]
    {
        get
        {
            var (first, count) = Guard.Range(range, Count, "entries");
            return new(Entries[first..(first + count)]);
        }
    }

    /// <summary>The entries at the given positions, in that order.</summary>
    public VectorExpression this[IEnumerable<int> indices] =>
        new([.. Guard.NotNull(indices).Select(index => this[index])]);

    /// <summary>A constant vector. The values are copied.</summary>
    public static implicit operator VectorExpression(double[] values)
    {
        var at = Array.FindIndex(Guard.NotNull(values), double.IsNaN);
        return at < 0 ? new(Array.ConvertAll(values, Algebra.Number)) : throw Guard.Mistake(
            $"Entry {at} of a vector of length {values.Length} is NaN. Check the data that it was computed from.");
    }

    /// <summary>A constant vector. The values are copied.</summary>
    public static implicit operator VectorExpression(Vector<double> values) => Guard.NotNull(values).ToArray();

    /// <summary>A vector of the given entries.</summary>
    public static implicit operator VectorExpression(Expression[] entries) => Create(Guard.NotNull(entries));

    /// <summary>The sum.</summary>
    public static VectorExpression operator +(VectorExpression left, VectorExpression right) =>
        new(Zip(left, "+", right, (a, b) => a + b));

    /// <summary>Adds a scalar to every entry.</summary>
    public static VectorExpression operator +(VectorExpression left, Expression right) =>
        Guard.NotNull(left).Map(a => a + right);

    /// <summary>Adds every entry to a scalar.</summary>
    public static VectorExpression operator +(Expression left, VectorExpression right) => right + left;

    /// <summary>The difference.</summary>
    public static VectorExpression operator -(VectorExpression left, VectorExpression right) =>
        new(Zip(left, "-", right, (a, b) => a - b));

    /// <summary>Subtracts a scalar from every entry.</summary>
    public static VectorExpression operator -(VectorExpression left, Expression right) =>
        Guard.NotNull(left).Map(a => a - right);

    /// <summary>Subtracts every entry from a scalar.</summary>
    public static VectorExpression operator -(Expression left, VectorExpression right) =>
        Guard.NotNull(right).Map(b => left - b);

    /// <summary>The negative.</summary>
    public static VectorExpression operator -(VectorExpression vector) => -1 * vector;

    /// <summary>A multiple.</summary>
    public static VectorExpression operator *(double factor, VectorExpression vector) =>
        Algebra.Number(factor) * vector;

    /// <summary>A multiple.</summary>
    public static VectorExpression operator *(VectorExpression vector, double factor) => factor * vector;

    /// <summary>Divides every entry.</summary>
    public static VectorExpression operator /(VectorExpression vector, Expression divisor) => 1 / divisor * vector;

    /// <summary>Divides each entry by its counterpart.</summary>
    public static VectorExpression operator /(VectorExpression left, VectorExpression right) =>
        new(Zip(left, "/", right, (a, b) => a / b));

    /// <summary>Divides a scalar by each entry.</summary>
    public static VectorExpression operator /(Expression left, VectorExpression right) =>
        Guard.NotNull(right).Map(b => left / b);

    /// <summary>The product of a matrix and a vector.</summary>
    public static VectorExpression operator *(MatrixExpression matrix, VectorExpression vector) =>
        MatrixProducts.Multiply(Guard.NotNull(matrix), Guard.NotNull(vector));

    /// <summary>Each entry is at most its counterpart.</summary>
    public static Constraint<Vector<double>> operator <=(VectorExpression left, VectorExpression right) =>
        Compare(left, Relation.AtMost, right);

    /// <summary>Each entry is at least its counterpart.</summary>
    public static Constraint<Vector<double>> operator >=(VectorExpression left, VectorExpression right) =>
        Compare(left, Relation.AtLeast, right);

    /// <summary>Each entry equals its counterpart.</summary>
    public static Constraint<Vector<double>> operator ==(VectorExpression left, VectorExpression right) =>
        Compare(left, Relation.Equal, right);

    /// <summary>Each entry is at most the scalar.</summary>
    public static Constraint<Vector<double>> operator <=(VectorExpression left, Expression right) =>
        left <= Repeat(right, left);

    /// <summary>Each entry is at least the scalar.</summary>
    public static Constraint<Vector<double>> operator >=(VectorExpression left, Expression right) =>
        left >= Repeat(right, left);

    /// <summary>Each entry equals the scalar.</summary>
    public static Constraint<Vector<double>> operator ==(VectorExpression left, Expression right) =>
        left == Repeat(right, left);

    /// <summary>The scalar is at most each entry.</summary>
    public static Constraint<Vector<double>> operator <=(Expression left, VectorExpression right) =>
        Repeat(left, right) <= right;

    /// <summary>The scalar is at least each entry.</summary>
    public static Constraint<Vector<double>> operator >=(Expression left, VectorExpression right) =>
        Repeat(left, right) >= right;

    /// <summary>Not a constraint; C# demands it beside <c>==</c>.</summary>
    [Obsolete(Guard.NotEqualMessage, error: true)]
    public static Constraint<Vector<double>> operator !=(VectorExpression left, VectorExpression right) =>
        throw new NotSupportedException(Guard.NotEqualMessage);

    /// <summary>Not a constraint; C# demands it beside <c>==</c>.</summary>
    [Obsolete(Guard.NotEqualMessage, error: true)]
    public static Constraint<Vector<double>> operator !=(VectorExpression left, Expression right) =>
        throw new NotSupportedException(Guard.NotEqualMessage);

    /// <summary>A vector of the given entries. A collection expression calls this.</summary>
    public static VectorExpression Create(ReadOnlySpan<Expression> entries)
    {
        for (var k = 0; k < entries.Length; k++)
        {
            if (entries[k] is null)
            {
                throw Guard.Mistake(
                    $"Entry {k} of a vector of length {entries.Length} is null.", "Write 0 for a zero entry.");
            }
        }

        return new(entries.ToArray());
    }

    /// <summary>Applies a function to each entry, as in <c>x.Map(Exp)</c>.</summary>
    public VectorExpression Map(Func<Expression, Expression> function) =>
        Create(Array.ConvertAll(Entries, Guard.NotNull(function).Invoke));

    /// <inheritdoc/>
    public IEnumerator<Expression> GetEnumerator() => ((IEnumerable<Expression>)Entries).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Whether the other is this very object.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <summary>The first entries.</summary>
    public override string ToString() => $"[{string.Join(", ", Entries.Take(3))}{(Count > 3 ? ", ..." : "")}]";

    internal static T[] Zip<T>(
        VectorExpression left, string operation, VectorExpression right, Func<Expression, Expression, T> combine)
    {
        if (Guard.NotNull(left).Count != Guard.NotNull(right).Count)
        {
            throw Guard.Mistake(
                $"{left} has {left.Count} entries and {right} has {right.Count}.",
                $"{operation} needs vectors of one length.");
        }

        var results = new T[left.Count];
        for (var k = 0; k < results.Length; k++)
            results[k] = combine(left.Entries[k], right.Entries[k]);
        return results;
    }

    private static VectorExpression Repeat(Expression scalar, VectorExpression like) =>
        Guard.NotNull(like).Map(_ => scalar);

    private static RowsConstraint<Vector<double>> Compare(
        VectorExpression left, Relation relation, VectorExpression right) =>
        new(Zip(left, "A comparison", right, (a, b) => Row.Compare(a, relation, b)), Vector<double>.Build.Dense);
}
