using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>Says which expression breaks a proof of convexity.</summary>
internal sealed class Objections(CurvatureRules rules)
{
    public static bool HasConvexQuadratic(ProblemData problem)
    {
        using var workers = new Workers();
        return problem.Quadratic is null || Convexity.IsSemidefinite(problem.Quadratic, workers);
    }

    /// <summary>A sentence for a problem whose only fault is its Q.</summary>
    public static string ToObjective(bool maximize) =>
        ToQuadratic(Label.Objective.ToString(), Curvature.Unknown, maximize ? -1 : 1);

    /// <param name="place">The constraint or the objective.</param>
    /// <param name="curvature">That of its quadratic part.</param>
    /// <param name="sign">1 if that part must be convex, -1 if concave, and 0 if affine.</param>
    public static string ToQuadratic(string place, Curvature curvature, int sign) =>
        Sentence(place, Mismatch("the quadratic part", curvature, sign));

    /// <param name="place">The constraint or the objective.</param>
    /// <param name="node">A term there.</param>
    /// <param name="sign">1 if the term must be convex, -1 if concave, and 0 if affine.</param>
    public string To(string place, Expression node, int sign)
    {
        if (rules.Of(node).Curvature is var curvature and not Curvature.Unknown)
            return Sentence(place, Mismatch(node.ToString(), curvature, sign));
        while (UnprovenArgumentOf(node) is { } inner)
            node = inner;
        return Sentence(place, Fault(node));
    }

    private static string Sentence(string place, string fault) => $"Not proven convex: in {place}, {fault}.";

    private static string Word(int sign) => sign > 0 ? "convex" : sign < 0 ? "concave" : "affine";

    private static string Mismatch(string subject, Curvature curvature, int sign) => curvature == Curvature.Unknown
        ? $"{subject} is not {Word(sign)}"
        : $"{subject} is {Word(CurvatureRules.SignOf(curvature))} where it must be {Word(sign)}";

    // The products of a quadratic count only together, so the search stops at their sum.
    private Expression? UnprovenArgumentOf(Expression node) => Array.Find(
        Algebra.ArgumentsOf(node),
        argument => !(Linearizer.IsSum(node) && argument.Degree == Degree.Quadratic)
            && rules.Of(argument).Curvature == Curvature.Unknown);

    private string Fault(Expression node)
    {
        if (node.Degree == Degree.Quadratic)
            return $"the quadratic {node} is neither convex nor concave";
        if (Linearizer.IsSum(node))
            return $"the terms of {node} are not all convex, nor all concave";
        if (node.Operation == Operation.Product)
            return $"{node} multiplies or divides two expressions in the variables";
        if (Atom.Find(node) is not var (atom, arguments))
            return $"no rule gives the curvature of {node}";
        var ranges = rules.RangesOf(arguments);
        var sign = CurvatureRules.SignOf(atom.CurvatureOn(ranges));
        if (sign == 0)
            return $"{node} changes its curvature at zero, and no bound gives {arguments[0]} a sign";
        var k = 0;
        while (rules.Of(arguments[k]).Curves(sign * atom.Slope(k, ranges)))
            k++;
        return $"within {node}, "
            + Mismatch(arguments[k].ToString(), rules.Of(arguments[k]).Curvature, sign * atom.Slope(k, ranges));
    }
}
