using Pennon.Conic;
using Pennon.LinearAlgebra;

namespace Pennon.Pipeline;

/// <summary>
/// The minimisers s of |s - z|² / 2 + μ F(s) in one nonsymmetric cone, by damped Newton steps. Each makes a central
/// pair with y = s - z, and as μ falls they tend to the projection of z.
/// </summary>
internal sealed class ProximalPath
{
    // μ falls by this factor at a time. Each value gets so many steps at most, until the squared decrement is small.
    private const double Reduction = 10;
    private const int MostSteps = 100;
    private const double SmallDecrement = 1e-8;

    // For z of size one, s is then some hundred roundings from the boundary.
    private const double SmallestMu = 1e-13;

    private readonly ProductCone _cone;
    private readonly ConeFactor _factor;
    private readonly ConeWeights _hessian;
    private readonly DenseMatrix _matrix;
    private readonly double[] _s;
    private readonly double[] _inverse;
    private readonly double[] _step;
    private double _mu;

    public ProximalPath(Cone cone, Workers workers)
    {
        _cone = new ProductCone(0, 0, [cone], [], new(), workers);
        (_factor, _hessian) = (_cone.Vectorial.NewSlackFactor(), new(_cone, [], []));
        _matrix = new(cone.Size, cone.Size);
        (_s, _inverse, _step) = (_cone.NewSlack(), _cone.NewSlack(), _cone.NewSlack());
    }

    /// <summary>The minimiser for one μ, from the centre.</summary>
    public double[] Follow(double[] z, double mu)
    {
        var size = Math.Max(1, Vectors.MaxAbs(z));
        Array.Clear(_s);
        _cone.Vectorial.ShiftSlack(_s, size);
        _factor.TryFactor(_s);
        _mu = Reduction * size * size;
        return Descend(z, mu);
    }

    /// <summary>Goes on along the last path, and extrapolates it to μ = 0.</summary>
    public double[] Limit(double[] z)
    {
        var (before, last) = (Descend(z, Reduction * SmallestMu), Descend(z, SmallestMu));
        Vectors.Combine(Reduction / (Reduction - 1), last, -1 / (Reduction - 1), before, last);
        return last;
    }

    private double[] Descend(double[] z, double mu)
    {
        while (_mu > mu)
        {
            _mu = Math.Max(mu, _mu / Reduction);
            var decrement = double.PositiveInfinity;
            for (var steps = 0; steps < MostSteps && decrement > SmallDecrement; steps++)
                decrement = Improve(z);
        }

        return [.. _s];
    }

    // Returns zero once rounding stops it.
    private double Improve(double[] z)
    {
        _factor.Invert(_inverse);
        _factor.Linearize(new Pairing(_inverse, _inverse, _hessian));
        Dense.Multiply(_cone.Workers, _mu, _hessian.Root(0), Op.None, _hessian.Root(0), Op.Transpose, 0, _matrix);
        _matrix.AddToDiagonal(1);
        if (!Dense.TryCholesky(_cone.Workers, _matrix))
            return 0;
        for (var i = 0; i < z.Length; i++)
            _step[i] = z[i] - _s[i] + (_mu * _inverse[i]);
        Dense.SolveTriangular(_matrix, Op.None, _step);
        var decrement = Vectors.Dot(_step, _step) / _mu;
        Dense.SolveTriangular(_matrix, Op.Transpose, _step);
        Vectors.Combine(1, _s, 1 / (1 + Math.Sqrt(decrement)), _step, _step);
        var isInside = _factor.TryFactor(_step);
        if (isInside)
            _step.CopyTo(_s, 0);
        else
            _factor.TryFactor(_s);
        return isInside ? decrement : 0;
    }
}
