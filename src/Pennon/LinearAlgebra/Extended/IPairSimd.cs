namespace Pennon.LinearAlgebra;

/// <summary>What double-double kernels need from a vector of doubles beyond <see cref="ISimd{T}"/>.</summary>
internal interface IPairSimd<T> : ISimd<T>
    where T : struct, IPairSimd<T>
{
    static abstract T operator +(T x, T y);

    static abstract T operator -(T x, T y);

    /// <summary>x y + z with one rounding, even where that takes software.</summary>
    static abstract T Fused(T x, T y, T z);

    /// <summary>(x0, y0, x2, y2, ...).</summary>
    static abstract T Evens(T x, T y);

    /// <summary>(x1, y1, x3, y3, ...).</summary>
    static abstract T Odds(T x, T y);

    static abstract double Sum(T x);
}
