namespace Pennon.Problems;

/// <summary>
/// What the parts of a compiled problem are to its author. The compiler's own rows and cones only define its own
/// variables, so they can be met whatever the author's variables are.
/// </summary>
internal interface IOrigins
{
    /// <summary>The author's variables, which come first.</summary>
    int VariableCount { get; }

    /// <summary>If given, the author's variables are these values plus the problem's.</summary>
    double[]? Shift { get; }

    /// <summary>Whether the rows have the bounds that the author wrote, with no constant moved into them.</summary>
    bool HasStatedBounds { get; }

    /// <summary>The author's name for a row, cone or matrix; null for one of the compiler's own.</summary>
    string? NameOf(CulpritKind kind, int index);
}
