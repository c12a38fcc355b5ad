using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// Removes a free variable that costs nothing and only adds a multiple of v v' to one block. Its equation v'Y v = 0
/// leaves the multiplier no interior, so the variable would run to infinity and take the accuracy with it. The block is
/// restricted to the vectors orthogonal to v, in the basis e_i - w_i e_p, where w = v / v_p.
/// </summary>
internal sealed class FacialReduction : IReduction
{
    // An entry of a matrix of rank one may differ from its product by this share.
    private const double Rounding = 4e-16;

    // The undo shifts the slack by this share of the tolerance at first. For a ray, that is relative to this share of
    // x.
    private const double FirstShift = 0.05;
    private const double RayShare = 1e-3;

    // The restored variable is this much larger than the slack needs.
    private const double Margin = 1.01;

    private readonly ProblemData _original;
    private readonly Candidate _found;
    private readonly FixedVariables _removal;
    private readonly double _tolerance;
    private readonly Workers _workers;

    private FacialReduction(ProblemData problem, Candidate found, double tolerance, Workers workers)
    {
        (_original, _found, _tolerance, _workers) = (problem, found, tolerance, workers);
        var blocks = (MatrixBlock[])problem.Blocks.Clone();
        blocks[found.Block] = Restrict(problem.Blocks[found.Block]);
        var removed = new bool[problem.VariableCount];
        removed[found.Variable] = true;
        _removal = new FixedVariables(problem with { Blocks = blocks }, removed, new double[removed.Length]);
    }

    public ProblemData Reduced => _removal.Reduced;

    public string Summary => "a matrix multiplier without an interior";

    private int Pivot => _found.Pivot;

    public static FacialReduction? Find(ProblemData problem, double tolerance, Workers workers)
    {
        var uses = Selection.Uses(problem);
        for (var k = 0; k < problem.Blocks.Length; k++)
        {
            var block = problem.Blocks[k];
            for (var t = 0; t < block.TermCount && block.Order > 1 && block.LogDetWeight == 0; t++)
            {
                var j = block.Variables[t];
                if (uses[j] == 1 && problem.Cost[j] == 0 && double.IsInfinity(problem.Lower[j])
                    && double.IsInfinity(problem.Upper[j])
                    && RankOne(block, t) is var (w, pivot, weight))
                    return new FacialReduction(problem, new Candidate(k, j, w, pivot, weight), tolerance, workers);
            }
        }

        return null;
    }

    public PointData Undo(PointData point, PointKind kind)
    {
        point = _removal.Undo(point, kind);
        if (kind != PointKind.Farkas)
            point.X[_found.Variable] = SmallestMultiple(point.X, kind == PointKind.Ray ? 0 : 1) / _found.Weight;

        // Y = V Ŷ V': the pivot's row and column make Y w vanish.
        if (point.Blocks[_found.Block] is FactoredMatrix factored)
            return point with { Blocks = Replaced(point.Blocks, Extended(factored)) };
        var (small, n, w) = (point.Blocks[_found.Block].ToWhole(), _found.W.Length, _found.W);
        var full = new DenseMatrix(n, n);
        for (var j = 0; j < n - 1; j++)
        {
            var column = full.Column(Outer(j));
            small.Column(j)[..Pivot].CopyTo(column);
            small.Column(j)[Pivot..].CopyTo(column[(Pivot + 1)..]);
            full[Outer(j), Pivot] = column[Pivot] = -Vectors.Dot(column, w);
        }

        full[Pivot, Pivot] = -Vectors.Dot(full.Column(Pivot), w);
        return point with { Blocks = Replaced(point.Blocks, full) };
    }

