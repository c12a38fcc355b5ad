using System.Runtime.CompilerServices;

namespace Pennon.LinearAlgebra;

/// <summary>
/// Substitution for <see cref="BlockRow.Length"/> right-hand sides at once. They are interleaved, so that each entry of
/// L multiplies whole vectors however sparse its column is. Each thread has its own, as scratch of its lane.
/// </summary>
internal sealed unsafe class BlockSolver
{
    private const int CacheLine = 64;

    private double[] _storage = [];

    /// <summary>The unknowns, by step of elimination.</summary>
    public BlockRow* Rows { get; private set; }

    public static BlockSolver Of(Workers lane, int order)
    {
        var solver = lane.Scratch<BlockSolver>();
        var length = checked((order * BlockRow.Length) + (CacheLine / sizeof(double)));
        if (solver._storage.Length < length)
        {
            solver._storage = GC.AllocateArray<double>(length, pinned: true);
            solver.Rows = (BlockRow*)(((nint)Unsafe.AsPointer(ref solver._storage[0]) + CacheLine - 1) & -CacheLine);
        }

        return solver;
    }

    /// <summary>Reads row i of each column of b into the row of unknowns <c>position[i]</c>.</summary>
    public void LoadColumns(DenseMatrix b, int[] position)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        fixed (double* entries = &b[0, 0])
        {
            for (var i = 0; i < position.Length; i++)
            {
                double* to = (double*)(Rows + position[i]), from = entries + i;
                if (b.Columns < BlockRow.Length)
                    *(BlockRow*)to = default;
                for (var end = to + b.Columns; to < end; to++, from += b.Stride)
                    *to = *from;
            }
        }
    }

    /// <summary>The reverse of <see cref="LoadColumns"/>.</summary>
    public void StoreColumns(DenseMatrix b, int[] position)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        fixed (double* entries = &b[0, 0])
        {
            for (var i = 0; i < position.Length; i++)
            {
                double* from = (double*)(Rows + position[i]), to = entries + i;
                for (var end = from + b.Columns; from < end; from++, to += b.Stride)
                    *to = *from;
            }
        }
    }

    /// <summary>Reads column <c>ordering[step]</c> of b into each row of unknowns from the given step on.</summary>
    public void LoadRows(DenseMatrix b, int[] ordering, int begin)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        for (var step = begin; step < ordering.Length; step++)
        {
            if (b.Rows == BlockRow.Length)
            {
                Rows[step] = Unsafe.As<double, BlockRow>(ref b[0, ordering[step]]);
                continue;
            }

            Rows[step] = default;
            b.Column(ordering[step]).CopyTo(new Span<double>(Rows + step, b.Rows));
        }
    }

    /// <summary>The reverse of <see cref="LoadRows"/>, for all steps.</summary>
    public void StoreRows(DenseMatrix b, int[] ordering)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        for (var step = 0; step < ordering.Length; step++)
        {
            if (b.Rows == BlockRow.Length)
                Unsafe.As<double, BlockRow>(ref b[0, ordering[step]]) = Rows[step];
            else
                new Span<double>(Rows + step, b.Rows).CopyTo(b.Column(ordering[step]));
        }
    }

    /// <summary>Solves with a range of the columns of L, two at a time, and multiplies what they give by S.</summary>
    public void Forward(FactorValues factor, int begin, int end)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        const double Least = FactorValues.Negligible;
        var (nodes, nodeOf) = (factor.Layout.Nodes, factor.Layout.NodeOf);
        var x = Rows;
        fixed (int* allRows = factor.Layout.Rows)
        {
            for (var step = begin; step < end; step++)
            {
                var first = x[step];
                if (first.IsZero)
                    continue;
                ref var node = ref nodes[nodeOf[step]];
                nint j = step - node.First, height = node.Height;
                var rows = allRows + node.RowOffset;
                var column = factor.Panels + node.ValueOffset + (j * height);
                first.Scale(factor.Reciprocals[step], Least);
                StoreSigned(x + step, first, factor.Signs[step]);
                if (j + 1 == node.Width || step + 1 == end)
                {
                    for (var i = j + 1; i < height; i++)
                        x[rows[i]].Subtract(column[i], first);
                    continue;
                }

                var second = x[++step];
                second.Subtract(column[j + 1], first);
                second.Scale(factor.Reciprocals[step], Least);
                StoreSigned(x + step, second, factor.Signs[step]);
                for (var i = j + 2; i < height; i++)
                {
                    var target = x + rows[i];
                    var row = *target;
                    row.Subtract(column[i], first);
                    row.Subtract(column[i + height], second);
                    *target = row;
                }
            }
        }
    }

    /// <summary>
    /// Solves with the transposed columns before <paramref name="end"/>, dropping results below a threshold.
    /// Unknowns before <paramref name="begin"/> are left undefined.
    /// </summary>
    public void Backward(FactorValues factor, int end, double threshold, int begin = 0)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var (nodes, nodeOf) = (factor.Layout.Nodes, factor.Layout.NodeOf);
        var x = Rows;
        fixed (int* allRows = factor.Layout.Rows)
        {
            for (var step = end - 1; step >= begin; step--)
            {
                ref var node = ref nodes[nodeOf[step]];
                nint j = step - node.First, height = node.Height;
                var rows = allRows + node.RowOffset;
                var column = factor.Panels + node.ValueOffset + (j * height);
                var last = x[step];
                if (j == 0 || step == begin)
                {
                    for (var i = height - 1; i > j; i--)
                        last.Subtract(column[i], x[rows[i]]);
                    last.Scale(factor.Reciprocals[step], threshold);
                    x[step] = last;
                    continue;
                }

                var previous = x[step - 1];
                for (var i = height - 1; i > j; i--)
                {
                    var known = x[rows[i]];
                    last.Subtract(column[i], known);
                    previous.Subtract(column[i - height], known);
                }

                last.Scale(factor.Reciprocals[step], threshold);
                x[step--] = last;
                previous.Subtract(column[j - height], last);
                previous.Scale(factor.Reciprocals[step], threshold);
                x[step] = previous;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreSigned(BlockRow* target, BlockRow row, double sign)
    {
        if (sign < 0)
            row.Scale(sign, 0);
        *target = row;
    }
}
