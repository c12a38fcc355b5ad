using System.Runtime.CompilerServices;

namespace Pennon.LinearAlgebra;

/// <summary>The inner loops of <see cref="DoubleDouble"/>, over vectors of any width.</summary>
internal static unsafe class DoubleDoubleKernels
{
    // A sum that starts here and moves by about one keeps its exponent, so its changes are exact differences.
    private const double Bias = 6;

    // The 512-bit code is not precompiled, and shorter loops do not repay compiling it.
    private const int LeastWideLength = 48;

    private static readonly VectorPath Widest = Processor.WidestPath();

    public static DoubleDouble Dot(ReadOnlySpan<DoubleDouble> x, ReadOnlySpan<DoubleDouble> y, VectorPath? path = null)
    {
        Dense.RequireSizes(x.Length == y.Length);
        fixed (DoubleDouble* left = x, right = y)
        {
            return (path ?? PathFor(x.Length)) switch
            {
                VectorPath.Bits512 => Dot<Simd512>(left, right, x.Length),
                VectorPath.Bits256 => Dot<Simd256>(left, right, x.Length),
                _ => Dot<Simd128>(left, right, x.Length),
            };
        }
    }

    public static void AddScaled(
        DoubleDouble a, ReadOnlySpan<DoubleDouble> x, Span<DoubleDouble> y, VectorPath? path = null)
    {
        Dense.RequireSizes(x.Length == y.Length);
        path ??= PathFor(x.Length);
        fixed (DoubleDouble* from = x, to = y)
        {
            if (path == VectorPath.Bits512)
                AddScaled<Simd512>(a, from, to, x.Length);
            else if (path == VectorPath.Bits256)
                AddScaled<Simd256>(a, from, to, x.Length);
            else
                AddScaled<Simd128>(a, from, to, x.Length);
        }
    }

    public static void UnitDots(
        ReadOnlySpan<DoubleDouble> x0, ReadOnlySpan<DoubleDouble> x1, ReadOnlySpan<DoubleDouble> y0,
        ReadOnlySpan<DoubleDouble> y1, Span<DoubleDouble> dots, VectorPath? path = null)
    {
        var n = x0.Length;
        Dense.RequireSizes(n % 2 == 0 && x1.Length == n && y0.Length == n && y1.Length == n && dots.Length == 4);
        dots.Clear();
        fixed (DoubleDouble* p0 = x0, p1 = x1, q0 = y0, q1 = y1, sums = dots)
        {
            var done = (path ?? PathFor(n)) switch
            {
                VectorPath.Bits512 => AddUnitDots<Simd512>(p0, p1, q0, q1, n, sums),
                VectorPath.Bits256 => AddUnitDots<Simd256>(p0, p1, q0, q1, n, sums),
                _ => 0,
            };
            if (done < n)
                AddUnitDots<Simd128>(p0 + done, p1 + done, q0 + done, q1 + done, n - done, sums);
        }

        for (var k = 0; k < dots.Length; k++)
            dots[k] = (DoubleDouble)dots[k].High + dots[k].Low;
    }

    private static VectorPath PathFor(int length) =>
        Widest == VectorPath.Bits512 && length < LeastWideLength ? VectorPath.Bits256 : Widest;

    private static DoubleDouble Dot<T>(DoubleDouble* x, DoubleDouble* y, int length)
        where T : struct, IPairSimd<T>
    {
        var lanes = stackalloc DoubleDouble[Simd512.Width];
        var (total, sum, k) = (default(DoubleDouble), default(Pairs<T>), 0);
        for (; k + T.Width <= length; k += T.Width)
            sum = sum.Plus(Pairs<T>.Load(x + k), Pairs<T>.Load(y + k));
        sum.Store(lanes);
        for (var lane = 0; lane < T.Width && k > 0; lane++)
            total += lanes[lane];
        for (; k < length; k++)
            total += x[k] * y[k];
        return total;
    }

    private static void AddScaled<T>(DoubleDouble a, DoubleDouble* x, DoubleDouble* y, int length)
        where T : struct, IPairSimd<T>
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var scale = new Pairs<T>(T.Broadcast(a.High), T.Broadcast(a.Low));
        nint k = 0;
        for (; k + T.Width <= length; k += T.Width)
            Pairs<T>.Load(y + k).Plus(scale, Pairs<T>.Load(x + k)).Store(y + k);
        for (; k < length; k++)
            y[k] += a * x[k];
    }

    // Returns how many entries filled whole vectors.
    private static int AddUnitDots<T>(
        DoubleDouble* x0, DoubleDouble* x1, DoubleDouble* y0, DoubleDouble* y1, int length, DoubleDouble* sums)
        where T : struct, IPairSimd<T>
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        Pairs<T> s00 = new(T.Broadcast(Bias), default), s01 = s00, s10 = s00, s11 = s00;
        nint k = 0;
        for (; k + T.Width <= length; k += T.Width)
        {
            Pairs<T> a0 = Pairs<T>.Load(x0 + k), a1 = Pairs<T>.Load(x1 + k), b = Pairs<T>.Load(y0 + k);
            s00 = s00.PlusSmall(a0, b);
            s10 = s10.PlusSmall(a1, b);
            b = Pairs<T>.Load(y1 + k);
            s01 = s01.PlusSmall(a0, b);
            s11 = s11.PlusSmall(a1, b);
        }

        s00.AddUnbiased(sums);
        s01.AddUnbiased(sums + 1);
        s10.AddUnbiased(sums + 2);
        s11.AddUnbiased(sums + 3);
        return (int)k;
    }

    // A double-double in each lane. Loading permutes the lanes, and storing permutes them back.
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Pairs<T>(T high, T low)
        where T : struct, IPairSimd<T>
    {
        private readonly T _high = high;
        private readonly T _low = low;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Pairs<T> Load(DoubleDouble* from)
        {
            T first = T.Load((double*)from), second = T.Load((double*)from + T.Width);
            return new(T.Evens(first, second), T.Odds(first, second));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(DoubleDouble* to)
        {
            T.Store(T.Evens(_high, _low), (double*)to);
            T.Store(T.Odds(_high, _low), (double*)to + T.Width);
        }

        /// <summary>This + a b.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Pairs<T> Plus(Pairs<T> a, Pairs<T> b)
        {
            var product = T.Multiply(a._high, b._high);
            var sum = _high + product;
            var part = sum - _high;
            var error = _high - (sum - part) + Leftover(a, b, default(T) - part) + _low;
            var rounded = sum + error;
            return new(rounded, error - (rounded - sum));
        }

        /// <summary>The same in half the operations, for a sum that stays near the bias.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Pairs<T> PlusSmall(Pairs<T> a, Pairs<T> b)
        {
            var sum = T.Fused(a._high, b._high, _high);
            return new(sum, _low + Leftover(a, b, _high - sum));
        }

        // The high parts are multiples of one unit, so their sum is exact.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddUnbiased(DoubleDouble* total) =>
            *total = new(total->High + T.Sum(_high - T.Broadcast(Bias)), total->Low + T.Sum(_low));

        // a b + c, where c cancels nearly all of the product.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T Leftover(Pairs<T> a, Pairs<T> b, T c) =>
            T.Fused(a._low, b._high, T.Fused(a._high, b._low, T.Fused(a._high, b._high, c)));
    }
}
