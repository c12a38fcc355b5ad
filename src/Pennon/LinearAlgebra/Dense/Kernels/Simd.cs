using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Pennon.LinearAlgebra;

/// <summary>The arithmetic that the product kernel needs from a vector of doubles.</summary>
/// <remarks>
/// The vectors are wrapped because ReadyToRun does not precompile code that is generic over a framework vector type.
/// </remarks>
internal unsafe interface ISimd<T>
    where T : struct, ISimd<T>
{
    /// <summary>The number of doubles in a vector.</summary>
    static abstract int Width { get; }

    /// <summary>The columns of a tile three vectors high: 4 fill 16 registers, and 8 suit 32.</summary>
    static abstract int TileColumns { get; }

    static abstract T Broadcast(double x);

    static abstract T Load(double* x);

    static abstract void Store(T value, double* x);

    static abstract T Multiply(T x, T y);

    /// <summary>x y + z.</summary>
    static abstract T MultiplyAdd(T x, T y, T z);
}

/// <summary>AVX-512.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Simd512(Vector512<double> value) : IPairSimd<Simd512>
{
    private readonly Vector512<double> _value = value;

    public static int Width => 8;

    public static int TileColumns => 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Broadcast(double x) => new(Vector512.Create(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Load(double* x) => new(*(Vector512<double>*)x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd512 value, double* x) => *(Vector512<double>*)x = value._value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Multiply(Simd512 x, Simd512 y) => new(x._value * y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 MultiplyAdd(Simd512 x, Simd512 y, Simd512 z) =>
        new(Vector512.FusedMultiplyAdd(x._value, y._value, z._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 operator +(Simd512 x, Simd512 y) => new(x._value + y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 operator -(Simd512 x, Simd512 y) => new(x._value - y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Fused(Simd512 x, Simd512 y, Simd512 z) => MultiplyAdd(x, y, z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Evens(Simd512 x, Simd512 y) => new(Avx512F.UnpackLow(x._value, y._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd512 Odds(Simd512 x, Simd512 y) => new(Avx512F.UnpackHigh(x._value, y._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Simd512 x) => Vector512.Sum(x._value);
}

/// <summary>AVX2 with FMA.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Simd256(Vector256<double> value) : IPairSimd<Simd256>
{
    private readonly Vector256<double> _value = value;

    public static int Width => 4;

    public static int TileColumns => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Broadcast(double x) => new(Vector256.Create(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Load(double* x) => new(*(Vector256<double>*)x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd256 value, double* x) => *(Vector256<double>*)x = value._value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Multiply(Simd256 x, Simd256 y) => new(x._value * y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 MultiplyAdd(Simd256 x, Simd256 y, Simd256 z) =>
        new(Vector256.FusedMultiplyAdd(x._value, y._value, z._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 operator +(Simd256 x, Simd256 y) => new(x._value + y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 operator -(Simd256 x, Simd256 y) => new(x._value - y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Fused(Simd256 x, Simd256 y, Simd256 z) => MultiplyAdd(x, y, z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Evens(Simd256 x, Simd256 y) => new(Avx.UnpackLow(x._value, y._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd256 Odds(Simd256 x, Simd256 y) => new(Avx.UnpackHigh(x._value, y._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Simd256 x) => Vector256.Sum(x._value);
}

/// <summary>Arm, and x86 without FMA.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Simd128(Vector128<double> value) : IPairSimd<Simd128>
{
    private readonly Vector128<double> _value = value;

    public static int Width => 2;

    public static int TileColumns => Processor.IsArm64 ? 8 : 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Broadcast(double x) => new(Vector128.Create(x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Load(double* x) => new(*(Vector128<double>*)x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd128 value, double* x) => *(Vector128<double>*)x = value._value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Multiply(Simd128 x, Simd128 y) => new(x._value * y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 MultiplyAdd(Simd128 x, Simd128 y, Simd128 z) =>
        Processor.HasFma
            ? new(Vector128.FusedMultiplyAdd(x._value, y._value, z._value))
            : new((x._value * y._value) + z._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 operator +(Simd128 x, Simd128 y) => new(x._value + y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 operator -(Simd128 x, Simd128 y) => new(x._value - y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Fused(Simd128 x, Simd128 y, Simd128 z) =>
        new(Vector128.FusedMultiplyAdd(x._value, y._value, z._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Evens(Simd128 x, Simd128 y) => new(Vector128.Create(x._value[0], y._value[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd128 Odds(Simd128 x, Simd128 y) => new(Vector128.Create(x._value[1], y._value[1]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Simd128 x) => Vector128.Sum(x._value);
}

/// <summary>One double, for a tile of a single row.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Simd64(double value) : ISimd<Simd64>
{
    private readonly double _value = value;

    public static int Width => 1;

    public static int TileColumns => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd64 Broadcast(double x) => new(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd64 Load(double* x) => new(*x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Simd64 value, double* x) => *x = value._value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd64 Multiply(Simd64 x, Simd64 y) => new(x._value * y._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Simd64 MultiplyAdd(Simd64 x, Simd64 y, Simd64 z) =>
        Processor.HasFma
            ? new(Math.FusedMultiplyAdd(x._value, y._value, z._value))
            : new((x._value * y._value) + z._value);
}
