using Pennon.LinearAlgebra;

namespace Pennon.Conic;

/// <summary>
/// A point of a batch of nonsymmetric cones, with the scaling and the corrector of Dahl and Andersen, "A primal-dual
/// interior-point algorithm for nonsymmetric exponential-cone optimization" (2022).
/// </summary>
/// <remarks>
/// The reciprocal barrier need not be convex here. So a cone's penalty is the shifted barrier (P u + μ) F(s + P e),
/// where u is such that U would be the implied multiplier of an s on the boundary. For a scalar that is Polyak's
/// modified barrier. A larger u would demand an interior that the problem may not have.
/// </remarks>
internal sealed class NonsymmetricPoint<TBarrier>(NonsymmetricCones<TBarrier> batch, bool isSlack) : BatchPoint
    where TBarrier : struct, IBarrier
{
    // Enough to find the boundary to twelve digits. Only a cone that shortens the step pays for them.
    private const int Bisections = 40;
    private const int PriceBisections = 7;

    private readonly (int Start, int Size)[] _segments = batch.Segments;
    private readonly TBarrier[] _barriers = batch.Barriers;
    private readonly double[] _values = new double[batch.Center.Length];
    private readonly double[] _work = new double[4 * batch.Longest];
    private readonly SecantScaling _scaling = new(batch.Longest);

    // The triangular factor of each F'', one after another, as of the last linearisation.
    private double[]? _hessians;

    // The last U, and each cone's u for it.
    private double[]? _multiplier;
    private double[]? _prices;

    public override double LogDeterminant
    {
        get
        {
            var sum = 0.0;
            for (var k = 0; k < _segments.Length; k++)
                sum -= _barriers[k].Value(Of(_values, k));
            return sum;
        }
    }

    public override bool TryFactor(double[] point, double shift)
    {
        for (var k = 0; k < _segments.Length; k++)
        {
            Combine(Of(point, k), shift, Of(batch.Center, k), Of(_values, k));
            if (!IsInside(k, Of(_values, k)))
                return false;
        }

        return true;
    }

    public override double StepToBoundary(double[] direction, double limit)
    {
        for (var k = 0; k < _segments.Length; k++)
        {
            if (IsInside(k, _values, limit, direction))
                continue;
            var outside = Math.Min(limit, double.MaxValue);
            while (outside > 0 && !IsInside(k, _values, outside / 2, direction))
                outside /= 2;
            limit = outside / 2;
            for (var n = 0; n < Bisections; n++)
            {
                var middle = (limit + outside) / 2;
                (limit, outside) = IsInside(k, _values, middle, direction) ? (middle, outside) : (limit, middle);
            }
        }

        return limit;
    }

    public override void Invert(double[] inverse, bool asSlack)
    {
        for (var k = 0; k < _segments.Length; k++)
            _barriers[k].Invert(Of(_values, k), Of(inverse, k));
    }

    public override void Linearize(in Pairing pair, bool isScaled)
    {
        _hessians ??= new double[_segments.Sum(segment => segment.Size * segment.Size)];
        for (int k = 0, offset = 0; k < _segments.Length; k++)
        {
            var (start, size) = _segments[k];
            var hessian = NextHessian(size, ref offset);
            hessian.Clear();
            _barriers[k].AddHessian(Of(_values, k), hessian);
            _barriers[k].InvertDual(Of(pair.Multiplier, k), Work(1, size));
            _scaling.Write(
                _barriers[k].Degree,
                hessian,
                new(Of(_values, k), Of(pair.Multiplier, k)),
                new(Work(1, size), Of(pair.Inverse, k)),
                pair.Weights.RootValues(start, size));
        }
    }

    // Their third-order term, -F'''[ds, F''^-1 dy] / 2, is Mehrotra's in a symmetric cone.
    public override void SubtractSecondOrder(in Pairing pair, double[] ds, double[] dy, double[] target)
    {
        for (int k = 0, offset = 0; k < _segments.Length; k++)
        {
            var change = Work(1, _segments[k].Size);
            Of(dy, k).CopyTo(change);
            NextHessian(change.Length, ref offset).Solve(change);
            _barriers[k].AddThird(Of(_values, k), Of(ds, k), change, 0.5, Of(target, k));
        }
    }

    public override double LeastProduct(double[] multiplier, Move primal, Move dual)
    {
        var least = double.PositiveInfinity;
        for (var k = 0; k < _segments.Length; k++)
        {
            var size = _segments[k].Size;
            Span<double> z = Work(1, size), inverse = Work(2, size), dualInverse = Work(3, size);
            Combine(Of(_values, k), primal.Length, Of(primal.Direction, k), z);
            _barriers[k].Invert(z, inverse);
            Combine(Of(multiplier, k), dual.Length, Of(dual.Direction, k), z);
            _barriers[k].InvertDual(z, dualInverse);
            least = Math.Min(least, _barriers[k].Degree / Vectors.Dot(inverse, dualInverse));
        }

        return least;
    }

    public override double Penalty(in PenaltyTerms terms)
    {
        var sum = 0.0;
        for (var k = 0; k < _segments.Length; k++)
            sum += WeightOf(k, terms) * _barriers[k].Value(Of(_values, k));
        return sum;
    }

    public override void Implied(in PenaltyTerms terms, double[] implied)
    {
        for (var k = 0; k < _segments.Length; k++)
        {
            var (weight, (start, size)) = (WeightOf(k, terms), _segments[k]);
            for (var i = start; i < start + size; i++)
                implied[i] = weight * terms.Inverse[i];
        }
    }

    public override void LinearizePenalty(
        in PenaltyTerms terms, double[] iterate, double[] implied, ConeWeights weights) =>
        Linearize(new Pairing(iterate, terms.Inverse, weights), isScaled: true);

    private static void Combine(ReadOnlySpan<double> z, double length, ReadOnlySpan<double> d, Span<double> result)
    {
        for (var i = 0; i < z.Length; i++)
            result[i] = z[i] + (length * d[i]);
    }

    private double WeightOf(int k, in PenaltyTerms terms)
    {
        var (multiplier, known) =
            (_multiplier ??= new double[_values.Length], _prices ??= new double[_segments.Length]);
        if (!Of(terms.Multiplier, k).SequenceEqual(Of(multiplier, k)))
        {
            Of(terms.Multiplier, k).CopyTo(Of(multiplier, k));
            known[k] = PriceOf(k, Of(multiplier, k));
        }

        return (terms.Shift * known[k]) + terms.Floor;
    }

    // The least u for which u U^-1 - e is in the cone, from below. It lies between e'U / ν and e'U.
    private double PriceOf(int k, ReadOnlySpan<double> multiplier)
    {
        Span<double> trial = Work(0, multiplier.Length), inverse = Work(1, multiplier.Length);
        var high = Vectors.Dot(Of(batch.Center, k), multiplier);
        var low = high / _barriers[k].Degree;
        _barriers[k].InvertDual(multiplier, inverse);
        for (var n = 0; n < PriceBisections; n++)
        {
            var middle = (low + high) / 2;
            Combine(inverse, -1 / middle, Of(batch.Center, k), trial);
            (low, high) = _barriers[k].IsInside(trial) ? (low, middle) : (middle, high);
        }

        return low;
    }

    private bool IsInside(int k, double[] point, double length, double[] direction)
    {
        var trial = Work(0, _segments[k].Size);
        Combine(Of(point, k), length, Of(direction, k), trial);
        return IsInside(k, trial);
    }

    private bool IsInside(int k, ReadOnlySpan<double> entries)
    {
        if (isSlack)
            return _barriers[k].IsInside(entries);
        var mapped = Work(0, entries.Length);
        entries.CopyTo(mapped);
        _barriers[k].MapDual(mapped, isInverse: false);
        return _barriers[k].IsInside(mapped);
    }

    private SquareSum NextHessian(int size, ref int offset)
    {
        offset += size * size;
        return new SquareSum(_hessians.AsSpan(offset - (size * size), size * size), Work(0, size));
    }

    private Span<double> Of(double[] vector, int k) => vector.AsSpan(_segments[k].Start, _segments[k].Size);

    private Span<double> Work(int slot, int size) => _work.AsSpan(slot * size, size);
}
