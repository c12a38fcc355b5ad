using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>
/// Trust-region Newton steps on the spheres (Absil, Baker and Gallivan, 2007). The region is a ball in the
/// preconditioner's norm. A step costs hundreds of products, so one that fails is corrected or shortened, not redone.
/// </summary>
internal sealed class TrustRegion(FactoredLagrangian lagrangian, Workers workers)
{
    // The first radius, as a share of the length of V.
    private const double FirstRadius = 0.25;

    // Conjugate gradients stop when they have cut the residual to this share. The model seldom holds further.
    private const double Forcing = 0.2;
    private const double LoosestForcing = 0.5;

    // A step may take so many products, and this share of all before it: ever more where nothing less will do.
    private const int FreeProducts = 100;
    private const double ProductShare = 0.15;
    private const int MostProducts = 10_000;

    // A step is taken, and the radius shrinks or grows, by these shares of the decrease that the model promised.
    private const double Acceptable = 0.05;
    private const double Poor = 0.25;
    private const double Good = 0.75;
    private const double Shrinking = 2.5;
    private const double Growth = 1.7;
    private const int MostShortenings = 3;

    // A step of fewer products than this is corrected only between the walls of a penalty. A correction may take this
    // share of the step's products, may be this share as long, and aims to cut the gradient to this share.
    private const int LeastCorrected = 12;
    private const double CorrectionProducts = 0.2;
    private const double CorrectionLength = 0.5;
    private const double CorrectionForcing = 0.05;
    private const int MostCorrections = 3;

    private readonly TruncatedConjugateGradients _solver = new(lagrangian, workers);
    private DenseMatrix _step, _trial, _previous;

    // As a share of the length of V, so that it outlasts a change of the preconditioner.
    private double _radius = FirstRadius;

    /// <summary>The last step's length over that of V; zero if it was not taken.</summary>
    public double StepLength { get; private set; }

    /// <summary>A matrix the shape of V, which is free between steps.</summary>
    public DenseMatrix Spare => lagrangian.Fit(ref _step);

    /// <summary>Lets the region be at least so large a share of V, after the function has changed.</summary>
    public void Widen(double share) => _radius = Math.Max(_radius, Math.Min(share, FirstRadius));

    /// <summary>Tries one step, which need not cut the gradient to less than the given share.</summary>
    public void Step(double enough)
    {
        var step = _solver.Solve(
            lagrangian.Fit(ref _step),
            _radius * lagrangian.Length,
            Math.Clamp(enough, Forcing, LoosestForcing),
            (int)Math.Min(MostProducts, FreeProducts + (ProductShare * _solver.Products)));
        var fall = -Vectors.Dot(RowKernels.Entries(_step), RowKernels.Entries(lagrangian.Gradient));
        var (length, share) = (step.Length / lagrangian.Length, 1.0);
        for (var k = 0; k <= MostShortenings && step.Promised > 0; k++, share /= Shrinking)
        {
            // Along the step the model is a parabola, with the slope -fall.
            var promised = share * (fall - (share * (fall - step.Promised)));
            if (TryMove(step with { Promised = promised, Length = share * step.Length }, share) is not { } ratio)
                continue;
            StepLength = share * length;
            _radius = ratio < Poor ? StepLength / Shrinking
                : k > 0 ? StepLength
                : ratio > Good && step.IsCut ? Math.Min(Growth * _radius, 1)
                : _radius;
            return;
        }

        (StepLength, _radius) = (0, length > 0 ? share * length : _radius);
    }

    /// <summary>Makes V plus a multiple of a step the trial point, and returns how much lower that is.</summary>
    private double Decrease(double share, DenseMatrix step)
    {
        Vectors.Combine(
            1, RowKernels.Entries(lagrangian.Factor), share, RowKernels.Entries(step), RowKernels.Entries(_trial));
        lagrangian.Retract(_trial);
        return Decrease(_trial);
    }

    /// <summary>How much lower the function is at another point of the same rank.</summary>
    public double Decrease(DenseMatrix trial) => lagrangian.Decrease(trial, _solver.Spare.First, _solver.Spare.Second);

    // Returns the decrease over what was promised, if that is enough to move.
    private double? TryMove(ModelStep step, double share)
    {
        lagrangian.Fit(ref _trial);
        var decrease = Decrease(share, _step);
        var isCorrected = (step.Products >= LeastCorrected || lagrangian.Penalty > 0) && double.IsFinite(decrease)
            && (step.IsCut || decrease < Good * step.Promised);
        if (isCorrected)
            decrease = Correct(step, decrease);
        var isTaken = decrease > Acceptable * step.Promised;
        if (isTaken != isCorrected)
            MoveTo(ref isTaken ? ref _trial : ref _previous);
        return isTaken ? decrease / step.Promised : null;
    }

    // A long step leaves a curved valley by the square of its length. The walls are steep, so a few products lead back,
    // and the step is judged from there. Returns the whole decrease.
    private double Correct(ModelStep step, double decrease)
    {
        MoveTo(ref _trial);
        (_previous, _trial) = (_trial, lagrangian.Fit(ref _previous));
        var products = (int)(CorrectionProducts * step.Products) + (lagrangian.Penalty > 0 ? LeastCorrected : 0);
        for (var k = 0; k < MostCorrections && (k == 0 || decrease < Good * step.Promised); k++)
        {
            _solver.Solve(_trial, CorrectionLength * step.Length, CorrectionForcing, products);
            if (Decrease(1, _trial) is not (> 0 and var further))
                break;
            MoveTo(ref _trial);
            decrease += further;
        }

        return decrease;
    }

    // The point that is left takes the other's place.
    private void MoveTo(ref DenseMatrix point)
    {
        (var next, point) = (point, lagrangian.Factor);
        lagrangian.MoveTo(next);
    }
}
