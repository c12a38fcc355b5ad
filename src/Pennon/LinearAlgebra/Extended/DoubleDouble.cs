using System.Runtime.CompilerServices;

namespace Pennon.LinearAlgebra;

/// <summary>A number of about 32 digits, as the unevaluated sum of two doubles (Dekker).</summary>
internal readonly struct DoubleDouble(double high, double low) : IReal<DoubleDouble>
{
    public readonly double High = high;
    public readonly double Low = low;

    public static double Epsilon => 2.5e-32;

    public double Rounded => High + Low;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator DoubleDouble(double value) => new(value, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        var sum = a.High + b.High;
        var part = sum - a.High;
        return Normalized(sum, a.High - (sum - part) + (b.High - part) + (a.Low + b.Low));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator -(DoubleDouble a) => new(-a.High, -a.Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator -(DoubleDouble a, DoubleDouble b) => a + -b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator *(DoubleDouble a, DoubleDouble b)
    {
        var product = a.High * b.High;
        return new(product, Math.FusedMultiplyAdd(a.High, b.High, -product) + ((a.High * b.Low) + (a.Low * b.High)));
    }

    public static DoubleDouble operator /(DoubleDouble a, DoubleDouble b)
    {
        var guess = a.High / b.High;
        return Normalized(guess, (a - (b * guess)).High / b.High);
    }

    public static DoubleDouble Sqrt(DoubleDouble a)
    {
        var guess = Math.Sqrt(a.High);
        return guess == 0 ? default : Normalized(guess, (a - ((DoubleDouble)guess * guess)).High / (2 * guess));
    }

    public static DoubleDouble Dot(ReadOnlySpan<DoubleDouble> x, ReadOnlySpan<DoubleDouble> y) =>
        DoubleDoubleKernels.Dot(x, y);

    public static void AddScaled(DoubleDouble a, ReadOnlySpan<DoubleDouble> x, Span<DoubleDouble> y) =>
        DoubleDoubleKernels.AddScaled(a, x, y);

    public static void UnitDots(
        ReadOnlySpan<DoubleDouble> x0, ReadOnlySpan<DoubleDouble> x1, ReadOnlySpan<DoubleDouble> y0,
        ReadOnlySpan<DoubleDouble> y1, Span<DoubleDouble> dots) => DoubleDoubleKernels.UnitDots(x0, x1, y0, y1, dots);

    /// <summary>1 / this, by one step of Newton's method.</summary>
    public DoubleDouble Reciprocal()
    {
        var guess = new DoubleDouble(1 / High, 0);
        return Normalized(guess.High, guess.High * (new DoubleDouble(1, 0) - (this * guess)).High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static DoubleDouble Normalized(double large, double small)
    {
        var sum = large + small;
        return new(sum, small - (sum - large));
    }
}
