using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>A step that lowers the quadratic model.</summary>
/// <param name="Promised">By how much.</param>
/// <param name="Length">Its length in the preconditioner's norm.</param>
/// <param name="IsCut">Whether it ends on the boundary of the region.</param>
/// <param name="Products">The products with the Hessian that it took.</param>
internal readonly record struct ModelStep(double Promised, double Length, bool IsCut, int Products);

/// <summary>
/// Conjugate gradients on Newton's equations, which stop at the boundary of a ball or at negative curvature (Steihaug,
/// 1983). Nearly all of the method's time is spent here, in three passes over the rows for each product.
/// </summary>
internal sealed class TruncatedConjugateGradients
{
    private readonly FactoredLagrangian _lagrangian;
    private readonly Workers _workers;
    private readonly Func<int, int, double> _updateResidual;
    private readonly Func<int, int, double> _advance;
    private DenseMatrix _step, _residual, _direction, _product;
    private double _alpha, _beta;

    public TruncatedConjugateGradients(FactoredLagrangian lagrangian, Workers workers)
    {
        (_lagrangian, _workers) = (lagrangian, workers);
        _updateResidual = (begin, end) => RowKernels.AddDifference(
            _alpha, _product, lagrangian.Normals, lagrangian.Factor, _residual, lagrangian.Weights, begin, end);
        _advance = (begin, end) =>
        {
            RowKernels.Advance(_alpha, _step, _beta, _direction, lagrangian.Weights, _residual, begin, end);
            return 0;
        };
    }

    /// <summary>The products of all solves so far.</summary>
    public long Products { get; private set; }

    /// <summary>Two matrices the shape of V, which are free between solves.</summary>
    public (DenseMatrix First, DenseMatrix Second) Spare =>
        (_lagrangian.Fit(ref _direction), _lagrangian.Fit(ref _product));

    /// <param name="step">Takes the step.</param>
    /// <param name="radius">The ball's radius.</param>
    /// <param name="share">The share of the gradient that may be left.</param>
    /// <param name="mostProducts">When to stop in any case.</param>
    public ModelStep Solve(DenseMatrix step, double radius, double share, int mostProducts)
    {
        RowKernels.Entries(_lagrangian.Gradient).CopyTo(RowKernels.Entries(_lagrangian.Fit(ref _residual)));
        RowKernels.Entries(_step = step).Clear();
        RowKernels.Entries(Spare.First).Clear();
        (_alpha, _beta) = (0, 0);
        _lagrangian.Shares.Sum(_advance);

        // With the step s and the direction p, the products ss, sp and pp follow from recurrences.
        double square = _lagrangian.GradientSquare, ss = 0, sp = 0, pp = square, promised = 0;
        var (goal, isCut, products) = (share * share * square, false, 0);
        for (; products < mostProducts && square > goal && !isCut; products++)
        {
            _workers.ThrowIfStopped();
            var curvature = _lagrangian.MultiplyHessian(_direction, _product);
            var toBoundary = (Math.Sqrt((sp * sp) + (pp * ((radius * radius) - ss))) - sp) / pp;
            isCut = !(curvature * toBoundary > square);
            _alpha = isCut ? toBoundary : square / curvature;
            promised += _alpha * (square - (_alpha * curvature / 2));
            ss += _alpha * ((2 * sp) + (_alpha * pp));
            var next = isCut ? square : _lagrangian.Shares.Sum(_updateResidual);
            (_beta, square) = (next / square, next);
            (sp, pp) = (_beta * (sp + (_alpha * pp)), square + (_beta * _beta * pp));
            _lagrangian.Shares.Sum(_advance);
        }

        Products += products;
        return new ModelStep(promised, Math.Sqrt(ss), isCut, products);
    }
}
