using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Methods.Nonlinear;
using Pennon.Newton;

namespace Pennon.Methods.PenaltyBarrier;

/// <summary>The penalties of all inequalities at one slack, for the current multipliers and penalty.</summary>
internal class Penalties : ISlackPenalty
{
    private readonly StandardForm _form;
    private readonly SmoothedCones? _smoothed;

    public Penalties(MethodInput input, double[] slack)
    {
        var cone = input.Form.Cone;
        var smoothed = Array.Find(cone.Curved.Batches, batch => input.Options.SmoothCones && batch is SecondOrderCones);
        (_form, Slack) = (input.Form, slack);
        Scalars = new ScalarPenalties(cone.Inequalities, input.IsConvexConic ? default : _form.Bounds);
        Barrier = new ReciprocalBarrier(cone, cone.Curved.Without(smoothed));
        LogDet = new LogDetTerms(_form, Barrier.Factor, Barrier.Inverse);
        _smoothed = smoothed is null ? null : new SmoothedCones(smoothed.Segments, Scalars);
        (Multiplier, Implied) = (cone.NewMultiplier(), cone.NewMultiplier());
    }

    public bool SmoothsCones => _smoothed is not null;

    public ScalarPenalties Scalars { get; }

    public ReciprocalBarrier Barrier { get; }

    public LogDetTerms LogDet { get; }

    public double[] Slack { get; }

    /// <summary>u and U.</summary>
    public double[] Multiplier { get; }

    public double[] Implied { get; }

    public ConeSet Cones => Barrier.Cones;

    public double BarrierWeight => Barrier.Floor;

    public double Shift => Scalars.Penalty;

    public bool TryFactor()
    {
        if (!Barrier.TryFactor(Slack, Barrier.Penalty))
            return false;
        Barrier.Invert();
        return true;
    }

    public double Value() => Scalars.Value(Slack, Multiplier) + Barrier.Value(Multiplier) + LogDet.Value()
        + (_smoothed?.Value(Slack, Multiplier) ?? 0);

    public double LongestStep(double[] direction, double fraction) => fraction
        * Barrier.Factor.StepToBoundary(direction, Scalars.StepToBoundary(Slack, direction, 1 / fraction));

    public NewtonWeights NewWeights(SparseMatrix? hessian) =>
        new(_form.Cone, _form.Cone.NewMultiplier(), Barrier.Inverse)
        {
            Hessian = hessian,
            RightFactor = Barrier.Factor,
        };

    public void UpdateImplied()
    {
        Scalars.Implied(Slack, Multiplier, Implied);
        Barrier.Implied(Multiplier, Implied);
        LogDet.Implied(Implied);
        _smoothed?.Implied(Slack, Multiplier, Implied);
    }

    public void SetWeights(double[] iterate, NewtonWeights weights)
    {
        Scalars.SetWeights(Slack, Multiplier, iterate, weights);
        Barrier.SetWeights(Multiplier, iterate, Implied, weights);
        LogDet.SetWeights(iterate, weights);
        _smoothed?.SetWeights(Slack, Multiplier, iterate, weights);
    }

    /// <summary>
    /// The product of the iterate with the distances to the barriers' poles: the gap that the penalties hold open.
    /// </summary>
    public double ShiftedProduct(double[] iterate)
    {
        var cone = _form.Cone;
        var sum = cone.Inner(Slack, iterate) + (Barrier.Penalty * cone.Curved.Trace(iterate))
            - LogDet.Complementarity();
        foreach (var i in cone.Inequalities)
            sum += Slack[i] < Scalars.Penalty / 2 ? ((Scalars.Penalty / 2) - Slack[i]) * iterate[i] : 0;
        return Math.Max(sum, 0);
    }

    /// <summary>Makes every barrier at least as strong as a logarithmic one of the given weight.</summary>
    public void SetFloor(double floor, double scalarShare)
    {
        Barrier.Floor = floor;
        Scalars.RaiseMultipliers(Multiplier, scalarShare * floor);
        _smoothed?.RaiseMultipliers(Multiplier, floor);
    }

    /// <inheritdoc cref="SmoothedCones.Smooth"/>
    public void Smooth(double[] iterate) => _smoothed?.Smooth(iterate, Barrier.Floor);

    /// <inheritdoc cref="SmoothedCones.ResetStrays"/>
    public void ResetStrays(double[] iterate) => _smoothed?.ResetStrays(iterate, Implied);

    /// <summary>The largest violation among the equalities and the constraints under scalar penalties.</summary>
    public double ScalarViolation()
    {
        var worst = Math.Max(
            Vectors.MaxAbs(_form.Cone.Equalities.Of(Slack)), _smoothed?.Violation(Slack) ?? 0);
        foreach (var i in _form.Cone.Inequalities)
            worst = -Slack[i] > worst ? -Slack[i] : worst;
        return worst;
    }
}
