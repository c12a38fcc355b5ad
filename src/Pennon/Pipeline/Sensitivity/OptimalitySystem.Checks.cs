using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Pipeline;

// Tells a derivative from what the regularised system returns where there is none.
internal sealed partial class OptimalitySystem
{
    // The share of its right-hand side that a solve may leave to the regularisation.
    private const double Inconsistent = 1e-4;

    // In a curved cone μ limits a jump to 1 / μ, and rounding limits it to about this.
    private const double CurvedJump = 1e6;

    // A kink counts if it affects the first share of a step. In a curved cone it must change it by the second.
    private const double Noticeable = 1e-5;
    private const double CurvedKink = 1e-2;

    // The accuracy of a solve that only estimates an error.
    private const double Rough = 1e-8;

    private (ConeSplitting Above, ConeSplitting Below, ConeSplitting Softer)? _neighbours;

    /// <summary>Whether only the regularisation made the last solve finite, so that the solution jumps.</summary>
    public bool Jumps(Direction step, double[] r, double[] g)
    {
        var (size, length) = (SizeOf(r, g), SizeOf(step.X, Balanced(step.Multiplier)));
        var left = Math.Max(_system.Shortfall * Accuracy * size, IdleWeight * Vectors.MaxAbs(step.X));
        for (var i = _cone.EqualityCount; i < _cone.ScalarCount; i++)
            Vectors.Raise(ref left, Weights.Rows[i] > 1 ? Math.Abs(step.Multiplier[i]) / Weights.Rows[i] : 0);
        return !(left <= Inconsistent * size && length <= (IsCurved ? CurvedJump : 1 / IdleWeight) * size);
    }

    /// <summary>Whether a step moves a constraint that is on the border between active and idle.</summary>
    public bool CrossesKink(Direction step, double[] r, double[] g)
    {
        var change = Expand(step.Slack);
        Vectors.AddScaled(1, g, change);
        var size = Math.Max(SizeOf(step.X, step.Multiplier), Vectors.MaxAbs(g));
        if (_borderline.Exists(i => Math.Abs(change[i]) > Noticeable * size))
            return true;
        if (!IsCurved)
            return false;
        var (above, below, softer) = _neighbours ??= SplitNearby();

        // Within the root of μ of a kink, the weight bends in its first digit over that distance.
        var (bend, bias) = (_cone.NewMultiplier(), new Direction(_linear.Map));
        above.AddProduct(1, change, bend);
        below.AddProduct(1, change, bend);
        _splitting.AddProduct(-2, change, bend);
        foreach (var entries in CurvedCones())
        {
            var balance = _balance[entries.Start];
            var own = Math.Max(
                Vectors.MaxAbs(change.AsSpan(entries)), balance * Vectors.MaxAbs(step.Multiplier.AsSpan(entries)));
            if (balance * Vectors.MaxAbs(bend.AsSpan(entries)) > Math.Max(CurvedKink * own, Noticeable * size))
                return true;
        }

        // Where the objective is flat, μ decides the step from further away. It may decide what is not unique, but
        // that is in x or in y, and never in both.
        softer.AddProduct(1, change, bias.Multiplier);
        _splitting.AddProduct(-1, change, bias.Multiplier);
        _system.Solve(new double[r.Length], bias, Rough * size, Rough * size);
        return Vectors.MaxAbs(bias.X) > CurvedKink * SizeOf(step.X, g)
            && Vectors.MaxAbs(bias.Multiplier) > CurvedKink * SizeOf(step.Multiplier, r);
    }

    /// <summary>The factor's response to an arbitrary r, if that shows x not to be unique; otherwise null.</summary>
    public double[]? FindDrift()
    {
        // A borderline row would hide a tie.
        bool Weigh(double weight)
        {
            _borderline.ForEach(i => Weights.Rows[i] = weight);
            return _borderline.Count == 0 || TryFactor();
        }

        var drift = Weigh(IdleWeight) || Weigh(1) ? Probe() : null;
        Weigh(1);
        return drift;
    }

    private double[]? Probe()
    {
        var (random, r, g) = (new Random(1), new double[X.Length], _cone.NewMultiplier());
        for (var j = 0; j < r.Length; j++)
            r[j] = (random.Next(2) == 0 ? 1 : -1) * (1 + random.NextDouble());
        if (!Jumps(Solve(r, g), r, g))
            return null;
        _system.SolveReduced(r, new double[_cone.EqualityCount], Accuracy);
        return r;
    }

    private (ConeSplitting, ConeSplitting, ConeSplitting) SplitNearby()
    {
        ConeSplitting Split(double mu, double[]? shifts)
        {
            var splitting = new ConeSplitting(_form, _balance, mu, shifts);
            splitting.Split(_z);
            return splitting;
        }

        var up = Array.ConvertAll(_balance, balance => Math.Max(Math.Sqrt(Mu), balance * _resolution));
        return (Split(Mu, up), Split(Mu, Array.ConvertAll(up, shift => -shift)), Split(2 * Mu, null));
    }
}
