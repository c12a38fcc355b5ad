using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>
/// Conjugate gradients on products with a Newton matrix that is never formed, under a
/// <see cref="LowRankPreconditioner"/>. If the matrix fits in memory, and a solve's first iterations show that it would
/// take longer than its share of a factorisation, the matrix is factored after all. That factor preconditions later
/// steps until it too proves stale.
/// </summary>
internal sealed class MatrixFreeSolver : IKktSolver
{
    // With no factorisation to fall back on, a solve ends after this many iterations and the step is as good as it is.
    private const int LongestSolve = 3000;

    // A step makes about two solves, and later steps will be harder, so a solve may take this share of a factorisation.
    private const double ShareOfFactorization = 0.5;

    // Solves get about this much longer from step to step, and even a good preconditioner needs some iterations.
    private const double Growth = 1.5;
    private const double FewestIterations = 20;

    // A solve's rate is judged after this share of its iterations, and must miss the limit by the factor to end it.
    private const double ProbeShare = 0.2;
    private const double Hopeless = 2;

    // Two eigendecompositions cost about as much as this many products.
    private const int IterationsWorthSplitting = 30;

    // A factor that did not even serve one more step is not worth trying again soon.
    private const int PauseSteps = 4;

    // However loose the tolerance, a solve gains a digit, or its direction would be zero.
    private const double LeastReduction = 10;

    private readonly ConstraintMap _map;
    private readonly HessianProduct _hessian;
    private readonly Func<IKktSolver>? _createDirect;
    private readonly double _factorCost;
    private readonly double _productCost;
    private readonly LowRankPreconditioner _preconditioner;
    private readonly double[][] _work;
    private NewtonWeights? _weights;
    private IKktSolver? _direct;
    private bool _factorIsFresh;
    private int _staleSteps;
    private int _pause;

    /// <param name="map">The constraints.</param>
    /// <param name="terms">Their rows, none of which borders the matrix.</param>
    /// <param name="factorCost">The predicted time of assembling and factoring.</param>
    /// <param name="createDirect">Makes the solver to fall back on; null if there is no room for one.</param>
    public MatrixFreeSolver(ConstraintMap map, RowTerms terms, double factorCost, Func<IKktSolver>? createDirect)
    {
        (_map, Terms, _factorCost, _createDirect) = (map, terms, factorCost, createDirect);
        _hessian = new HessianProduct(map, terms);
        _productCost = HessianProduct.Cost(map);
        _preconditioner = new LowRankPreconditioner(map, terms);
        _work = Array.ConvertAll(new int[5], _ => new double[map.ColumnCount]);
    }

    public RowTerms Terms { get; }

    public string Description => !CanFactor ? "matrix-free" : "matrix-free while that beats a dense factorisation";

    public int Iterations { get; private set; }

    public bool CanFactor => _createDirect is not null;

    public int Factorizations { get; private set; }

    public bool TryFactor(NewtonWeights weights, bool convex)
    {
        (_weights, _factorIsFresh) = (weights, false);
        if (_pause-- > 0 || (CanFactor && Limit() < Math.Max(FewestIterations, Growth * Iterations)))
            return TryDirect();

        using var timer = PhaseTimes.Start(_map.Cone.Workers, SolvePhase.Assembly);
        Terms.Update(weights);
        _staleSteps++;
        return _direct is not null
            || _preconditioner.TryPrepare(weights, _preconditioner.Rank > 0 || Iterations > IterationsWorthSplitting);
    }

    public void Solve(double[] vector, double tolerance)
    {
        if (!_factorIsFresh && TryConjugateGradients(vector, tolerance))
            return;
        if (!_factorIsFresh && _direct is not null && _staleSteps <= 1)
            _pause = PauseSteps;
        if (_factorIsFresh || TryDirect())
            _direct!.Solve(vector, tolerance);
        else
            _work[0].CopyTo(vector, 0);
    }

    private double Limit()
    {
        if (!CanFactor)
            return LongestSolve;
        var preconditionerCost =
            _direct is null ? _preconditioner.Cost : StepCosts.PerFactorEntry * Math.Pow(_map.ColumnCount, 2);
        return ShareOfFactorization * _factorCost / (_productCost + preconditionerCost);
    }

    private bool TryDirect()
    {
        (_direct, _staleSteps) = (_direct ?? _createDirect!(), 0);
        (Factorizations, Iterations) = (Factorizations + 1, 0);
        return _factorIsFresh = _direct.TryFactor(_weights!, convex: true);
    }

    // Leaves the right-hand side alone if it fails.
    private bool TryConjugateGradients(double[] vector, double tolerance)
    {
        var (x, residual, preconditioned, direction, product) = (_work[0], _work[1], _work[2], _work[3], _work[4]);
        var limit = Limit();
        Array.Clear(x);
        Array.Clear(direction);
        vector.CopyTo(residual, 0);
        var (last, iteration, first) = (1.0, 0, Vectors.Norm(residual));
        tolerance = Math.Min(tolerance, first / LeastReduction);
        for (var least = first; iteration < limit && least > tolerance; iteration++)
        {
            if (CanFactor && iteration > Math.Max(FewestIterations, ProbeShare * limit)
                && iteration * Math.Log(first / tolerance) > Hopeless * limit * Math.Log(first / least))
                break;
            _map.Cone.Workers.ThrowIfStopped();
            Precondition(residual, preconditioned);
            var energy = Vectors.Dot(residual, preconditioned);
            Vectors.Combine(1, preconditioned, energy / last, direction, direction);
            _hessian.Apply(_weights!, direction, product);
            var curvature = Vectors.Dot(direction, product);
            if (!(curvature > 0))
                break;
            Vectors.AddScaled(energy / curvature, direction, x);
            Vectors.AddScaled(-energy / curvature, product, residual);
            (last, least) = (energy, Math.Min(least, Vectors.Norm(residual)));
        }

        Iterations = iteration;
        if (CanFactor && !(Vectors.Norm(residual) <= tolerance))
            return false;
        x.CopyTo(vector, 0);
        return true;
    }

    private void Precondition(double[] residual, double[] result)
    {
        if (_direct is null)
        {
            _preconditioner.Apply(residual, result);
            return;
        }

        residual.CopyTo(result, 0);
        _direct.Solve(result, 0);
    }
}
