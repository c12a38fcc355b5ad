namespace Pennon.Modeling;

/// <summary>Holds every value that an expression takes within the variables' bounds. A NaN end is no bound.</summary>
internal readonly struct Interval(double low, double high)
{
    public static Interval All => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval Nonnegative => new(0, double.PositiveInfinity);

    public double Low { get; } = double.IsNaN(low) ? double.NegativeInfinity : low;

    public double High { get; } = double.IsNaN(high) ? double.PositiveInfinity : high;

    /// <summary>1 if no value is negative, -1 if none is positive, and otherwise 0: the slope of a magnitude.</summary>
    public int Sign => Low >= 0 ? 1 : High <= 0 ? -1 : 0;

    public Interval Magnitude => new(Math.Max(0, Math.Max(Low, -High)), Math.Max(-Low, High));

    public static Interval operator +(Interval a, Interval b) => new(a.Low + b.Low, a.High + b.High);

    public static Interval operator *(double weight, Interval a) =>
        weight == 0 ? new(0, 0) : Spanning(weight * a.Low, weight * a.High);

    public static Interval operator *(Interval a, Interval b)
    {
        var (first, second) = (a.Low * b, a.High * b);
        return a.Low >= 0 && b.Low >= 0
            ? new(a.Low * b.Low, a.High * b.High)
            : new(Math.Min(first.Low, second.Low), Math.Max(first.High, second.High));
    }

    public static Interval Spanning(double a, double b) => new(Math.Min(a, b), Math.Max(a, b));

    /// <summary>The range of an atom that grows with each of its arguments.</summary>
    public static Interval OfIncreasing(Atom atom, Interval[] a)
    {
        var ends = a.Length == 1 ? stackalloc double[2] : new double[2 * a.Length];
        for (var k = 0; k < a.Length; k++)
            (ends[k], ends[a.Length + k]) = (a[k].Low, a[k].High);
        return new(atom.Value(ends[..a.Length]), atom.Value(ends[a.Length..]));
    }
}
