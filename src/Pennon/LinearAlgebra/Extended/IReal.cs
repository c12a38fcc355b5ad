namespace Pennon.LinearAlgebra;

/// <summary>A floating-point number of any precision, with the inner loops that are worth vectorising for it.</summary>
internal interface IReal<T>
    where T : struct, IReal<T>
{
    /// <summary>About the relative error of one operation.</summary>
    static abstract double Epsilon { get; }

    /// <summary>The nearest double.</summary>
    double Rounded { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T Sqrt(T a);

    static abstract T Dot(ReadOnlySpan<T> x, ReadOnlySpan<T> y);

    /// <summary>y += a x.</summary>
    static abstract void AddScaled(T a, ReadOnlySpan<T> x, Span<T> y);

    /// <summary>
    /// Writes x0'y0, x0'y1, x1'y0 and x1'y1, for vectors of even length and of norm at most about one. The error is
    /// small beside one, not beside the result.
    /// </summary>
    static abstract void UnitDots(
        ReadOnlySpan<T> x0, ReadOnlySpan<T> x1, ReadOnlySpan<T> y0, ReadOnlySpan<T> y1, Span<T> dots);
}
