using Pennon.Newton;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>Predicts a solve's memory, and refuses one that cannot fit before anything large is allocated.</summary>
internal static class MemoryBudget
{
    // Below this, asking the runtime how much memory there is takes longer than the question deserves.
    private const double AlwaysFits = 1 << 28;

    // Matrices the size of the blocks that the check and the answer hold.
    private const int CheckedCopies = 3;

    public static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The bytes that a method needs on a prepared problem.</summary>
    public static double Needed(PreparedProblem prepared, SolveMethod method)
    {
        var (cone, entry) = (prepared.Form.Cone, MethodTable.Of(method));
        var multiplierEntries = (entry.Multipliers + CheckedCopies) * (double)cone.MultiplierLength;
        var slackEntries = entry.Slacks * (double)cone.SlackLength;
        var bytes = prepared.NewtonBytes;
        for (var k = 0; k < cone.Blocks.Length; k++)
        {
            if (cone.Blocks[k].Filled is not null)
                bytes += PatternSchur.Bytes(prepared.Form.Map.Blocks[k], cone.Blocks[k], cone.Workers.Count);
        }

        return bytes + (8.0 * (multiplierEntries + slackEntries));
    }

    /// <summary>The answer holds a presolved block's multiplier in full, unless it is on a pattern.</summary>
    public static void RequireForBlocks(ProblemData problem, bool[] onPattern)
    {
        var entries = 0.0;
        for (var k = 0; k < onPattern.Length; k++)
            entries += onPattern[k] ? 0 : Math.Pow(problem.Blocks[k].Order, 2);
        Require(8 * CheckedCopies * entries);
        if (entries > Array.MaxLength / 2)
            throw new InsufficientMemoryException(
                $"The matrix blocks have {entries:N0} entries together; the limit is {Array.MaxLength / 2:N0}.");
    }

    /// <summary>Whether a matrix would leave half the memory for everything else.</summary>
    public static bool HasRoomFor(double bytes) =>
        bytes <= AlwaysFits || (bytes <= Available / 2 && bytes / 8 <= Array.MaxLength);

    public static void Require(double bytes)
    {
        if (bytes > AlwaysFits && bytes > Available)
            throw new InsufficientMemoryException(
                $"This problem needs about {Format(bytes)} of memory, and {Format(Available)} is available.");
    }

    public static string Format(double bytes) => bytes >= 1 << 30
        ? FormattableString.Invariant($"{bytes / (1 << 30):F1} GB")
        : FormattableString.Invariant($"{Math.Ceiling(bytes / (1 << 20)):F0} MB");
}
