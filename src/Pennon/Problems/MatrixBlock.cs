using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>An entry of a symmetric matrix, with Row &gt;= Column. It stands for its mirror image too.</summary>
internal readonly record struct MatrixEntry(int Row, int Column, double Value);

/// <summary>
/// The symmetric matrix function S(v) = Constant + sum_t v[Variables[t]] F_t. SDPA's F_0 is minus the constant.
/// Within a matrix, entries are distinct and sorted by column, then row.
/// </summary>
internal sealed record MatrixBlock(
    int Order, MatrixEntry[] Constant, int[] Variables, int[] TermStart, MatrixEntry[] Entries)
{
    /// <summary>The objective gains minus this, times log det S. Zero for a plain constraint.</summary>
    public double LogDetWeight { get; init; }

    /// <summary>
    /// A user's routine for the terms' matrix &lt;L F_s R, F_t&gt;. Presolve leaves such a problem alone.
    /// </summary>
    public Func<DenseMatrix, DenseMatrix, DenseMatrix>? Schur { get; init; }

    /// <summary>
    /// The block is a matrix variable, of which only some entries are stored as variables: the diagonal and those that
    /// the problem's data name, each a term with a single 1. The constraint is that the other entries can be chosen to
    /// make it positive semidefinite. No method or check takes such a block; its cliques or the dual stand in.
    /// </summary>
    public bool IsPartial { get; init; }

    public int TermCount => Variables.Length;

    /// <summary>The entries of F_t, the matrix of column <c>Variables[term]</c>. Variables ascend.</summary>
    public ReadOnlySpan<MatrixEntry> Term(int term) =>
        new(Entries, TermStart[term], TermStart[term + 1] - TermStart[term]);

    /// <summary>
    /// The trace inner product of a sparse and a dense symmetric matrix; only lower triangles are read.
    /// </summary>
    public static double Inner(ReadOnlySpan<MatrixEntry> entries, DenseMatrix matrix)
    {
        var sum = 0.0;
        foreach (var (row, column, value) in entries)
            sum += (row == column ? value : 2 * value) * matrix[row, column];
        return sum;
    }

    public static double MaxAbs(ReadOnlySpan<MatrixEntry> entries)
    {
        var largest = 0.0;
        foreach (var entry in entries)
            largest = Math.Max(largest, Math.Abs(entry.Value));
        return largest;
    }

    /// <summary>
    /// Writes both triangles of S(v), with the constant multiplied by <paramref name="constantWeight"/>.
    /// </summary>
    public void Evaluate(ReadOnlySpan<double> v, DenseMatrix destination, double constantWeight = 1)
    {
        destination.Clear();
        Add(constantWeight, Constant, destination);
        for (var t = 0; t < TermCount; t++)
            Add(v[Variables[t]], Term(t), destination);
    }

    /// <summary>The same matrix, held by its pattern if the block is large and sparse.</summary>
    public PointMatrix ValueAt(ReadOnlySpan<double> v, double constantWeight = 1)
    {
        if (SparseSymmetricMatrix.Suits(this))
            return SparseSymmetricMatrix.Of(this, v, constantWeight);
        var whole = new DenseMatrix(Order, Order);
        Evaluate(v, whole, constantWeight);
        return whole;
    }

    /// <summary>result[Variables[t]] += scale * &lt;F_t, matrix&gt;.</summary>
    public void AddAdjoint(double scale, DenseMatrix matrix, Span<double> result)
    {
        for (var t = 0; t < TermCount; t++)
            result[Variables[t]] += scale * Inner(Term(t), matrix);
    }

    /// <summary>result[Variables[t]] += &lt;F_t, matrix&gt;.</summary>
    public void AddAdjoint(PointMatrix matrix, Span<double> result)
    {
        for (var t = 0; t < TermCount; t++)
            result[Variables[t]] += matrix.Inner(Term(t));
    }

    /// <summary>Whether the block holds none of the nonlinear functions, which follow so many variables.</summary>
    public bool IsAffine(int variableCount) => TermCount == 0 || Variables[^1] < variableCount;

    /// <summary>The entries of the lower triangle that can differ from zero, and all of the diagonal.</summary>
    public SparseMatrix Pattern()
    {
        var builder = new SparseBuilder(Order + Constant.Length + Entries.Length);
        for (var i = 0; i < Order; i++)
            builder.Add(i, i, 0);
        foreach (var entry in Constant)
            builder.Add(entry.Row, entry.Column, 0);
        foreach (var entry in Entries)
            builder.Add(entry.Row, entry.Column, 0);
        return builder.Build(Order, Order);
    }

    /// <summary>The block with a new, distinct variable for each term. It takes over the array.</summary>
    public MatrixBlock WithVariables(int[] variables)
    {
        var ascending = true;
        for (var t = 1; t < variables.Length; t++)
            ascending &= variables[t] > variables[t - 1];
        if (ascending)
            return this with { Variables = variables };

        var order = CountingSort.Identity(variables.Length);
        Array.Sort(variables, order);
        var (start, entries) = (new int[order.Length + 1], new MatrixEntry[Entries.Length]);
        for (var t = 0; t < order.Length; t++)
        {
            Term(order[t]).CopyTo(entries.AsSpan(start[t]));
            start[t + 1] = start[t] + Term(order[t]).Length;
        }

        return this with { Variables = variables, TermStart = start, Entries = entries };
    }

    /// <summary>The block behind so many new variables, of which one adds a multiple of the identity.</summary>
    /// <param name="shift">The number of new variables.</param>
    /// <param name="variable">Which of them relaxes the block; negative for none.</param>
    /// <param name="size">Its coefficient.</param>
    public MatrixBlock Relaxed(int shift, int variable, double size)
    {
        var shifted = Array.ConvertAll(Variables, j => j + shift);
        return variable < 0 ? new(Order, Constant, shifted, TermStart, Entries) : new(
            Order,
            Constant,
            [variable, .. shifted],
            [0, .. Array.ConvertAll(TermStart, p => p + Order)],
            [.. Array.ConvertAll(CountingSort.Identity(Order), i => new MatrixEntry(i, i, size)), .. Entries]);
    }

    private static void Add(double scale, ReadOnlySpan<MatrixEntry> entries, DenseMatrix destination)
    {
        foreach (var (row, column, value) in entries)
            destination[column, row] = destination[row, column] += scale * value;
    }
}
