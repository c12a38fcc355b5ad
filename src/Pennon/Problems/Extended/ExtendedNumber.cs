using System.Globalization;
using System.Numerics;

namespace Pennon;

/// <summary>A number of about 32 digits: the exact sum of two doubles.</summary>
/// <param name="High">The nearest double.</param>
/// <param name="Low">What that leaves out.</param>
public readonly record struct ExtendedNumber(double High, double Low)
{
    private const int Digits = 32;

    // Every double is a whole multiple of two to minus this.
    private const int LeastExponent = 1074;

    /// <summary>The sum rounded to 32 digits, such as 1.4142135623730950488016887242097e0, in any culture.</summary>
    public override string ToString()
    {
        if (!double.IsFinite(High + Low))
            return (High + Low).ToString(CultureInfo.InvariantCulture);
        var units = UnitsOf(High) + UnitsOf(Low);
        if (units.IsZero)
            return "0";
        var sign = units.Sign < 0 ? "-" : "";

        // A first guess at the exponent that is too low leaves a digit too many.
        for (var exponent = (int)Math.Floor(Math.Log10(Math.Abs(High + Low))) - 1; ; exponent++)
        {
            var shift = Digits - 1 - exponent;
            var numerator = BigInteger.Abs(units) * BigInteger.Pow(10, Math.Max(shift, 0));
            var denominator = BigInteger.Pow(10, Math.Max(-shift, 0)) << LeastExponent;
            var digits = ((numerator + (denominator >> 1)) / denominator).ToString(CultureInfo.InvariantCulture);
            if (digits.Length <= Digits)
                return FormattableString.Invariant($"{sign}{digits[0]}.{digits[1..]}e{exponent}");
        }
    }

    internal static ExtendedNumber Of(LinearAlgebra.DoubleDouble value) =>
        new(value.Rounded, (value - value.Rounded).Rounded);

    private static BigInteger UnitsOf(double value)
    {
        const int FractionBits = 52;
        var exponent = value == 0 ? 0 : Math.ILogB(value) - FractionBits;
        return new BigInteger(Math.ScaleB(value, -exponent)) << (exponent + LeastExponent);
    }
}
