using Pennon.Methods;
using Pennon.Methods.DualScaling;
using Pennon.Methods.PenaltyBarrier;
using Pennon.Methods.PrimalDual;

namespace Pennon.Pipeline;

/// <summary>What a problem can have beyond a convex quadratic objective over symmetric cones.</summary>
[Flags]
internal enum Features
{
    None = 0,
    NonsymmetricCones = 1,

    /// <summary>Nonlinear functions, or an objective that is not convex.</summary>
    Nonlinear = 2,
    All = NonsymmetricCones | Nonlinear,

    /// <summary>Not the problem's but its preparation's: a multiplier is held on a chordal pattern.</summary>
    OnPattern = 4,
}

/// <summary>All that the rest of the library knows of a method.</summary>
/// <param name="Id">Its value in the options.</param>
/// <param name="Name">Its name in JSON and on the command line.</param>
/// <param name="Accepts">The features that it can handle.</param>
/// <param name="Multipliers">How many vectors the length of a multiplier it holds.</param>
/// <param name="Slacks">How many the length of a slack.</param>
/// <param name="Cost">Its expected work on a problem that it accepts.</param>
/// <param name="Run">Runs it until it succeeds or gives up.</param>
internal sealed record MethodEntry(
    SolveMethod Id,
    string Name,
    Features Accepts,
    int Multipliers,
    int Slacks,
    Func<PreparedProblem, MethodCost> Cost,
    Action<MethodInput> Run);

/// <summary>The one list of the methods that share the Newton system.</summary>
internal static class MethodTable
{
    /// <summary>The name of the one that does not: see <see cref="LowRankProblem"/>.</summary>
    public const string LowRankName = "lowrank";

    public static readonly MethodEntry[] All =
    [
        new(SolveMethod.PenaltyBarrier, "pbm", Features.All, 9, 7, MethodCost.OfPenaltyBarrier,
            PenaltyBarrierMethod.Solve),
        new(SolveMethod.InteriorPoint, "ipm", Features.All, 9, 7, MethodCost.OfInteriorPoint, PrimalDualMethod.Solve),
        new(SolveMethod.HomogeneousSelfDual, "hsd", Features.NonsymmetricCones, 10, 8, MethodCost.OfHomogeneous,
            PrimalDualMethod.SolveHomogeneous),
        new(SolveMethod.DualScaling, "dual", Features.OnPattern, 4, 12, MethodCost.OfDualScaling,
            DualScalingMethod.Solve),
    ];

    public static string NameOf(SolveMethod method) => method == SolveMethod.LowRank ? LowRankName : Of(method).Name;

    public static MethodEntry Of(SolveMethod method) =>
        Array.Find(All, entry => entry.Id == method) ?? throw new ArgumentOutOfRangeException(nameof(method));
}
