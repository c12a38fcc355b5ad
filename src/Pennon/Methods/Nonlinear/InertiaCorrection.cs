using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.Nonlinear;

/// <summary>
/// Changes a Hessian that is not positive definite along the equalities until the Newton matrix has the inertia of a
/// minimum. What it took last time is the first guess, since each guess costs a factorisation.
/// </summary>
internal sealed class InertiaCorrection(NewtonSystem system, bool isConvex)
{
    // Algorithm IC of Wächter and Biegler: the first shift, its growth before and after one has worked, and its decay.
    private const double FirstShift = 1e-4;
    private const double FirstGrowth = 100;
    private const double Growth = 8;
    private const double Decay = 3;
    private const double SmallestShift = 1e-20;
    private const double LargestShift = 1e40;

    // A Hessian that must shrink first tries this multiple of the share that it kept last time.
    private const double Shrinkage = 0.5;
    private const double Recovery = 4;

    // A Hessian is halved until this share is left, and then gives way to a shift.
    private const double SmallestShare = 1e-6;

    private double _lastShift;
    private double _lastShare = 1;

    /// <summary>Adds a multiple of the identity, no smaller than a given one. False if none helps.</summary>
    public bool TryShift(double least = 0)
    {
        var weights = system.Weights;
        for (weights.Shift = least; !system.TryFactor(isConvex);)
        {
            weights.Shift = weights.Shift > least ? (_lastShift > 0 ? Growth : FirstGrowth) * weights.Shift
                : _lastShift > 0 ? Math.Max(_lastShift / Decay, SmallestShift)
                : FirstShift;
            weights.Shift = Math.Max(weights.Shift, Growth * least);
            if (weights.Shift > LargestShift)
                return false;
        }

        _lastShift = weights.Shift > least ? weights.Shift : _lastShift;
        return true;
    }

    /// <summary>
    /// Scales the Hessian down, towards the Gauss-Newton matrix of the barriers. Unlike a shift this does not depend on
    /// the variables' units, which differ hugely between a matrix variable and its factor. False if it is not enough.
    /// </summary>
    public bool TryShrink()
    {
        var (hessian, share) = (system.Weights.Hessian!.Values, 1.0);
        for (system.Weights.Shift = 0; !system.TryFactor(isConvex);)
        {
            var factor = share == 1 ? Math.Min(Shrinkage, Recovery * _lastShare) : Shrinkage;
            if ((share *= factor) < SmallestShare)
                return false;
            Vectors.Scale(factor, hessian, hessian);
        }

        _lastShare = share;
        return true;
    }
}
