namespace Pennon.Newton;

/// <summary>
/// Predicted times of the operations of a step, other than the Newton matrix's factorisation. The unit is a flop of the
/// dense kernel; work that is bound by memory or runs on scalars counts at its measured multiple.
/// </summary>
internal sealed class StepCosts
{
    /// <summary>Visiting one stored entry of a sparse matrix.</summary>
    public const double PerEntry = 80;

    /// <summary>Applying an entry of a dense factor, which reads it twice.</summary>
    public const double PerFactorEntry = 60;

    // A flop in a product with a sparse matrix or factor, and one pass over an entry of a dense matrix.
    private const double PerSparseFlop = 4;
    private const double PerPass = 30;

    // A product passes so often over the cone's rows, and over a dense block.
    private const double RowPasses = 3, BlockPasses = 6;

    // Assembly takes a group of rows at once, and storing an entry of the matrix costs as much as reading a few.
    private const double RowsAtOnce = 8;
    private const double ReadsPerStore = 4;

    // What a direction takes on average, refinement included.
    private const double ProductsPerDirection = 2.5, FactorPassesPerDirection = 3;

    public StepCosts(ConstraintMap map)
    {
        Product = 2 * PerEntry * (map.Rows.Count + (RowPasses * map.Cone.RowCount));
        for (var k = 0; k < map.Blocks.Length; k++)
        {
            var (block, shape) = (map.Blocks[k], map.Cone.Blocks[k]);
            double n = shape.Order, entries = block.Entries.Length;
            var bySlack = shape.Pattern is { } pattern ? PerSparseFlop * 4 * pattern.Count * n : 2 * n * n * n;
            var byInverse = shape.Symbolic is { } factor ? PerSparseFlop * 4 * factor.NonZeros * n : 2 * n * n * n;
            Product += bySlack + byInverse + (PerPass * BlockPasses * n * n) + (2 * PerEntry * entries);
            Assembly += PerEntry / RowsAtOnce * block.TermCount * (entries + (ReadsPerStore * block.TermCount));
            Factors += (n * n * n / 3) + (shape.Symbolic is null ? n * n * n : byInverse / 2);
        }
    }

    /// <summary>Applying A' W A to one vector.</summary>
    public double Product { get; }

    /// <summary>Assembling the blocks' part of the Newton matrix.</summary>
    public double Assembly { get; }

    /// <summary>Factoring the slack and the multiplier, and inverting the slack.</summary>
    public double Factors { get; }

    /// <summary>
    /// One direction for a factored matrix with so many entries: its target, its solve and its step lengths.
    /// </summary>
    public double Direction(double factorEntries) =>
        (ProductsPerDirection * Product) + (PerPass * FactorPassesPerDirection * factorEntries);
}
