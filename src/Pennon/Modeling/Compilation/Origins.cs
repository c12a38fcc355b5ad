using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>The constraint that each row, cone and block states. The compiler's own rows follow the others.</summary>
internal sealed class Origins(int variableCount, double[]? shift) : IOrigins
{
    public int VariableCount => variableCount;

    public double[]? Shift => shift;

    public bool HasStatedBounds { get; init; }

    public List<Label> Rows { get; init; } = [];

    /// <summary>Null for the conic form of an atom, unless that states the objective's domain.</summary>
    public List<Label?> Cones { get; init; } = [];

    public List<Label?> Blocks { get; init; } = [];

    public Label? LabelOf(CulpritKind kind, int index) => kind switch
    {
        CulpritKind.Row => index < Rows.Count ? Rows[index] : null,
        CulpritKind.Cone => index < Cones.Count ? Cones[index] : null,
        CulpritKind.Matrix => Blocks[index],
        _ => null,
    };

    public string? NameOf(CulpritKind kind, int index) =>
        ReferenceEquals(LabelOf(kind, index), Label.Objective)
            ? kind == CulpritKind.Matrix ? "the domain of the objective's LogDet" : "the domain of the objective"
            : LabelOf(kind, index)?.ToString();
}
