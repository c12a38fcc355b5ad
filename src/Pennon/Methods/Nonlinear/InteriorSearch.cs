using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.Nonlinear;

/// <summary>
/// Looks for a point strictly inside the curved blocks, by minimising their violation plus a fading multiple of the
/// affine blocks' traces. Plain least violation is no guide: a product of variables has no gradient where one factor
/// vanishes, and that is where it leads. So the affine blocks are held a margin inside their cones, the other variables
/// are tethered, and a search that stalls begins again elsewhere.
/// </summary>
internal sealed class InteriorSearch(MethodInput input, Subproblem outer)
{
    // The number of starts for a nonconvex problem. After the first two, they are moved by ever larger random shares.
    private const int Starts = 14;
    private const int NearStarts = 2;
    private const double NearRadius = 0.1;
    private const double FirstRadius = 2;
    private const double RadiusGrowth = 7;
    private const int Radii = 4;

    // A moved start has its matrix variables at this size times a power of the radius, to outweigh the constants.
    private const double MatrixSize = 1e3;
    private const double MatrixPower = 1.5;

    // The margin, as a share of the start's least eigenvalue. The second start has next to none.
    private const double Margin = 0.5;
    private const double ThinMargin = 1e-4;

    // The traces' weight falls by a factor each round. A moved start begins lower, or the traces would undo the move.
    private const double MovedTraceWeight = 1e-2;
    private const double TraceDecay = 4;
    private const int Rounds = 20;
    private const int StepsPerRound = 15;

    // A start on the very boundary counts as violating this much, so that the barrier has a weight.
    private const double LeastViolation = 1e-8;

    // The gap that the barrier holds open, and the first price of a relative move of one, as shares of the violation.
    private const double GapShare = 0.2;
    private const double FirstProximity = 0.2;

    // The price changes by the factor after a round whose relative move lay outside this range.
    private const double ShortMove = 0.3;
    private const double LongMove = 3;
    private const double ProximityFactor = 3;

    // A search has stalled after so many rounds that left more than this share of the violation.
    private const int Patience = 4;
    private const double Progress = 0.97;

    // It has converged if the point then grew by less than this factor, and found the boundary if the violation fell
    // to this share.
    private const double Rest = 1.1;
    private const double Vanished = 1e-8;

    private readonly StandardForm _form = input.Form;
    private readonly ProductCone _cone = input.Form.Cone;
    private readonly LiftedPoint _point = outer.Point;

    public enum Outcome
    {
        /// <summary>The point is now inside.</summary>
        Found,

        /// <summary>There seems to be no interior, since every search converged outside.</summary>
        Converged,

        /// <summary>Nothing is known.</summary>
        Inconclusive,
    }

    /// <summary>Moves the point if it succeeds, and leaves it where it was otherwise.</summary>
    public Outcome Run()
    {
        var (saved, result) = (new SavedPoint(_form), Outcome.Converged);
        _point.Save(saved);
        for (var start = 0; start < (input.IsConvex ? NearStarts : Starts); start++)
        {
            var outcome = TryMoveStart(start) ? Search(start) : Outcome.Inconclusive;
            if (outcome == Outcome.Found)
                return outcome;
            _point.TryReturn(saved);
            result = outcome == Outcome.Inconclusive ? outcome : result;
        }

        return result;
    }

    // Even the first start is moved a little, since a symmetric one can keep whole groups of gradients at zero.
    private bool TryMoveStart(int start)
    {
        var random = new Random(start + (Starts * input.Restarts));
        var radius = start < NearStarts
            ? NearRadius
            : FirstRadius * Math.Pow(RadiusGrowth, (start - NearStarts) % Radii);
        var (problem, x) = (_form.Problem, _point.Columns);
        _point.Tether.Anchor(_point.X, 1);
        for (var j = 0; j < _form.VariableCount; j++)
        {
            var share = _point.Tether.Proximity![j] > 0 ? radius * (random.NextDouble() - 0.5) : 0;
            x[j] = problem.MovedInside(j, x[j], share);
        }

        _point.Tether.Anchor(_point.X, 0);
        var size = MatrixSize * Math.Pow(radius, MatrixPower);
        foreach (var block in start < NearStarts ? [] : _form.Map.Blocks)
            MatrixVariable.PushInside(block, problem, _point.X, size, size);
        return !input.Monitor.Host.IsOutOfSteps && _point.TryEvaluate() && _point.TryDifferentiate();
    }

