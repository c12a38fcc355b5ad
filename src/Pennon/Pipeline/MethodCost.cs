namespace Pennon.Pipeline;

/// <summary>
/// A method's expected work on a problem, by structure alone. Only the order of these figures matters.
/// </summary>
/// <param name="Work">Roughly, over the interior point method's. Infinite if the method is not worth a try.</param>
/// <param name="Reason">Why it is low, as the words after "because".</param>
internal sealed record MethodCost(double Work, string Reason = "")
{
    // From this order on, the cubic work on a block outweighs the extra solves and checks of dual scaling.
    private const int LargeOrder = 300;

    // Roughly what a primal-dual step spends on a block's multiplier, over the cube of its order.
    private const double FlopsPerCube = 6;

    private const double Half = 0.5;

    public static MethodCost OfInteriorPoint(PreparedProblem prepared) =>
        new(1, "it takes the fewest Newton steps on a convex conic problem");

    public static MethodCost OfPenaltyBarrier(PreparedProblem prepared) =>
        !prepared.IsConvexConic ? new(Half, prepared.Describe(Features.Nonlinear))
            : IsNeverFormed(prepared)
                ? new(Half, "the Newton matrix will not be formed, and a bounded penalty suits conjugate gradients")
            : new(prepared.Plan.IsSpectral ? double.PositiveInfinity : 2);

    // Moments of high degree are barely bounded. A method that removes the residuals before the gap lets them grow
    // until they have taken all the digits.
    public static MethodCost OfHomogeneous(PreparedProblem prepared) =>
        IsNeverFormed(prepared) ? new(double.PositiveInfinity)
        : !prepared.HasWarmStart && prepared.HasMoments
            ? new(Half, "moment matrices seldom leave an interior, and the embedding needs none")
        : new(3);

    // A primal-dual step factors the multiplier and multiplies by it several times; a dual step does neither.
    public static MethodCost OfDualScaling(PreparedProblem prepared)
    {
        if (prepared.IsOnPattern)
            return new(Half, "few variables meet a large sparse block, whose multiplier it holds on a chordal pattern");
        var (cone, plan, large) = (prepared.Form.Cone, prepared.Plan, 0.0);
        foreach (var block in cone.Blocks)
            large += block.Order >= LargeOrder ? Math.Pow(block.Order, 3) : 0;
        var suits = prepared.Form.Quadratic is null && cone.EqualityCount == 0
            && !prepared.IsMatrixFree && !plan.IsSpectral && !prepared.HasWarmStart;
        return suits && large > 0 && large * FlopsPerCube >= plan.Flops + plan.Costs.Assembly
            && large >= plan.Costs.Factors / 2
            ? new(Half, "large matrix blocks dominate the cost, and it need not form their multipliers")
            : new(double.PositiveInfinity);
    }

    private static bool IsNeverFormed(PreparedProblem prepared) => prepared.IsMatrixFree && !prepared.MayFactor;
}
