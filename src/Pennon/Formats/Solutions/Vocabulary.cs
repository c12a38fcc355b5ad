using Pennon.Pipeline;

namespace Pennon;

/// <summary>The names of statuses and methods in JSON and on the command line. Outside tools depend on them.</summary>
public static class Vocabulary
{
    private const string Automatic = "auto";

    /// <summary>A status, such as <c>near_optimal</c>.</summary>
    public static string NameOf(SolveStatus status) => status switch
    {
        SolveStatus.Optimal => "optimal",
        SolveStatus.NearOptimal => "near_optimal",
        SolveStatus.Infeasible => "infeasible",
        SolveStatus.Unbounded => "unbounded",
        SolveStatus.IterationLimit => "iteration_limit",
        SolveStatus.TimeLimit => "time_limit",
        SolveStatus.Cancelled => "cancelled",
        SolveStatus.NumericalFailure => "numerical_failure",
        _ => throw new ArgumentOutOfRangeException(nameof(status)),
    };

    /// <summary>A method, such as <c>ipm</c>.</summary>
    public static string NameOf(SolveMethod method) =>
        method == SolveMethod.Auto ? Automatic : MethodTable.NameOf(method);

    /// <summary>A kind of culprit, such as <c>row</c>.</summary>
    public static string NameOf(CulpritKind kind) => kind switch
    {
        CulpritKind.Variable => "variable",
        CulpritKind.Row => "row",
        CulpritKind.Cone => "cone",
        CulpritKind.Matrix => "matrix",
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    internal static string NameOf(BoundSide side) => side switch
    {
        BoundSide.Lower => "lower",
        BoundSide.Upper => "upper",
        BoundSide.Both => "both",
        _ => throw new ArgumentOutOfRangeException(nameof(side)),
    };

    /// <summary>The method of that name, in any letter case; null if there is none.</summary>
    public static SolveMethod? MethodNamed(string name) =>
        string.Equals(name, Automatic, StringComparison.OrdinalIgnoreCase) ? SolveMethod.Auto
        : string.Equals(name, MethodTable.LowRankName, StringComparison.OrdinalIgnoreCase) ? SolveMethod.LowRank
        : Array.Find(MethodTable.All, entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase))?.Id;
}
