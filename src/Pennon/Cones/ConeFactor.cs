using Pennon.LinearAlgebra;

namespace Pennon.Conic;

/// <summary>
/// An interior point of a <see cref="ConeSet"/>: one <see cref="BatchPoint"/> for each of its batches.
/// </summary>
internal sealed class ConeFactor
{
    // The share of its largest entry by which rounding can put a multiplier outside its cone.
    private const double Rounding = 1e-15;

    // Each failed attempt costs a factorisation, so a shift grows fast.
    private const double ShiftGrowth = 10;
    private const double NearOverflow = 1e300;

    private readonly ConeSet _cones;

    public ConeFactor(ConeSet cones, bool isSlack)
    {
        (_cones, Points) = (cones, new BatchPoint[cones.Batches.Length]);
        for (var b = 0; b < Points.Length; b++)
        {
            Points[b] = cones.Batches[b].NewPoint(isSlack);
            Blocks = (Points[b] as SemidefinitePoint)?.Blocks ?? Blocks;
        }
    }

    public BatchPoint[] Points { get; }

    public BlockFactor[] Blocks { get; } = [];

    /// <inheritdoc cref="BatchPoint.LogDeterminant"/>
    public double LogDeterminant
    {
        get
        {
            var sum = 0.0;
            foreach (var point in Points)
                sum += point.LogDeterminant;
            return sum;
        }
    }

    /// <inheritdoc cref="BatchPoint.TryFactor"/>
    public bool TryFactor(double[] vector, double shift = 0)
    {
        foreach (var point in Points)
        {
            if (!point.TryFactor(vector, shift))
                return false;
        }

        return true;
    }

    /// <summary>Factors a multiplier that is interior but for rounding, and shifts it as far as that takes.</summary>
    public void FactorWithShift(double[] multiplier)
    {
        for (var shift = Rounding * Vectors.MaxAbs(multiplier);
            !TryFactor(multiplier) && shift is > 0 and < NearOverflow;
            shift *= ShiftGrowth)
            _cones.ShiftMultiplier(multiplier, shift);
    }

    /// <summary>Writes the inverse, as a multiplier.</summary>
    public void Invert(double[] inverse)
    {
        foreach (var point in Points)
            point.Invert(inverse, asSlack: false);
    }

    /// <summary>Writes the inverse of a slack as a slack: of a sparse block, only the entries on its pattern.</summary>
    public void InvertOnPattern(double[] inverse)
    {
        foreach (var point in Points)
            point.Invert(inverse, asSlack: true);
    }

    /// <inheritdoc cref="BatchPoint.StepToBoundary"/>
    public double StepToBoundary(double[] direction, double limit)
    {
        foreach (var point in Points)
            limit = limit > 0 ? point.StepToBoundary(direction, limit) : 0;
        return limit;
    }

    /// <inheritdoc cref="BatchPoint.LeastProduct"/>
    public double LeastProduct(double[] multiplier, Move primal, Move dual)
    {
        var least = double.PositiveInfinity;
        foreach (var point in Points)
            least = Math.Min(least, point.LeastProduct(multiplier, primal, dual));
        return least;
    }

    /// <inheritdoc cref="BatchPoint.Linearize"/>
    public void Linearize(in Pairing pair, bool isScaled = false)
    {
        foreach (var point in Points)
            point.Linearize(pair, isScaled);
    }

    /// <inheritdoc cref="BatchPoint.SubtractSecondOrder"/>
    public void SubtractSecondOrder(in Pairing pair, double[] ds, double[] dy, double[] target)
    {
        foreach (var point in Points)
            point.SubtractSecondOrder(pair, ds, dy, target);
    }
}
