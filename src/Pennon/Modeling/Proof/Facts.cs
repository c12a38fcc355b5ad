using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>What an expression holds, at any depth unless it says otherwise.</summary>
[Flags]
internal enum Traits : byte
{
    None = 0,
    Kink = 1,

    /// <summary>A Euclidean norm, however it is spelled. It has no derivative at zero.</summary>
    Apex = 2,

    /// <summary>An atom that has no derivatives, only a conic form.</summary>
    NoFormula = 4,

    /// <summary>A user's function, which has no conic form.</summary>
    Call = 8,

    /// <summary>A product of affine expressions among the terms of its outermost sum.</summary>
    Quadratic = 16,
}

/// <summary>
/// What is proven about an expression. It counts as convex if it is so on its domain within the variables' bounds, and
/// that domain is convex.
/// </summary>
internal readonly record struct Facts(bool IsConvex, bool IsConcave, Interval Range, Traits Traits = Traits.None)
{
    public bool IsAffine => IsConvex && IsConcave;

    public Curvature Curvature => IsConvex ? Curvature.Convex : IsConcave ? Curvature.Concave : Curvature.Unknown;

    public static Facts Constant(double value) => new(true, true, new(value, value));

    /// <summary>Whether the expression is convex for a sign of 1, concave for -1, and affine for 0.</summary>
    public bool Curves(int sign) => sign > 0 ? IsConvex : sign < 0 ? IsConcave : IsAffine;

    public bool Has(Traits traits) => (Traits & traits) != 0;

    public Facts Plus(double weight, Facts term) => new(
        IsConvex && (weight == 0 || term.Curves(weight > 0 ? 1 : -1)),
        IsConcave && (weight == 0 || term.Curves(weight > 0 ? -1 : 1)),
        Range + (weight * term.Range),
        Traits | term.Traits);
}
