namespace Pennon;

/// <summary>A constraint, bound or variable that an <see cref="Explanation"/> names.</summary>
public sealed class Culprit
{
    private readonly string _detail;

    internal Culprit(CulpritKind kind, int index, string name, BoundSide side, string detail) =>
        (Kind, Index, Name, Side, _detail, FileIndex) = (kind, index, name, side, detail, index);

    /// <summary>What it is.</summary>
    public CulpritKind Kind { get; }

    /// <summary>Its position among the problem's variables, rows, cones or matrices, from 0.</summary>
    public int Index { get; internal set; }

    /// <summary>Its name in the file or the model, or else its position there, from 1.</summary>
    public string Name { get; }

    /// <summary>The bound that is meant, or the direction in which a variable runs away.</summary>
    public BoundSide Side { get; }

    /// <summary>In a <see cref="ModelSolution"/>, the constraint that <see cref="Model.Add"/> returned.</summary>
    public Constraint? Constraint { get; internal set; }

    /// <summary>In a <see cref="ModelSolution"/>, the variable that runs away or whose bound is meant.</summary>
    public Expression? Variable { get; internal set; }

    /// <summary>The position in a solution file, which lists variables as the problem's file does.</summary>
    internal int FileIndex { get; set; }

    /// <summary>The name with its bound or direction, such as <c>steel &lt;= 40</c>.</summary>
    public override string ToString() => Name + _detail;
}
