using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// Splits a matrix block into the connected parts of its pattern. Parts of order one become scalar rows.
/// </summary>
internal sealed class IndependentBlocks : IReduction
{
    private readonly ProblemData _original;

    // For each new block or new row, the block it came from and its indices there; null indices mean all of them.
    private readonly List<Part> _blocks = [];
    private readonly List<Part> _rows = [];

    private IndependentBlocks(ProblemData problem, int[]?[] partOf)
    {
        _original = problem;
        var rows = new SparseBuilder(problem.Rows.Count);
        for (var i = 0; i < problem.Rows.RowCount; i++)
            rows.AddRow(i, problem.Rows, i);
        List<double> lower = [];
        lower.AddRange(problem.RowLower.AsSpan());
        List<MatrixBlock> blocks = [];
        for (var k = 0; k < problem.Blocks.Length; k++)
        {
            if (partOf[k] is { } parts)
            {
                Split(k, parts, rows, lower, blocks);
                continue;
            }

            _blocks.Add(new Part(k, null));
            blocks.Add(problem.Blocks[k]);
        }

        var upper = Vectors.Filled(lower.Count, double.PositiveInfinity);
        problem.RowUpper.CopyTo(upper, 0);
        Reduced = problem with
        {
            Rows = rows.Build(lower.Count, problem.ColumnCount),
            RowLower = lower.ToArray(),
            RowUpper = upper,
            RowNames = null,
            Blocks = blocks.ToArray(),
        };
    }

    public ProblemData Reduced { get; }

    public string Summary => "independent or diagonal parts of matrix blocks";

    public static IndependentBlocks? Find(ProblemData problem)
    {
        var (partOf, any) = (new int[]?[problem.Blocks.Length], false);
        for (var k = 0; k < partOf.Length; k++)
            any |= (partOf[k] = Parts(problem.Blocks[k])) is not null;
        return any ? new IndependentBlocks(problem, partOf) : null;
    }

    public PointData Undo(PointData point, PointKind kind)
    {
        var (blocks, parts) = (new PointMatrix[_original.Blocks.Length], new List<MatrixPart>[_original.Blocks.Length]);
        for (var b = 0; b < _blocks.Count; b++)
        {
            if (_blocks[b].Indices is { } indices)
                (parts[_blocks[b].Block] ??= []).Add(new MatrixPart(indices, point.Blocks[b]));
            else
                blocks[_blocks[b].Block] = point.Blocks[b];
        }

        var first = _original.Rows.RowCount;
        for (var r = 0; r < _rows.Count; r++)
            (parts[_rows[r].Block] ??= []).Add(new(_rows[r].Indices!, DenseMatrix.Square([point.Rows[first + r]], 1)));
        for (var k = 0; k < blocks.Length; k++)
            blocks[k] ??= MatrixParts.Join(_original.Blocks[k].Order, parts[k]);
        return point with { Rows = point.Rows.AsSpan(0, first).ToArray(), Blocks = blocks };
    }

    public PointData Apply(PointData start)
    {
        var blocks = new PointMatrix[_blocks.Count];
        for (var b = 0; b < blocks.Length; b++)
        {
            var (whole, indices) = (start.Blocks[_blocks[b].Block], _blocks[b].Indices);
            blocks[b] = indices is null ? whole : MatrixParts.Select(whole, indices);
        }

        List<double> rows = [.. start.Rows];
        foreach (var (block, indices) in _rows)
            rows.Add(start.Blocks[block][indices![0], indices[0]]);
        return start with { Rows = rows.ToArray(), Blocks = blocks };
    }

    // The smallest index of each index's part, or null if the block stays as it is.
    private static int[]? Parts(MatrixBlock block)
    {
        var sets = new DisjointSets(block.Order);
        Join(block.Constant);
        Join(block.Entries);
        return sets.Count == 1 && (block.Order > 1 || block.LogDetWeight > 0)
            ? null
            : Array.ConvertAll(CountingSort.Identity(block.Order), sets.Least);

        void Join(MatrixEntry[] entries)
        {
            for (var p = 0; p < entries.Length && sets.Count > 1; p++)
                sets.Join(entries[p].Row, entries[p].Column);
        }
    }

    private void Split(int k, int[] partOf, SparseBuilder rows, List<double> lower, List<MatrixBlock> blocks)
    {
        var block = _original.Blocks[k];
        var (members, local) = (new List<int>?[block.Order], new int[block.Order]);
        for (var i = 0; i < block.Order; i++)
        {
            var part = members[partOf[i]] ??= [];
            local[i] = part.Count;
            part.Add(i);
        }

        var (builders, rowOf) = (new MatrixBlockBuilder?[block.Order], new int[block.Order]);
        for (var i = 0; i < block.Order; i++)
        {
            if (members[i] is not { } part)
                continue;
            if (part.Count > 1 || block.LogDetWeight > 0)
            {
                builders[i] = new MatrixBlockBuilder(part.Count);
                _blocks.Add(new Part(k, part.ToArray()));
                continue;
            }

            rowOf[i] = lower.Count;
            lower.Add(0);
            _rows.Add(new Part(k, [i]));
        }

        for (var t = -1; t < block.TermCount; t++)
        {
            foreach (var (row, column, value) in t < 0 ? block.Constant : block.Term(t))
            {
                if (builders[partOf[row]] is { } builder)
                    builder.Add(
                        t < 0 ? MatrixBlockBuilder.ConstantTerm : block.Variables[t], local[row], local[column], value);
                else if (t < 0)
                    lower[rowOf[row]] = -value;
                else
                    rows.Add(rowOf[row], block.Variables[t], value);
            }
        }

        foreach (var builder in builders)
        {
            if (builder is not null)
                blocks.Add(builder.Build(keepZeros: true) with { LogDetWeight = block.LogDetWeight });
        }
    }

    private sealed record Part(int Block, int[]? Indices);
}
