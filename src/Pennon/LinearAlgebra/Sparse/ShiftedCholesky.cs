namespace Pennon.LinearAlgebra;

/// <summary>
/// The Cholesky factor of a sparse matrix plus a multiple of the identity. As an operator it is minus the inverse,
/// whose least eigenvalue belongs to the matrix's least. A solve keeps one for each pattern, so a factor lasts only
/// until someone else asks for that pattern.
/// </summary>
internal sealed class ShiftedCholesky : ISymmetricOperator
{
    private readonly Workers _workers;
    private readonly SparseMatrix _shifted;

    private ShiftedCholesky(Workers workers, SparseMatrix lower) =>
        (_workers, _shifted, Symbolic) =
        (workers, lower.WithValues(new double[lower.Count]), SymbolicFactor.Analyze(workers, lower));

    public int Order => _shifted.RowCount;

    public SymbolicFactor Symbolic { get; }

    /// <summary>Allocated when it is first used.</summary>
    public SparseFactor Factor => field ??= new SparseFactor(Symbolic);

    /// <param name="workers">The solve's threads.</param>
    /// <param name="lower">A lower triangle with all of its diagonal.</param>
    public static ShiftedCholesky Of(Workers workers, SparseMatrix lower)
    {
        if (Find(workers, lower) is { } known)
            return known;
        var made = new ShiftedCholesky(workers, lower);
        workers.Scratch<Known>().Factors.Add(made);
        return made;
    }

    /// <summary>The flops of one factorisation, if the pattern has been analysed.</summary>
    public static double? KnownFlops(Workers workers, SparseMatrix lower) => Find(workers, lower)?.Symbolic.Flops;

    /// <summary>Factors a matrix of this pattern plus the shift, or returns false if that is not definite.</summary>
    public bool TryFactor(SparseMatrix lower, double shift)
    {
        lower.Values.CopyTo(_shifted.Values, 0);
        for (var i = 0; i < Order; i++)
            _shifted.ValuesOf(i)[^1] += shift;
        return Factor.TryCholesky(_workers, _shifted.Values);
    }

    public void Apply(ReadOnlySpan<double> x, Span<double> y)
    {
        Vectors.Scale(-1, x, y);
        Factor.Solve(_workers, y);
    }

    private static ShiftedCholesky? Find(Workers workers, SparseMatrix lower) =>
        workers.Scratch<Known>().Factors.Find(known =>
            known._shifted.RowStart.AsSpan().SequenceEqual(lower.RowStart)
            && known._shifted.Columns.AsSpan().SequenceEqual(lower.Columns));

    private sealed class Known
    {
        public List<ShiftedCholesky> Factors { get; } = [];
    }
}
