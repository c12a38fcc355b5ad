using Pennon.LinearAlgebra;

namespace Pennon.Conic;

/// <summary>
/// The vectors (x, w) with x &gt;= 0 and Π x^α &gt;= |w|, for positive α that sum to one. The barrier is Roy and
/// Xiao's: F = -log ψ - Σ (1 - α) log x, with ψ = φ - |w|² and φ = Π x^2α.
/// </summary>
internal readonly record struct PowerBarrier : IBarrier
{
    /// <summary>The most entries in one cone, whose weight is a dense matrix.</summary>
    public const int LargestSize = 500;

    public const string WeightRule = "a power cone's weights must be positive, and each at least 1e-12 of their sum.";

    private const double LeastExponent = 1e-12;
    private const int MostNewtonSteps = 100;

    // Newton's method squares its error, so a step of this size leaves only the rounding of each term.
    private const double LastStep = 1e-8;
    private const double Rounding = 1e-15;

    // Where the mean of x is e to this power times |w|, w changes nothing that rounding leaves.
    private const double NegligibleTail = 40;

    private readonly double[] _alpha;

    private PowerBarrier(double[] alpha) => _alpha = alpha;

    public ReadOnlySpan<double> Exponents => _alpha;

    public string Name => "power cone";

    public int Degree => _alpha.Length + 1;

    public (int Least, int Most) Sizes => (_alpha.Length, LargestSize);

    /// <summary>The cone whose exponents are in proportion to weights; null if they break the rule.</summary>
    public static ConeKind? Kind(ReadOnlySpan<double> weights)
    {
        var (alpha, sum) = (weights.ToArray(), 0.0);
        foreach (var weight in weights)
            sum += weight;
        if (alpha.Length == 0 || !Array.TrueForAll(alpha, weight => weight > 0 && weight / sum >= LeastExponent))
            return null;

        // Exponents that were written out come back the same.
        if (Math.Abs(sum - 1) > Rounding * alpha.Length)
            alpha = Array.ConvertAll(alpha, weight => weight / sum);
        return new NonsymmetricKind<PowerBarrier>(new PowerBarrier(alpha));
    }

    public bool Equals(PowerBarrier other) => Exponents.SequenceEqual(other.Exponents);

    public override int GetHashCode() => HashCode.Combine(_alpha.Length, _alpha[0], _alpha[^1]);

    public double Center(int place) => place < _alpha.Length ? Math.Sqrt(1 + _alpha[place]) : 0;

    public int Slope(int place, bool isDual) => place < _alpha.Length ? 1 : 0;

    public bool IsInside(ReadOnlySpan<double> z) => Mean(z) - Tail(z) is > 0 and < double.MaxValue;

    public bool Contains(ReadOnlySpan<double> z) => Mean(z) >= Tail(z);

    public void Improve(Span<double> z, ReadOnlySpan<double> sizes, double share)
    {
        for (var i = 0; i < z.Length; i++)
            z[i] += i < _alpha.Length ? share * sizes[i] : Math.Clamp(-z[i], -share * sizes[i], share * sizes[i]);
    }

    public void FitScaling(Span<double> factors) => factors[_alpha.Length..].Fill(Mean(factors));

    public void MapDual(Span<double> z, bool isInverse)
    {
        for (var i = 0; i < _alpha.Length; i++)
            z[i] = isInverse ? z[i] * _alpha[i] : z[i] / _alpha[i];
    }

    public double Value(ReadOnlySpan<double> z)
    {
        var value = -Math.Log(Margin(z).Psi);
        for (var i = 0; i < _alpha.Length; i++)
            value -= (1 - _alpha[i]) * Math.Log(z[i]);
        return value;
    }

    public void Invert(ReadOnlySpan<double> z, Span<double> inverse)
    {
        var (psi, q) = Margin(z);
        for (var i = 0; i < z.Length; i++)
            inverse[i] = i < _alpha.Length ? ((2 * _alpha[i] * q) + 1 - _alpha[i]) / z[i] : -2 * z[i] / psi;
    }

    public void InvertDual(ReadOnlySpan<double> y, Span<double> z)
    {
        y.CopyTo(z);
        MapDual(z, isInverse: false);
        var depth = Math.Log(Mean(z) / Tail(z));
        var q = 1 + (depth < NegligibleTail ? 1 / MarginOverTail(depth) : 0);
        for (var i = 0; i < _alpha.Length; i++)
            z[i] = ((2 * _alpha[i] * q) + 1 - _alpha[i]) / y[i];
        var mean = Mean(z);
        for (var i = _alpha.Length; i < z.Length; i++)
            z[i] *= -mean * mean / (2 * q);
    }

    // -log ψ is the second-order cone's barrier at (mean, w), and the mean is concave.
    public void AddHessian(ReadOnlySpan<double> z, SquareSum sum)
    {
        var (m, mean, tail, (psi, q)) = (_alpha.Length, Mean(z), Tail(z), Margin(z));
        var v = sum.Term;
        for (var sign = -1; sign <= 1; sign += 2)
        {
            for (var i = 0; i < z.Length; i++)
                v[i] = i < m ? mean * _alpha[i] / z[i] : tail > 0 ? sign * z[i] / tail : 0;
            sum.Add(1 / (mean + (sign * tail)));
        }

        for (var j = m; j < z.Length; j++)
        {
            for (var i = m; i < z.Length; i++)
                v[i] = (i == j ? 1 : 0) - (tail > 0 ? z[i] / tail * (z[j] / tail) : 0);
            sum.Add(Math.Sqrt(2 / psi));
        }

        for (var j = 0; j < m && m > 1; j++)
        {
            for (var i = 0; i < m; i++)
                v[i] = ((i == j ? 1 : 0) - _alpha[i]) / z[i];
            sum.Add(Math.Sqrt(2 * q * _alpha[j]));
            v[j] = Math.Sqrt(Math.Max(0, 1 - _alpha[j]));
            sum.Add(1 / z[j]);
        }
    }

    // In the derivatives of ψ over ψ, the third of -log ψ is -2 g (g'u)(g'v) + g u'Hv + Hu (g'v) + Hv (g'u) - T[u, v].
    public void AddThird(
        ReadOnlySpan<double> z, ReadOnlySpan<double> u, ReadOnlySpan<double> v, double scale, Span<double> result)
    {
        var (m, (psi, q)) = (_alpha.Length, Margin(z));
        var (au, av, auv) = (0.0, 0.0, 0.0);
        for (var i = 0; i < m; i++)
        {
            var (weight, ui, vi) = (2 * _alpha[i], u[i] / z[i], v[i] / z[i]);
            (au, av, auv) = (au + (weight * ui), av + (weight * vi), auv + (weight * ui * vi));
        }

        var gu = (q * au) - (2 * Vectors.Dot(z[m..], u[m..]) / psi);
        var gv = (q * av) - (2 * Vectors.Dot(z[m..], v[m..]) / psi);
        var curvature = (au * av) - auv;
        var alongG = (q * curvature) - (2 * Vectors.Dot(u[m..], v[m..]) / psi) - (2 * gu * gv);
        for (var i = 0; i < m; i++)
        {
            var (ui, vi) = (u[i] / z[i], v[i] / z[i]);
            var third = curvature - (ui * av) - (vi * au) + (2 * ui * vi);
            var ofMargin = 2 * _alpha[i] * q * (alongG + ((au - ui) * gv) + ((av - vi) * gu) - third);
            result[i] += scale * (ofMargin - (2 * (1 - _alpha[i]) * ui * vi)) / z[i];
        }

        for (var i = m; i < z.Length; i++)
            result[i] -= scale * 2 * ((alongG * z[i]) + (u[i] * gv) + (v[i] * gu)) / psi;
    }

    // Solves Σ 2α log(1 + b r) - log(1 + r) = 2 depth for r = ψ / |w|², where b = (1 + α) / 2α, by Newton steps in log
    // r.
    private double MarginOverTail(double depth)
    {
        var (low, high) = (2 * depth / Degree, Math.Exp(2 * depth));
        var r = 2 * depth / _alpha.Length;
        for (var n = 0; n < MostNewtonSteps; n++)
        {
            var (residual, slope) = (-Math.Log(1 + r) - (2 * depth), -r / (1 + r));
            foreach (var alpha in _alpha)
            {
                var term = (1 + alpha) / (2 * alpha) * r;
                (residual, slope) =
                    (residual + (2 * alpha * Math.Log(1 + term)), slope + (2 * alpha * term / (1 + term)));
            }

            (low, high) = residual < 0 ? (r, high) : (low, r);
            var next = r * Math.Exp(-residual / slope);
            if (!(Math.Abs(residual) > (LastStep * slope) + (Rounding * Degree)))
                return next;
            r = next > low && next < high ? next : Math.Sqrt(low * high);
        }

        return r;
    }

    // ψ, and φ / ψ.
    private (double Psi, double Q) Margin(ReadOnlySpan<double> z)
    {
        var (mean, tail) = (Mean(z), Tail(z));
        var psi = (mean - tail) * (mean + tail);
        return (psi, mean * mean / psi);
    }

    // Π x^α; not a number if an x is negative.
    private double Mean(ReadOnlySpan<double> z)
    {
        var (first, log) = (z[0] > 0 ? z[0] : 1, 0.0);
        for (var i = z[0] > 0 ? 1 : 0; i < _alpha.Length; i++)
            log += _alpha[i] * Math.Log(z[i] / first);
        return first * Math.Exp(log);
    }

    private double Tail(ReadOnlySpan<double> z) => Math.Sqrt(Vectors.Dot(z[_alpha.Length..], z[_alpha.Length..]));
}
