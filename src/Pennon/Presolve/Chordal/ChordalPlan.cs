using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// The cliques into which sparse blocks are split, where that is predicted to pay. Costs are those of one Newton step,
/// in flops of the dense kernel. A clique of order n has n (n + 1) / 2 unknowns, so it costs n^6 where a whole block
/// costs n^3, and only small cliques win.
/// </summary>
/// <param name="Cliques">For each block its cliques; null for one that stays whole.</param>
/// <param name="WholeFlops">The cost of a step with all blocks whole.</param>
internal sealed record ChordalPlan(Clique[]?[] Cliques, double WholeFlops)
{
    // The cliques must be this many times cheaper, since they take more steps and hold fewer digits.
    private const double Advantage = 3;

    // Below this order a step on the whole block takes a millisecond.
    private const int SmallestOrder = 100;

    // With a larger share of its triangle in use, a block has a clique of a tenth of its order.
    private const double FullestShare = 0.1;

    // From this order on, dual scaling forms nothing but the inverse, by a sparse factor and a few passes.
    private const int LargeOrder = 300;
    private const double FlopsPerInverseEntry = 200, FlopsPerFactorEntry = 16;

    // What a primal-dual step spends on a block, over the cube of its order, and on visiting it at all.
    private const double FlopsPerCube = 10, FlopsPerBlock = 3e5;

    // A pair of unknowns in one block is assembled, and an entry of the sparse factor is stored and solved with.
    private const double FlopsPerPair = 50, FlopsPerEntry = 300;

    // A supernodal factorisation runs at about this share of the dense rate.
    private const double SparseEfficiency = 0.6;

    /// <summary>The plan for a linear problem's matrix inequalities; null if they are better left whole.</summary>
    public static ChordalPlan? Find(ProblemData problem, AnalysisCache cache, Workers workers)
    {
        if (problem.Quadratic is { Count: > 0 } || !Array.Exists(problem.Blocks, IsCandidate))
            return null;
        var blocks = problem.Blocks;
        var eliminations = new Elimination?[blocks.Length];
        double whole = 0, split = 0, wholeFactor = 0;
        for (var k = 0; k < blocks.Length; k++)
        {
            var elimination = IsCandidate(blocks[k]) ? new Elimination(blocks[k], cache, workers) : null;
            var asOne = CliqueFlops(blocks[k].Order, 0);
            eliminations[k] = elimination?.Flops < asOne ? elimination : null;
            split += eliminations[k]?.Flops ?? asOne;
            whole += BlockFlops(blocks[k], elimination?.FactorEntries);
            wholeFactor += Math.Pow(blocks[k].TermCount, 3) / 3;
        }

        whole += Math.Min(wholeFactor, Math.Pow(problem.VariableCount, 3) / 3);
        return Advantage * split < whole && Array.Exists(eliminations, elimination => elimination is not null)
            ? new ChordalPlan(Array.ConvertAll(eliminations, elimination => elimination?.Cliques()), whole)
            : null;
    }

    /// <summary>The cliques of each partial block, whatever they cost.</summary>
    public static Clique[]?[] OfPartialBlocks(ProblemData problem, AnalysisCache cache, Workers workers) =>
        Array.ConvertAll(
            problem.Blocks, block => block.IsPartial ? new Elimination(block, cache, workers).Cliques() : null);

    // A block whose variables only move its diagonal has a multiplier of low rank, which a factor holds at less cost.
    private static bool IsCandidate(MatrixBlock block) =>
        block.Order >= SmallestOrder && block.LogDetWeight == 0 && block.Schur is null
        && Array.Exists(block.Entries, entry => entry.Row != entry.Column)
        && HasSparseTerms(block) && block.Pattern().Count <= FullestShare * ListedMatrix.SizeOf(block.Order);

    // Spares dense data the sorting that their pattern takes.
    private static bool HasSparseTerms(MatrixBlock block)
    {
        var largest = block.Constant.Length;
        for (var t = 0; t < block.TermCount; t++)
            largest = Math.Max(largest, block.Term(t).Length);
        return Math.Max(largest, block.TermCount / 10.0) <= FullestShare * ListedMatrix.SizeOf(block.Order);
    }

    private static double BlockFlops(MatrixBlock block, double? factorEntries)
    {
        double n = block.Order, terms = block.TermCount;
        var assembly = FlopsPerPair * terms * (terms + (block.Entries.Length / 5.0));
        return FlopsPerBlock + assembly + (n >= LargeOrder && factorEntries is { } entries
            ? n * ((FlopsPerInverseEntry * n) + (FlopsPerFactorEntry * entries))
            : FlopsPerCube * n * n * n);
    }

    // The separator's entries are eliminated with a later clique.
    private static double CliqueFlops(int order, int separator)
    {
        double all = ListedMatrix.SizeOf(order), shared = ListedMatrix.SizeOf(separator);
        return FlopsPerBlock + (FlopsPerCube * order * order * order) + (FlopsPerPair * all * all)
            + (FlopsPerEntry * ((all * all) - (shared * shared)) / 2)
            + (((all * all * all) - (shared * shared * shared)) / (3 * SparseEfficiency));
    }

    // The ordering is the one that a sparse factor of the whole block has, so it is found once for both.
    private sealed class Elimination
    {
        private readonly Graph _graph;
        private readonly CliqueForest _forest;

        public Elimination(MatrixBlock block, AnalysisCache cache, Workers workers)
        {
            var pattern = block.Pattern();
            _graph = Graph.Of(pattern);
            var tree = new EliminationTree(_graph, cache.Analyze(workers, pattern).Layout.Ordering);
            (_forest, FactorEntries) = (new CliqueForest(tree), tree.NonZeros);
            Flops = _forest.Merge(CliqueFlops);
        }

        public double Flops { get; }

        public double FactorEntries { get; }

        public Clique[] Cliques() => _forest.ToCliques(_graph);
    }
}
