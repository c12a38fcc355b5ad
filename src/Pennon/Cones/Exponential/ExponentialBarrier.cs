namespace Pennon.Conic;

/// <summary>
/// The closure of z0 &gt;= z1 exp(z2 / z1) with z1 &gt; 0. F = -log ψ - log z0 - log z1, with ψ = z1 log(z0 / z1) - z2.
/// </summary>
internal readonly record struct ExponentialBarrier : IBarrier
{
    private const int MostNewtonSteps = 50;

    // Newton's method squares its error, so a step of this size leaves only rounding.
    private const double LastStep = 1e-8;

    public static ConeKind Kind { get; } = new NonsymmetricKind<ExponentialBarrier>(default);

    public string Name => "exponential cone";

    public int Degree => 3;

    public (int Least, int Most) Sizes => (3, 3);

    public double Center(int place) =>
        place switch { 0 => 1.290927709856958, 1 => 0.805102001584795, _ => -0.827838399065679 };

    public int Slope(int place, bool isDual) => place switch { 0 => 1, 1 => isDual ? 1 : 0, _ => isDual ? 0 : -1 };

    public bool IsInside(ReadOnlySpan<double> z) => z[0] > 0 && z[1] > 0 && Margin(z) is > 0 and < double.MaxValue;

    public bool Contains(ReadOnlySpan<double> z) => z[1] == 0 ? z[0] >= 0 && z[2] <= 0 : z[1] > 0 && Margin(z) >= 0;

    public void Improve(Span<double> z, ReadOnlySpan<double> sizes, double share)
    {
        (z[0], z[2]) = (z[0] + (share * sizes[0]), z[2] - (share * sizes[2]));
        z[1] += Math.Clamp((z[0] / Math.E) - z[1], -share * sizes[1], share * sizes[1]);
    }

    public void FitScaling(Span<double> factors) => factors.Fill(Math.Cbrt(factors[0] * factors[1] * factors[2]));

    public void MapDual(Span<double> z, bool isInverse) =>
        (z[0], z[1], z[2]) = (isInverse ? z[0] / Math.E : z[0] * Math.E, -z[2], -z[1]);

    public double Value(ReadOnlySpan<double> z) => -Math.Log(Margin(z) * z[0] * z[1]);

    public void Invert(ReadOnlySpan<double> z, Span<double> inverse)
    {
        var (g0, g1, g2) = LogGradient(z);
        (inverse[0], inverse[1], inverse[2]) = (g0 + (1 / z[0]), g1 + (1 / z[1]), g2);
    }

    // With t = ψ / z1 the three equations leave t + log(1 + t) = d, which Newton's method solves from below.
    public void InvertDual(ReadOnlySpan<double> y, Span<double> z)
    {
        var (margin, logRatio) = (-1 / y[2], Math.Log(y[0] / -y[2]));
        var d = (y[1] * margin) + 1 + logRatio;
        var t = d / 2;
        for (var n = 0; n < MostNewtonSteps; n++)
        {
            var step = (d - t - Math.Log(1 + t)) * (1 + t) / (2 + t);
            t += step;
            if (!(step > LastStep * (1 + t)))
                break;
        }

        (z[0], z[1]) = ((1 + t) / (t * y[0]), margin / t);
        z[2] = (z[1] * (Math.Log(1 + t) - logRatio)) - margin;
    }

    public void AddHessian(ReadOnlySpan<double> z, SquareSum sum)
    {
        var v = sum.Term;
        var gradient = (v[0], v[1], v[2]) = LogGradient(z);
        sum.Add(1);
        (v[0], v[1]) = (1 / z[0], -1 / z[1]);
        sum.Add(Math.Sqrt(-z[1] * gradient.Item3));
        for (var i = 0; i < 2; i++)
        {
            v[i] = 1;
            sum.Add(1 / z[i]);
        }
    }

    // F'' = g g' + c h h' + diag(1 / z0², 1 / z1², 0), with g = ψ' / ψ, c = z1 / ψ and h = (1 / z0, -1 / z1, 0).
    public void AddThird(
        ReadOnlySpan<double> z, ReadOnlySpan<double> u, ReadOnlySpan<double> v, double scale, Span<double> result)
    {
        var (g0, g1, g2) = LogGradient(z);
        var (gu, gv) = ((g0 * u[0]) + (g1 * u[1]) + (g2 * u[2]), (g0 * v[0]) + (g1 * v[1]) + (g2 * v[2]));
        var (u0, u1, v0, v1, c) = (u[0] / z[0], u[1] / z[1], v[0] / z[0], v[1] / z[1], -z[1] * g2);
        var (hu, hv) = (u0 - u1, v0 - v1);
        var (alongG, alongH) = ((-2 * gu * gv) - (c * hu * hv), -c * ((hu * gv) + (hv * gu)));
        var first = alongH - (c * ((hu * v0) + (hv * u0))) - (2 * u0 * v0);
        var second = (c * ((hu * hv) + (hu * v1) + (hv * u1))) - alongH - (2 * u1 * v1);
        result[0] += scale * ((alongG * g0) + (first / z[0]));
        result[1] += scale * ((alongG * g1) + (second / z[1]));
        result[2] += scale * alongG * g2;
    }

    private static double Margin(ReadOnlySpan<double> z) => (z[1] * Math.Log(z[0] / z[1])) - z[2];

    private static (double, double, double) LogGradient(ReadOnlySpan<double> z)
    {
        var log = Math.Log(z[0] / z[1]);
        var margin = (z[1] * log) - z[2];
        return (z[1] / z[0] / margin, (log - 1) / margin, -1 / margin);
    }
}
