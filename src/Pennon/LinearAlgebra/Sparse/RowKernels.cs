using System.Numerics;
using static Pennon.LinearAlgebra.Wide;

namespace Pennon.LinearAlgebra;

/// <summary>
/// Operations on a range of rows of tall matrices. Each is given as its transpose, so that a row is contiguous; all
/// have the same width, a multiple of <see cref="Unit"/>, and no gaps.
/// </summary>
internal static unsafe class RowKernels
{
    /// <summary>Widths are multiples of this, on any processor.</summary>
    public static int Unit => Math.Max(4, Lanes);

    /// <summary>A zero matrix that starts on a cache line.</summary>
    public static DenseMatrix Allocate(int width, int count)
    {
        var data = GC.AllocateArray<double>(checked((width * count) + AlignedBuffer.Line), pinned: true);
        fixed (double* start = data)
            return new DenseMatrix(data, (int)(AlignedBuffer.Align(start) - start), width, count, width);
    }

    /// <summary>All entries, row after row.</summary>
    public static Span<double> Entries(in DenseMatrix x) => x.Data.AsSpan(x.Offset, x.Rows * x.Columns);

    /// <summary>y = A x, or y += A x.</summary>
    public static void Multiply(SparseMatrix a, in DenseMatrix x, in DenseMatrix y, int begin, int end, bool add)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        nint width = x.Rows, lanes = Lanes;
        fixed (double* values = a.Values, source = Entries(x), target = Entries(y))
        fixed (int* starts = a.RowStart, columns = a.Columns)
        {
            for (nint i = begin; i < end; i++)
            {
                nint first = starts[i], last = starts[i + 1], k = 0;
                var row = target + (i * width);
                for (; k + (4 * lanes) <= width; k += 4 * lanes)
                {
                    var sum = add ? *(BlockRow*)(row + k) : default;
                    for (var p = first; p < last; p++)
                        sum.Subtract(-values[p], *(BlockRow*)(source + (columns[p] * width) + k));
                    *(BlockRow*)(row + k) = sum;
                }

                for (; k + (2 * lanes) <= width; k += 2 * lanes)
                {
                    Vector<double> low = add ? Load(row + k) : default, high = add ? Load(row + k + lanes) : default;
                    for (var p = first; p < last; p++)
                    {
                        var other = source + (columns[p] * width) + k;
                        low = MultiplyAdd(Broadcast(values[p]), Load(other), low);
                        high = MultiplyAdd(Broadcast(values[p]), Load(other + lanes), high);
                    }

                    Store(row + k, low);
                    Store(row + k + lanes, high);
                }

                for (; k < width; k += lanes)
                {
                    var sum = add ? Load(row + k) : default;
                    for (var p = first; p < last; p++)
                        sum = MultiplyAdd(Broadcast(values[p]), Load(source + (columns[p] * width) + k), sum);
                    Store(row + k, sum);
                }
            }
        }
    }

    /// <summary>
    /// Moves some unit rows in turn, each by a multiple of the way to the unit vector opposite (A x)_i, and back to
    /// length one. The diagonal of A must be zero.
    /// </summary>
    public static void Relax(SparseMatrix a, in DenseMatrix x, int[] rows, double multiple)
    {
        var (width, kept) = ((nint)x.Rows, 1 - multiple);
        var pull = stackalloc double[x.Rows];
        fixed (double* values = a.Values, xs = Entries(x))
        fixed (int* starts = a.RowStart, columns = a.Columns)
        {
            foreach (var i in rows)
            {
                Vector<double> squares = default, dots = default;
                var row = xs + (i * width);
                for (nint k = 0; k < width; k += Lanes)
                {
                    var sum = Vector<double>.Zero;
                    for (nint p = starts[i], last = starts[i + 1]; p < last; p++)
                        sum = MultiplyAdd(Broadcast(values[p]), Load(xs + (columns[p] * width) + k), sum);
                    Store(pull + k, sum);
                    (squares, dots) = (MultiplyAdd(sum, sum, squares), MultiplyAdd(sum, Load(row + k), dots));
                }

                var along = -multiple / Math.Sqrt(Vector.Sum(squares));
                var square = (kept * kept) + (multiple * multiple) + (2 * kept * along * Vector.Sum(dots));
                var scale = 1 / Math.Sqrt(square);
                Vector<double> old = Broadcast(scale * kept), pulled = Broadcast(scale * along);
                for (nint k = 0; k < width && double.IsFinite(along); k += Lanes)
                    Store(row + k, MultiplyAdd(pulled, Load(pull + k), old * Load(row + k)));
            }
        }
    }

    /// <summary>dots[i] = x_i . y_i. Returns the sum of all x_i . z_i.</summary>
    public static double Dots(in DenseMatrix x, in DenseMatrix y, in DenseMatrix z, double[] dots, int begin, int end)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var (width, total) = ((nint)x.Rows, Vector<double>.Zero);
        fixed (double* xs = Entries(x), ys = Entries(y), zs = Entries(z))
        {
            for (var i = begin; i < end; i++)
            {
                Vector<double> dot = default, share = default;
                for (nint k = i * width, last = k + width; k < last; k += Lanes)
                {
                    dot = MultiplyAdd(Load(xs + k), Load(ys + k), dot);
                    share = MultiplyAdd(Load(xs + k), Load(zs + k), share);
                }

                dots[i] = Vector.Sum(dot);
                total += share;
            }
        }

        return Vector.Sum(total);
    }

    /// <summary>For each stored (i, j) in these rows of a pattern, its value becomes x_i . y_j + y_i . x_j.</summary>
    public static void Sample(SparseMatrix pattern, in DenseMatrix x, in DenseMatrix y, int begin, int end)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        nint width = x.Rows;
        fixed (double* values = pattern.Values, xs = Entries(x), ys = Entries(y))
        fixed (int* starts = pattern.RowStart, columns = pattern.Columns)
        {
            for (nint i = begin; i < end; i++)
            {
                for (nint p = starts[i]; p < starts[i + 1]; p++)
                {
                    Vector<double> one = default, other = default;
                    for (nint k = i * width, l = columns[p] * width, last = k + width; k < last; k += Lanes, l += Lanes)
                    {
                        one = MultiplyAdd(Load(xs + k), Load(ys + l), one);
                        other = MultiplyAdd(Load(ys + k), Load(xs + l), other);
                    }

                    values[p] = Vector.Sum(one + other);
                }
            }
        }
    }

    /// <summary>r_i += scale (x_i - shares[i] y_i). Returns the sum of weights[i] |r_i|^2.</summary>
    public static double AddDifference(
        double scale, in DenseMatrix x, double[] shares, in DenseMatrix y, in DenseMatrix r, double[] weights,
        int begin, int end)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var (width, total, factor) = ((nint)x.Rows, Vector<double>.Zero, Broadcast(scale));
        fixed (double* xs = Entries(x), ys = Entries(y), rs = Entries(r))
        {
            for (var i = begin; i < end; i++)
            {
                Vector<double> share = Broadcast(-shares[i]), squares = default;
                for (nint k = i * width, last = k + width; k < last; k += Lanes)
                {
                    var sum = MultiplyAdd(factor, MultiplyAdd(share, Load(ys + k), Load(xs + k)), Load(rs + k));
                    Store(rs + k, sum);
                    squares = MultiplyAdd(sum, sum, squares);
                }

                total = MultiplyAdd(Broadcast(weights[i]), squares, total);
            }
        }

        return Vector.Sum(total);
    }

    /// <summary>x_i += alpha p_i, and then p_i = beta p_i - weights[i] r_i.</summary>
    public static void Advance(
        double alpha, in DenseMatrix x, double beta, in DenseMatrix p, double[] weights, in DenseMatrix r,
        int begin, int end)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var (width, along, kept) = ((nint)x.Rows, Broadcast(alpha), Broadcast(beta));
        fixed (double* xs = Entries(x), ps = Entries(p), rs = Entries(r))
        {
            for (var i = begin; i < end; i++)
            {
                var weight = Broadcast(-weights[i]);
                for (nint k = i * width, last = k + width; k < last; k += Lanes)
                {
                    var direction = Load(ps + k);
                    Store(xs + k, MultiplyAdd(along, direction, Load(xs + k)));
                    Store(ps + k, MultiplyAdd(weight, Load(rs + k), kept * direction));
                }
            }
        }
    }
}
