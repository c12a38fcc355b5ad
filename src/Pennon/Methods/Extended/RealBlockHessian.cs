using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Extended;

/// <summary>
/// A block's part of the Newton matrix, trace(L F_s R F_t), in any precision. Terms go from the densest to the
/// sparsest, and each meets only those after it (Fujisawa, Kojima and Nakata).
/// </summary>
internal sealed class RealBlockHessian<T>
    where T : struct, IReal<T>
{
    // A lone multiply-add takes about as long as this many inside a vector kernel.
    private const double ScalarCost = 4;

    // Less work than this, in multiply-adds, is not worth waking a thread.
    private const double LeastSharedWork = 1e5;

    private readonly MatrixBlock _block;
    private readonly int[] _terms;
    private readonly int[][] _rows;
    private readonly bool[] _isFormed;

    public RealBlockHessian(MatrixBlock block)
    {
        var count = block.TermCount;
        (_block, _terms, _rows, _isFormed) = (block, CountingSort.Identity(count), new int[count][], new bool[count]);

        // Equally dense terms go from the last variable down, so that each fills a row of the matrix.
        Array.Sort(Array.ConvertAll(_terms, t => -(((long)block.Term(t).Length * count) + t)), _terms);
        var (remaining, order) = ((double)block.Entries.Length, (double)block.Order);
        for (var k = 0; k < count; k++)
        {
            var rows = new HashSet<int>();
            foreach (var entry in block.Term(_terms[k]))
                _ = rows.Add(entry.Row) | rows.Add(entry.Column);
            _rows[k] = [.. rows];
            var formed = (rows.Count * order * order) + (ScalarCost * remaining);
            var entrywise = ScalarCost * remaining * ((2 * rows.Count) + 1);
            _isFormed[k] = formed < entrywise;
            Work += Math.Min(formed, entrywise) + (2 * order * block.Term(_terms[k]).Length);
            remaining -= block.Term(_terms[k]).Length;
        }
    }

    /// <summary>The multiply-adds of one assembly.</summary>
    public double Work { get; }

    public void Add(T[] left, T[] right, RealCholesky<T> matrix, Workers workers)
    {
        var threads = Work < LeastSharedWork ? 1 : workers.Count;
        workers.For(threads, 0, (_, first, lane) =>
        {
            var (half, whole) = (new T[left.Length], new T[left.Length]);
            for (var k = first; k < _terms.Length; k += threads)
            {
                lane.ThrowIfStopped();
                MultiplyRight(k, right, half);
                if (_isFormed[k])
                    MultiplyLeft(k, left, half, whole);
                for (var later = k; later < _terms.Length; later++)
                {
                    var (i, j) = (_block.Variables[_terms[k]], _block.Variables[_terms[later]]);
                    matrix.Row(Math.Max(i, j))[Math.Min(i, j)] += _isFormed[k]
                        ? RealFunctions<T>.Inner(_block.Term(_terms[later]), _block.Order, whole)
                        : Inner(_block.Term(_terms[later]), _rows[k], left, half);
                }
            }
        });
    }

    // The rows of F R that are not zero.
    private void MultiplyRight(int k, T[] right, T[] half)
    {
        foreach (var row in _rows[k])
            Row(half, row).Clear();
        foreach (var (i, j, value) in _block.Term(_terms[k]))
        {
            T.AddScaled(value, Row(right, j), Row(half, i));
            if (i != j)
                T.AddScaled(value, Row(right, i), Row(half, j));
        }
    }

    private void MultiplyLeft(int k, T[] left, T[] half, T[] whole)
    {
        Array.Clear(whole);
        for (var i = 0; i < _block.Order; i++)
        {
            foreach (var row in _rows[k])
                T.AddScaled(Row(left, i)[row], Row(half, row), Row(whole, i));
        }
    }

    // The product with L F R, of which only the entries that it needs are formed.
    private T Inner(ReadOnlySpan<MatrixEntry> entries, int[] rows, T[] left, T[] half)
    {
        var total = default(T);
        foreach (var (i, j, value) in entries)
        {
            var sum = default(T);
            foreach (var row in rows)
            {
                var start = row * _block.Order;
                sum += (left[start + i] * half[start + j]) + (left[start + j] * half[start + i]);
            }

            total += sum * (i == j ? value / 2 : value);
        }

        return total;
    }

    private Span<T> Row(T[] matrix, int row) => matrix.AsSpan(row * _block.Order, _block.Order);
}
