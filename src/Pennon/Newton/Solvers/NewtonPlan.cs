using Pennon.LinearAlgebra;

namespace Pennon.Newton;

/// <summary>
/// The choice among a dense, a sparse and a spectral solver, by predicted cost, before any matrix is allocated.
/// </summary>
internal sealed class NewtonPlan
{
    // A supernodal factorisation runs at about this share of the dense rate, and pays this many flops' time an entry.
    private const double SparseEfficiency = 0.6;
    private const double FlopsPerSparseEntry = 300;

    // Bordering keeps apart what condensing would round away, which is worth a fraction of a millisecond.
    private const double BorderPreferenceFlops = 1e7;

    // A block over this share of the unknowns fills half the matrix. The cones' rows or the Hessian, at these
    // densities, fill its factor.
    private const double DenseBlockShare = 0.7;
    private const double DenseConeRows = 0.2;
    private const double DenseHessian = 0.25;

    // With blocks, a matrix this small is factored sooner than analysed. Without, a small one is cheap to analyse.
    private const int SmallOrderWithBlocks = 100;
    private const int SmallOrder = 200;

    // Below this many flops the dense matrix costs too little to look for a distance to a matrix.
    private const double LeastSpectralFlops = 1e8;

    private readonly ConstraintMap _map;
    private readonly SpectralStructure? _spectral;
    private readonly SparseMatrix? _pattern;
    private readonly SymbolicFactor? _symbolic;

    /// <param name="map">The constraints.</param>
    /// <param name="hessian">The pattern of the Hessian, if there is one.</param>
    /// <param name="convex">If not, equalities need the sparse solver's count of negative pivots.</param>
    /// <param name="cache">Earlier analyses.</param>
    /// <param name="canScale">Whether the method can give each block weights with L = R.</param>
    public NewtonPlan(ConstraintMap map, SparseMatrix? hessian, bool convex, AnalysisCache cache, bool canScale = false)
    {
        (_map, Costs) = (map, new StepCosts(map));
        Terms = new RowTerms(map, sparse: false);
        Flops = DenseKktSolver.Flops(Terms);
        Bytes = sizeof(double) * Math.Pow(Unknowns, 2);
        if (canScale && Flops > LeastSpectralFlops
            && SpectralStructure.Find(map, hessian) is { } spectral && spectral.Flops < Flops)
        {
            (_spectral, Terms, Flops, Bytes) = (spectral, spectral.Terms, spectral.Flops, spectral.Bytes);
            return;
        }

        var needsInertia = !convex && map.Cone.EqualityCount > 0;
        if (!needsInertia && IsPlainlyDense(hessian))
            return;

        var terms = new RowTerms(map, sparse: true);
        var pattern = SparseKktSolver.Pattern(map, terms, hessian);
        var symbolic = cache.Analyze(map.Cone.Workers, pattern, terms.TailCount);
        var flops = (symbolic.Flops / SparseEfficiency) + (FlopsPerSparseEntry * symbolic.NonZeros);

        var preference = terms.Border.Length > Terms.Border.Length ? BorderPreferenceFlops : 0;
        if (needsInertia || flops < Flops + preference)
        {
            Terms = terms;
            _pattern = pattern;
            _symbolic = symbolic;
            Flops = flops;
            Bytes = symbolic.Bytes + ((double)(sizeof(double) + sizeof(int)) * pattern.Count);
        }
    }

    public RowTerms Terms { get; }

    public bool IsSparse => _symbolic is not null;

    /// <summary>Whether a matrix variable is eliminated, for which its weights must have L = R.</summary>
    public bool IsSpectral => _spectral is not null;

    /// <summary>The variables that are not eliminated, and the bordering rows.</summary>
    public int Unknowns => _spectral?.Unknowns ?? _map.ColumnCount + Terms.Border.Length;

    /// <summary>The time of one factorisation, in flops of the dense kernel.</summary>
    public double Flops { get; }

    public double Bytes { get; }

    public StepCosts Costs { get; }

    /// <summary>The time of assembling and factoring, in directions solved with the factor.</summary>
    public double FactorOverDirection =>
        (Flops + Costs.Assembly + Costs.Factors) / Costs.Direction(_symbolic?.NonZeros ?? Bytes / (2 * sizeof(double)));

    /// <summary>The same in products with the matrix, for which the matrix is not needed.</summary>
    public double FactorOverProduct => (Flops + Costs.Assembly) / HessianProduct.Cost(_map);

    /// <summary>Conjugate gradients need a positive definite matrix, so no border.</summary>
    public bool AllowsMatrixFree => _map.Cone.EqualityCount == 0 && !IsSpectral;

    /// <param name="mayFactor">Whether there is room to fall back on a factorisation.</param>
    public IKktSolver CreateMatrixFreeSolver(bool mayFactor) => new MatrixFreeSolver(
        _map,
        IsSparse ? new RowTerms(_map, sparse: false) : Terms,
        Flops + Costs.Assembly,
        mayFactor && !IsSparse ? () => CreateSolver(false) : null);

    public IKktSolver CreateSolver(bool valuesChange) =>
        _spectral is not null ? new SpectralKktSolver(_map, _spectral)
        : _symbolic is null ? new DenseKktSolver(_map, Terms, valuesChange)
        : new SparseKktSolver(_map, Terms, _pattern!, _symbolic, valuesChange);

    // Cases in which even building the sparse pattern would be a waste.
    private bool IsPlainlyDense(SparseMatrix? hessian)
    {
        double n = _map.ColumnCount, order = Unknowns;
        foreach (var block in _map.Blocks)
        {
            if (block.TermCount >= DenseBlockShare * order)
                return true;
        }

        if (_map.Blocks.Length > 0 && order <= SmallOrderWithBlocks)
            return true;
        var cone = _map.Cone;
        double coneEntries = _map.Rows.Count - _map.Rows.RowStart[cone.ScalarCount];
        double coneRows = cone.RowCount - cone.ScalarCount;
        return (coneRows >= order && coneEntries >= DenseConeRows * coneRows * order)
            || (n > SmallOrder && hessian?.Count >= DenseHessian * order * order);
    }
}
