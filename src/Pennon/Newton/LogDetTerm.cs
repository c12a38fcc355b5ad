using Pennon.Conic;

namespace Pennon.Newton;

/// <summary>The objective's term -w log det S of one block.</summary>
/// <param name="Block">The block's index.</param>
/// <param name="Shape">Where it lives in slacks and multipliers.</param>
/// <param name="Weight">w, to which the product S Y tends in place of zero.</param>
internal sealed record LogDetTerm(int Block, BlockShape Shape, double Weight)
{
    public double Value(ConeFactor slack) => -Weight * slack.Blocks[Block].LogDeterminant;

    /// <summary>Its conjugate, which is its term in the dual objective.</summary>
    public double DualValue(ConeFactor multiplier) =>
        Weight * (multiplier.Blocks[Block].LogDeterminant + (Shape.Order * (1 - Math.Log(Weight))));
}
