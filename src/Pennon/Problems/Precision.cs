namespace Pennon;

/// <summary>The arithmetic of a method's iterates.</summary>
public enum Precision
{
    /// <summary>
    /// Doubles, then double-doubles if those run out on a small conic problem, or if its tolerance is below 1e-13.
    /// </summary>
    Automatic,

    /// <summary>Doubles alone: about 16 digits.</summary>
    Standard,

    /// <summary>
    /// Double-doubles, of about 32 digits, for the last steps, the check and <see cref="Solution.Extended"/>.
    /// </summary>
    Extended,
}
