using Pennon.LinearAlgebra;

namespace Pennon.Tests.Extended;

/// <summary>A second number type, to show that the generic code assumes nothing of the first.</summary>
internal readonly record struct PlainDouble(double Rounded) : IReal<PlainDouble>
{
    public static double Epsilon => 2.2e-16;

    public static implicit operator PlainDouble(double value) => new(value);

    public static PlainDouble operator +(PlainDouble a, PlainDouble b) => a.Rounded + b.Rounded;

    public static PlainDouble operator -(PlainDouble a, PlainDouble b) => a.Rounded - b.Rounded;

    public static PlainDouble operator -(PlainDouble a) => -a.Rounded;

    public static PlainDouble operator *(PlainDouble a, PlainDouble b) => a.Rounded * b.Rounded;

    public static PlainDouble operator /(PlainDouble a, PlainDouble b) => a.Rounded / b.Rounded;

    public static PlainDouble Sqrt(PlainDouble a) => Math.Sqrt(a.Rounded);

    public static PlainDouble Dot(ReadOnlySpan<PlainDouble> x, ReadOnlySpan<PlainDouble> y) =>
        x.ToArray().Zip(y.ToArray(), (a, b) => a.Rounded * b.Rounded).Sum();

    public static void AddScaled(PlainDouble a, ReadOnlySpan<PlainDouble> x, Span<PlainDouble> y)
    {
        for (var k = 0; k < x.Length; k++)
            y[k] += a * x[k];
    }

    public static void UnitDots(
        ReadOnlySpan<PlainDouble> x0, ReadOnlySpan<PlainDouble> x1, ReadOnlySpan<PlainDouble> y0,
        ReadOnlySpan<PlainDouble> y1, Span<PlainDouble> dots) =>
        (dots[0], dots[1], dots[2], dots[3]) = (Dot(x0, y0), Dot(x0, y1), Dot(x1, y0), Dot(x1, y1));
}
