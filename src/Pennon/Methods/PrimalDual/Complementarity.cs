using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.PrimalDual;

/// <summary>
/// The linearisation dy + W(ds) = μ s^-1 - y - (second-order term) of s ∘ y = μ e, for the chosen search direction: its
/// weights W and its right-hand side.
/// </summary>
internal sealed class Complementarity
{
    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly Iterate _point;
    private readonly SearchDirection _direction;
    private readonly ScaledBlock[]? _scaled;

    public Complementarity(StandardForm form, Iterate point, SearchDirection direction)
    {
        (_form, _cone, _point, _direction) = (form, form.Cone, point, direction);
        if (direction is not (SearchDirection.Automatic or SearchDirection.Hkm))
            _scaled = Array.ConvertAll(_cone.Blocks, shape => new ScaledBlock(shape, direction));
        var scaling = direction == SearchDirection.Nt ? _cone.NewMultiplier() : null;
        Weights = new NewtonWeights(_cone, scaling ?? point.Multiplier, scaling ?? point.Inverse)
        {
            Hessian = form.Quadratic,
            RightFactor = scaling is null ? point.SlackFactor : null,
            BlockOperators = _scaled?.Length > 0 ? _scaled : null,
            IsAssembled = scaling is not null,
        };
    }

    public NewtonWeights Weights { get; }

    private Pairing Pair => new(_point.Multiplier, _point.Inverse, Weights);

    /// <summary>Sets the weights for the current point.</summary>
    public void Linearize()
    {
        _point.SlackFactor.Invert(_point.Inverse);
        _point.SlackFactor.Linearize(Pair, isScaled: _direction != SearchDirection.Hkm);
        if (_scaled is null)
            return;
        _cone.ForEachBlock(this, static (self, k, lane) =>
        {
            self._scaled![k].Prepare(
                lane, self._point, ((DenseBlockFactor)self._point.MultiplierFactor.Blocks[k]).Lower);
            if (self._direction == SearchDirection.Nt)
                self._scaled[k].WriteScaling(lane, self._cone.Blocks[k].Multiplier(self.Weights.Left));
        });
    }

    /// <summary>target = μ s^-1 - y; a block with a log det term aims at no less than the term's weight.</summary>
    public void WriteTarget(double mu, double[] target)
    {
        Vectors.Combine(mu, _point.Inverse, -1, _point.Multiplier, target);
        foreach (var (_, shape, weight) in _form.LogDetTerms)
            Vectors.AddScaled(Math.Max(0, weight - mu), shape.Entries(_point.Inverse), shape.Entries(target));
    }

    /// <summary>Subtracts the product of a predictor's steps, which the linearisation leaves out.</summary>
    public void SubtractSecondOrder(Direction predictor, double[] target)
    {
        foreach (var point in _point.SlackFactor.Points)
        {
            if (_scaled is null || point is not SemidefinitePoint)
                point.SubtractSecondOrder(Pair, predictor.Slack, predictor.Multiplier, target);
        }

        if (_scaled is null)
            return;
        _cone.ForEachBlock((Self: this, predictor, target), static (job, k, lane) =>
        {
            var self = job.Self;
            if (self._form.Map.Blocks[k].LogDetWeight == 0)
                self._scaled![k].SubtractSecondOrder(
                    lane, job.predictor.Slack, self._cone.Blocks[k].Multiplier(job.target));
        });
    }
}
