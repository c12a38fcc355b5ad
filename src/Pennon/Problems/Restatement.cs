namespace Pennon.Problems;

/// <summary>
/// An exactly equivalent problem that is solved in place of the stated one. The stated variables, rows and cones come
/// first in it, with the same multipliers.
/// </summary>
/// <param name="build">Makes it, when it is first needed.</param>
internal sealed class Restatement(Func<ProblemData?> build)
{
    private readonly Lazy<ProblemData?> _problem = new(build);

    /// <summary>The equivalent problem. A conic one is null if it turns out not to exist.</summary>
    public ProblemData? Problem => _problem.Value;

    /// <summary>Appends the values of the further variables to those of the stated ones.</summary>
    public Func<double[], double[]>? Complete { get; init; }

    /// <summary>It has cones in place of smooth convex functions, so the stated problem can be solved too.</summary>
    public bool IsConic { get; init; }

    /// <summary>The stated problem is expected to be the quicker one, and is tried first.</summary>
    public bool IsSlower { get; init; }
}