    public PointData Apply(PointData start)
    {
        var (full, n) = (start.Blocks[_found.Block].ToWhole(), _found.W.Length - 1);
        var small = new DenseMatrix(n, n);
        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < n; i++)
                small[i, j] = full[Outer(i), Outer(j)];
        }

        return _removal.Apply(start with { Blocks = Replaced(start.Blocks, small) });
    }

    // The term as weight * w w' with w_p = 1, if it is that and the change of basis would not fill the block.
    private static (double[] W, int Pivot, double Weight)? RankOne(MatrixBlock block, int term)
    {
        var entries = block.Term(term);
        var size = (int)((Math.Sqrt((8.0 * entries.Length) + 1) - 1) / 2);
        if (size * (size + 1) / 2 != entries.Length || entries[0].Row != entries[0].Column || entries[0].Value == 0)
            return null;
        var (w, weight) = (new double[block.Order], entries[0].Value);
        foreach (var entry in entries[..size])
            w[entry.Row] = entry.Column == entries[0].Column ? entry.Value / weight : double.NaN;
        foreach (var (row, column, value) in entries)
        {
            if (value == 0 || !(Math.Abs(value - (weight * w[row] * w[column])) <= Rounding * Math.Abs(value)))
                return null;
        }

        var fill = new long[block.Order];
        foreach (var (row, column, _) in block.Entries)
            (fill[row], fill[column]) =
                (fill[row] + size, fill[column] + (row == column ? (long)size * size / 2 : size));
        var (pivot, largest) = (-1, Vectors.MaxAbs(w));
        for (var i = 0; i < w.Length; i++)
            pivot = Math.Abs(w[i]) >= largest / 2 && (pivot < 0 || fill[i] < fill[pivot]) ? i : pivot;
        if (fill[pivot] > 8L * block.Entries.Length)
            return null;
        weight *= w[pivot] * w[pivot];
        Vectors.Scale(1 / w[pivot], w, w);
        return (w, pivot, weight);
    }

    private int Inner(int index) => index > Pivot ? index - 1 : index;

    private int Outer(int index) => index >= Pivot ? index + 1 : index;

    private FactoredMatrix Extended(FactoredMatrix small)
    {
        var full = new FactoredMatrix(new DenseMatrix(small.Rank, small.Order + 1));
        for (var i = 0; i < small.Order; i++)
        {
            small.Row(i).CopyTo(full.Row(Outer(i)));
            Vectors.AddScaled(-_found.W[Outer(i)], small.Row(i), full.Row(Pivot));
        }

        return full;
    }

    private PointMatrix[] Replaced(PointMatrix[] blocks, PointMatrix block)
    {
        blocks = (PointMatrix[])blocks.Clone();
        blocks[_found.Block] = block;
        return blocks;
    }

    // V'F V is F without the pivot's row f and column, less w f' + f w', plus F_pp w w'.
    private MatrixBlock Restrict(MatrixBlock block)
    {
        var (builder, w) = (new MatrixBlockBuilder(block.Order - 1), _found.W);
        var support = Array.FindAll(CountingSort.Identity(w.Length), i => i != Pivot && w[i] != 0);
        for (var t = -1; t < block.TermCount; t++)
        {
            var variable = t < 0 ? MatrixBlockBuilder.ConstantTerm : block.Variables[t];
            var entries = t < 0 ? block.Constant : variable == _found.Variable ? [] : block.Term(t);
            foreach (var (row, column, value) in entries)
            {
                var other = row + column - Pivot;
                if (row != Pivot && column != Pivot)
                {
                    builder.Add(variable, Inner(row), Inner(column), value);
                    continue;
                }

                for (var a = 0; a < support.Length; a++)
                {
                    if (other != Pivot)
                        builder.Add(
                            variable,
                            Inner(support[a]),
                            Inner(other),
                            -(support[a] == other ? 2 : 1) * value * w[support[a]]);
                    for (var b = a; b < support.Length && other == Pivot; b++)
                        builder.Add(
                            variable, Inner(support[b]), Inner(support[a]), value * w[support[a]] * w[support[b]]);
                }
            }
        }

        return builder.Build();
    }

    // A multiple of w w' that makes S + ε I semidefinite, for an ε well within the tolerance where there is one.
    // Without the ε the multiple could be so large that its rounding error exceeded the tolerance.
    private double SmallestMultiple(double[] x, double constantWeight)
    {
        var (block, w) = (_original.Blocks[_found.Block], _found.W);
        var (n, matrix) = (block.Order, new DenseMatrix(block.Order, block.Order));
        var size = constantWeight > 0 ? 1 + MatrixBlock.MaxAbs(block.Constant) : RayShare * Vectors.MaxAbs(x);
        var (factored, coupling) = (false, new double[n]);
        for (var shift = FirstShift * _tolerance * size; shift is > 0 and < 1e300; shift *= 2)
        {
            block.Evaluate(x, matrix, constantWeight);
            matrix.AddToDiagonal(shift);
            var corner = matrix[Pivot, Pivot];
            Vectors.Combine(1, matrix.Column(Pivot), -corner, w, coupling);
            for (var j = 0; j < n; j++)
            {
                // V'S V, with the identity in the pivot's place.
                Vectors.AddScaled(-w[j], coupling, matrix.Column(j));
                Vectors.AddScaled(-coupling[j] - (corner * w[j]), w, matrix.Column(j));
                matrix[Pivot, j] = 0;
            }

            matrix.Column(Pivot).Clear();
            matrix[Pivot, Pivot] = 1;
            var wasFactored = factored;
            if (!(factored = Dense.TryCholesky(_workers, matrix)) || !wasFactored)
                continue;
            Dense.SolveTriangular(matrix, Op.None, coupling);
            return (Margin * Vectors.Dot(coupling, coupling)) - corner;
        }

        return 0;
    }

    private sealed record Candidate(int Block, int Variable, double[] W, int Pivot, double Weight);
}
