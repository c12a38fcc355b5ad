using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// Drops the equalities that follow from the others, with multipliers of zero. Where a block makes the Newton matrix
/// dense, it also solves equalities for free variables, for as long as the smaller matrix repays the fuller blocks. In
/// a problem that was dualised, these equalities are the user's free variables.
/// </summary>
internal sealed class EliminatedEqualities : IReduction
{
    /// <summary>Without a dense Newton matrix, only so many vectors and entries repay the search.</summary>
    public const int MostVectors = 200, MostEntries = 20_000;

    // Combining an entry takes about a thousand flops' time, so this much work is about one dense factorisation.
    private const double WorkPerCube = 3e-4;

    private readonly ProblemData _original;
    private readonly SparseElimination _elimination;
    private readonly int[] _equalities;
    private readonly int[] _keptRows;
    private readonly int _count;
    private readonly Substitution? _substitution;

    private EliminatedEqualities(
        ProblemData problem, int[] equalities, SparseElimination elimination, int count, bool[] removed)
    {
        (_original, _equalities, _elimination, _count) = (problem, equalities, elimination, count);
        Reduced = Selection.WithRows(problem, _keptRows = Selection.Kept(removed));
        if (count == 0)
            return;
        _substitution = new Substitution(problem.VariableCount, elimination.Pivots.GetRange(0, count));
        Reduced = _substitution.Apply(Reduced);
    }

    public ProblemData Reduced { get; }

    public string Summary => _count > 0 ? "equalities that can be solved for a variable" : "dependent equalities";

    public static EliminatedEqualities? Find(ProblemData problem)
    {
        var others = new bool[problem.Rows.RowCount];
        for (var i = 0; i < others.Length; i++)
            others[i] = problem.RowLower[i] != problem.RowUpper[i];
        var (equalities, rule) = (Selection.Kept(others), FillRule.For(problem));
        if (rule is null
                ? equalities.Length is < 2 or > MostVectors || problem.Rows.Count > MostEntries
                : equalities.Length == 0)
            return null;

        var elimination = new SparseElimination(
            Selection.Rows(problem.Rows, equalities),
            Selection.Gather(problem.RowLower, equalities),
            (long)Math.Max(MostVectors * MostEntries, rule is null ? 0 : WorkPerCube * Math.Pow(rule.Order, 3)));
        if (rule is not null)
            elimination.Run(rule);
        var (count, removed) = (elimination.Pivots.Count, new bool[others.Length]);
        foreach (var pivot in elimination.Pivots)
            removed[equalities[pivot.Row]] = true;
        elimination.Run();
        for (var k = 0; k < equalities.Length; k++)
            removed[equalities[k]] |= elimination.IsDependent(k);
        return Array.IndexOf(removed, true) < 0 ? null : new(problem, equalities, elimination, count, removed);
    }

    public PointData Undo(PointData point, PointKind kind)
    {
        point = point with { Rows = Selection.Scatter(point.Rows, _keptRows, new double[_original.Rows.RowCount]) };
        if (_substitution is null)
            return point;
        point = point with
        {
            X = _substitution.Expand(point.X, withConstants: kind != PointKind.Ray),
            Bounds = Selection.Scatter(point.Bounds, _substitution.Kept, new double[_original.VariableCount]),
        };

        var (gradient, multipliers) = (Evaluation.ConstraintGradient(_original, point), new double[_equalities.Length]);
        Vectors.Combine(kind == PointKind.Solution ? 1 : 0, _original.Cost, -1, gradient, gradient);
        _elimination.SolveTransposed(_count, gradient, multipliers);
        for (var k = 0; k < multipliers.Length; k++)
            point.Rows[_equalities[k]] += multipliers[k];
        return point;
    }

    public PointData Apply(PointData start) => start with
    {
        X = _substitution is null ? start.X : Selection.Gather(start.X, _substitution.Kept),
        Bounds = _substitution is null ? start.Bounds : Selection.Gather(start.Bounds, _substitution.Kept),
        Rows = Selection.Gather(start.Rows, _keptRows),
    };

    /// <summary>Allows a pivot if the entries that it adds to the blocks cost less than its unknown does.</summary>
    private sealed class FillRule(ProblemData problem, double[] entries, int largestOrder) : IPivotRule
    {
        // Below this order a Newton matrix costs too little to change the problem for.
        private const int LeastOrder = 300;

        // In flops: an entry of a block adds a product of its order squared, and is read for each row of the matrix.
        private const double PerSquare = 4;
        private const double PerRow = 40;

        public int Order { get; private set; } = problem.VariableCount;

        /// <summary>Null unless one block holds most variables, and the objective is linear.</summary>
        public static FillRule? For(ProblemData problem)
        {
            if (problem.VariableCount < LeastOrder || problem.Quadratic is { Count: > 0 }
                || !Array.Exists(problem.Blocks, block => 2 * block.TermCount > problem.VariableCount))
                return null;
            var (entries, largest) = (new double[problem.VariableCount], 0);
            foreach (var block in problem.Blocks)
            {
                largest = Math.Max(largest, block.Order);
                for (var t = 0; t < block.TermCount; t++)
                    entries[block.Variables[t]] += block.Term(t).Length;
            }

            return new FillRule(problem, entries, largest);
        }

        public double Price(int column, int length)
        {
            var fill = (entries[column] + 1) * Math.Max(0, length - 2);
            var flops = fill * ((PerSquare * largestOrder * largestOrder) + (PerRow * Order));
            var isFree = double.IsInfinity(problem.Lower[column]) && double.IsInfinity(problem.Upper[column]);
            return isFree && flops <= 2.0 * Order * Order ? fill : double.PositiveInfinity;
        }

        public void Take(int column, ReadOnlySpan<int> columns)
        {
            var moved = entries[column];
            foreach (var j in columns)
                entries[j] += moved;
            Order--;
        }
    }
}