    private Outcome Search(int start)
    {
        var violation = LeastViolation;
        foreach (var block in _point.CurvedBlocks)
            violation = Math.Max(violation, -block.SmallestEigenvalue(_cone.Workers, _point.Constraints));
        var elastic = new ElasticSubproblem(input, outer, violation * ElasticProblem.Price / _cone.Degree);
        var traces = HoldAffineBlocksInside(elastic.Form, start == 1 ? ThinMargin : Margin);
        if (!elastic.TryStart())
            return Outcome.Inconclusive;

        var (inner, count) = (elastic.Inner.Point, elastic.Elastic.Count);
        var (weight, proximity) = (ElasticProblem.Price * (start < NearStarts ? 1 : MovedTraceWeight), FirstProximity);
        var (record, recordSize, idle) = (double.PositiveInfinity, 0.0, 0);
        for (var round = 0; round < Rounds && !input.Monitor.Host.IsOutOfSteps; round++, weight /= TraceDecay)
        {
            Vectors.Scale(weight, traces.AsSpan(count), elastic.Form.Cost.AsSpan(count));
            if (!inner.TryEvaluate() || !inner.TryDifferentiate())
                break;
            var cost = ElasticProblem.Price * elastic.Violation;
            elastic.Restart(GapShare * cost / elastic.Form.Cone.Degree, proximity * cost);
            if (StepsInside(elastic))
                return TryTakeSlacks() ? Outcome.Found : Outcome.Inconclusive;

            var size = 1 + Vectors.MaxAbs(inner.X[count..]);
            (record, recordSize, idle) = elastic.Violation < Progress * record
                ? (elastic.Violation, size, 0)
                : (record, recordSize, idle + 1);
            if (idle == Patience || elastic.Violation < Vanished * violation)
                return size < Rest * recordSize ? Outcome.Converged : Outcome.Inconclusive;
            var move = Math.Sqrt(inner.Tether.SquaredDistance(inner.Columns) / (proximity * cost));
            proximity *= move < ShortMove ? 1 / ProximityFactor : move > LongMove ? ProximityFactor : 1;
        }

        return Outcome.Inconclusive;
    }

    // Returns the gradient of their traces.
    private double[] HoldAffineBlocksInside(StandardForm elastic, double margin)
    {
        var (traces, identity) = (new double[elastic.Cost.Length], elastic.Cone.NewMultiplier());
        elastic.Cone.Curved.ShiftMultiplier(identity, 1);
        for (var k = 0; k < _cone.Blocks.Length; k++)
        {
            if (_form.Map.Blocks[k].IsAffine(_form.VariableCount)
                && _cone.Blocks[k].SmallestEigenvalue(_cone.Workers, _point.Constraints) is var least and > 0)
            {
                elastic.Cone.Blocks[k].Shift(elastic.Offset, -margin * least);
                elastic.Map.Blocks[k].AddAdjoint(1, elastic.Cone.Blocks[k].Multiplier(identity), traces);
            }
        }

        return traces;
    }

    private bool StepsInside(ElasticSubproblem elastic)
    {
        for (var step = 0; step < StepsPerRound && !elastic.Inner.IsSolved; step++)
        {
            if (input.Monitor.Host.IsOutOfSteps || !elastic.TryStep())
                return false;
            if (elastic.TryHandBack() && _point.IsInsideCurvedBlocks)
                return true;
        }

        return false;
    }

    private bool TryTakeSlacks()
    {
        foreach (var block in _cone.Blocks)
        {
            if (block.SmallestEigenvalue(_cone.Workers, _point.Constraints) > 0)
                block.Slack(_point.Constraints).CopyTo(block.Slack(_point.Slack));
        }

        return _point.TryMeasure() && _point.TryDifferentiate();
    }
}
