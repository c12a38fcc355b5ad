namespace Pennon.LinearAlgebra;

/// <summary>Vectors and square matrices in any precision. A matrix is stored whole, by rows.</summary>
internal static class Reals<T>
    where T : struct, IReal<T>
{
    // A product of a smaller order takes less time than waking a thread.
    private const int LeastSharedOrder = 32;

    public static T[] Of(ReadOnlySpan<double> values)
    {
        var result = new T[values.Length];
        for (var k = 0; k < result.Length; k++)
            result[k] = values[k];
        return result;
    }

    public static double[] Round(ReadOnlySpan<T> values)
    {
        var result = new double[values.Length];
        for (var k = 0; k < result.Length; k++)
            result[k] = values[k].Rounded;
        return result;
    }

    /// <summary>What rounding to doubles leaves out.</summary>
    public static double[] Remainders(ReadOnlySpan<T> values)
    {
        var result = new double[values.Length];
        for (var k = 0; k < result.Length; k++)
            result[k] = (values[k] - values[k].Rounded).Rounded;
        return result;
    }

    /// <summary>x + a y.</summary>
    public static T[] Sum(ReadOnlySpan<T> x, T a, ReadOnlySpan<T> y)
    {
        var result = x.ToArray();
        T.AddScaled(a, y, result);
        return result;
    }

    public static double MaxAbs(ReadOnlySpan<T> values)
    {
        var largest = 0.0;
        foreach (var value in values)
            largest = Math.Max(largest, Math.Abs(value.Rounded));
        return largest;
    }

    /// <summary>y += A x.</summary>
    public static void AddProduct(SparseMatrix a, ReadOnlySpan<T> x, Span<T> y)
    {
        for (var i = 0; i < a.RowCount; i++)
        {
            for (var p = a.RowStart[i]; p < a.RowStart[i + 1]; p++)
                y[i] += x[a.Columns[p]] * a.Values[p];
        }
    }

    /// <summary>y += A' x.</summary>
    public static void AddTransposeProduct(SparseMatrix a, ReadOnlySpan<T> x, Span<T> y)
    {
        for (var i = 0; i < a.RowCount; i++)
        {
            for (var p = a.RowStart[i]; p < a.RowStart[i + 1]; p++)
                y[a.Columns[p]] += x[i] * a.Values[p];
        }
    }

    /// <summary>Adds weight a a' to a matrix, for one row a of a sparse one.</summary>
    public static void AddOuterProduct(SparseMatrix a, int row, T weight, RealCholesky<T> matrix)
    {
        for (var p = a.RowStart[row]; p < a.RowStart[row + 1]; p++)
        {
            var scale = weight * a.Values[p];
            var target = matrix.Row(a.Columns[p]);
            for (var q = a.RowStart[row]; q <= p; q++)
                target[a.Columns[q]] += scale * a.Values[q];
        }
    }

    /// <summary>A B. Zeros in A cost nothing.</summary>
    /// <param name="workers">The threads to use.</param>
    /// <param name="order">The order of both.</param>
    /// <param name="a">A.</param>
    /// <param name="b">B.</param>
    /// <param name="isSymmetric">The product is known to be symmetric, which halves the work.</param>
    public static T[] Multiply(Workers workers, int order, T[] a, T[] b, bool isSymmetric = false)
    {
        workers.ThrowIfStopped();
        var product = new T[order * order];
        (order < LeastSharedOrder ? workers.Serial : workers).For(order, 0, (_, i, _) =>
        {
            var row = product.AsSpan(i * order, isSymmetric ? i + 1 : order);
            for (var k = 0; k < order; k++)
            {
                if (a[(i * order) + k].Rounded != 0)
                    T.AddScaled(a[(i * order) + k], b.AsSpan(k * order, row.Length), row);
            }
        });
        for (var i = 0; isSymmetric && i < order; i++)
        {
            for (var j = 0; j < i; j++)
                product[(j * order) + i] = product[(i * order) + j];
        }

        return product;
    }

    public static T[] Transpose(int order, ReadOnlySpan<T> a)
    {
        var result = new T[a.Length];
        for (var i = 0; i < order; i++)
        {
            for (var j = 0; j < order; j++)
                result[(j * order) + i] = a[(i * order) + j];
        }

        return result;
    }
}
