using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Pennon.LinearAlgebra;

/// <summary>
/// The inner loops of <see cref="DoubleDouble"/>, four numbers at a time where the processor has FMA.
/// </summary>
internal static unsafe class DoubleDoubleKernels
{
    private const int Lanes = 4;

    // A sum that starts here and moves by about one keeps its exponent, so its changes are exact differences.
    private const double Bias = 6;

    public static DoubleDouble Dot(ReadOnlySpan<DoubleDouble> x, ReadOnlySpan<DoubleDouble> y)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        Dense.RequireSizes(x.Length == y.Length);
        var (total, k) = (default(DoubleDouble), 0);
        if (Fma.IsSupported && x.Length >= 2 * Lanes)
        {
            var sum = default(Four);
            fixed (DoubleDouble* left = x, right = y)
            {
                for (; k + Lanes <= x.Length; k += Lanes)
                    sum = sum.Plus(Four.Load(left + k), Four.Load(right + k));
            }

            total = sum.Lane(0) + sum.Lane(1) + (sum.Lane(2) + sum.Lane(3));
        }

        for (; k < x.Length; k++)
            total += x[k] * y[k];
        return total;
    }

    public static void AddScaled(DoubleDouble a, ReadOnlySpan<DoubleDouble> x, Span<DoubleDouble> y)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        Dense.RequireSizes(x.Length == y.Length);
        var k = 0;
        if (Fma.IsSupported)
        {
            var scale = new Four(Vector256.Create(a.High), Vector256.Create(a.Low));
            fixed (DoubleDouble* from = x, to = y)
            {
                for (; k + Lanes <= x.Length; k += Lanes)
                    Four.Load(to + k).Plus(scale, Four.Load(from + k)).Store(to + k);
            }
        }

        for (; k < x.Length; k++)
            y[k] += a * x[k];
    }

    public static void UnitDots(
        ReadOnlySpan<DoubleDouble> x0, ReadOnlySpan<DoubleDouble> x1, ReadOnlySpan<DoubleDouble> y0,
        ReadOnlySpan<DoubleDouble> y1, Span<DoubleDouble> dots)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var n = x0.Length;
        Dense.RequireSizes(n % 2 == 0 && x1.Length == n && y0.Length == n && y1.Length == n);
        if (!Fma.IsSupported)
        {
            (dots[0], dots[1], dots[2], dots[3]) = (Dot(x0, y0), Dot(x0, y1), Dot(x1, y0), Dot(x1, y1));
            return;
        }

        Four s00 = new(Vector256.Create(Bias), default), s01 = s00, s10 = s00, s11 = s00;
        fixed (DoubleDouble* p0 = x0, p1 = x1, q0 = y0, q1 = y1)
        {
            nint k = 0;
            for (; k + Lanes <= n; k += Lanes)
            {
                Four a0 = Four.Load(p0 + k), a1 = Four.Load(p1 + k), b = Four.Load(q0 + k);
                s00 = s00.PlusSmall(a0, b);
                s10 = s10.PlusSmall(a1, b);
                b = Four.Load(q1 + k);
                s01 = s01.PlusSmall(a0, b);
                s11 = s11.PlusSmall(a1, b);
            }

            if (k < n)
            {
                Four a0 = Four.LoadTwo(p0 + k), a1 = Four.LoadTwo(p1 + k), b = Four.LoadTwo(q0 + k);
                s00 = s00.PlusSmall(a0, b);
                s10 = s10.PlusSmall(a1, b);
                b = Four.LoadTwo(q1 + k);
                s01 = s01.PlusSmall(a0, b);
                s11 = s11.PlusSmall(a1, b);
            }
        }

        dots[0] = s00.Unbiased();
        dots[1] = s01.Unbiased();
        dots[2] = s10.Unbiased();
        dots[3] = s11.Unbiased();
    }

    // Loading permutes the lanes, and storing permutes them back.
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Four(Vector256<double> high, Vector256<double> low)
    {
        private readonly Vector256<double> _high = high;
        private readonly Vector256<double> _low = low;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Four Load(DoubleDouble* from) =>
            Unpack(Avx.LoadVector256((double*)from), Avx.LoadVector256((double*)(from + 2)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Four LoadTwo(DoubleDouble* from) => Unpack(Avx.LoadVector256((double*)from), default);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(DoubleDouble* to)
        {
            Avx.Store((double*)to, Avx.UnpackLow(_high, _low));
            Avx.Store((double*)(to + 2), Avx.UnpackHigh(_high, _low));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public DoubleDouble Lane(int lane) => new(_high[lane], _low[lane]);

        /// <summary>This + a b.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Four Plus(Four a, Four b)
        {
            var product = a._high * b._high;
            var error = Fma.MultiplyAdd(
                a._low, b._high, Fma.MultiplyAdd(a._high, b._low, Fma.MultiplySubtract(a._high, b._high, product)));
            var sum = _high + product;
            var part = sum - _high;
            error = _high - (sum - part) + (product - part) + (_low + error);
            var rounded = sum + error;
            return new(rounded, error - (rounded - sum));
        }

        /// <summary>The same in a third of the operations, for a sum that stays near the bias.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Four PlusSmall(Four a, Four b)
        {
            var sum = Fma.MultiplyAdd(a._high, b._high, _high);
            var error = Fma.MultiplyAdd(a._high, b._high, _high - sum);
            return new(sum, _low + Fma.MultiplyAdd(a._low, b._high, Fma.MultiplyAdd(a._high, b._low, error)));
        }

        // The high parts are multiples of one unit, so their sum is exact.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public DoubleDouble Unbiased() =>
            (DoubleDouble)Vector256.Sum(_high - Vector256.Create(Bias)) + Vector256.Sum(_low);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Four Unpack(Vector256<double> first, Vector256<double> second) =>
            new(Avx.UnpackLow(first, second), Avx.UnpackHigh(first, second));
    }
}
