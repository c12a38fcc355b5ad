using System.Numerics;
using Pennon.LinearAlgebra;

namespace Pennon.Tests.Extended;

public sealed class ArithmeticTests
{
    // Published expansions, to the digits that two doubles hold.
    [Fact]
    public void Roots_and_quotients_have_thirty_one_digits()
    {
        ExtendedNumber.Of(DoubleDouble.Sqrt(2)).ToString().Should().StartWith("1.414213562373095048801688724209");
        ExtendedNumber.Of((DoubleDouble)(-1) / 7).ToString().Should().StartWith("-1.428571428571428571428571428571");
    }

    [Theory]
    [InlineData(0, 0, "0")]
    [InlineData(1000, 0, "1.0000000000000000000000000000000e3")]
    [InlineData(0.1, 0, "1.0000000000000000555111512312578e-1")]
    [InlineData(1, -1e-40, "1.0000000000000000000000000000000e0")]
    [InlineData(-1e20, 0.5, "-9.9999999999999999999500000000000e19")]
    [InlineData(double.Epsilon, 0, "4.9406564584124654417656879286822e-324")]
    [InlineData(double.MaxValue, 0, "1.7976931348623157081452742373170e308")]
    [InlineData(double.NaN, 0, "NaN")]
    public void A_number_prints_its_exact_sum(double high, double low, string text) =>
        new ExtendedNumber(high, low).ToString().Should().Be(text);

    [Fact]
    public void The_kernels_agree_with_whole_numbers_at_every_length_and_width()
    {
        foreach (var path in Enum.GetValues<VectorPath>().Where(path => path <= Processor.WidestPath()))
            CheckKernels(path);
    }

    // The entries of the inverse of a Hilbert matrix add up to the square of its order. Its condition is 1e19.
    [Theory]
    [InlineData(14, 1)]
    [InlineData(13, 2)]
    public void Cholesky_solves_a_Hilbert_system(int order, int threads)
    {
        using var workers = new Workers(threads);
        var matrix = Enumerable.Range(0, order * order).Select(k => 1 / (DoubleDouble)((k / order) + (k % order) + 1));
        var factor = new RealCholesky<DoubleDouble>(order);
        var ones = Enumerable.Repeat<DoubleDouble>(1, order).ToArray();
        factor.TryFactor(workers, matrix.ToArray()).Should().BeTrue();
        factor.SolveLower(ones);
        DoubleDouble.Dot(ones, ones).Rounded.Should().BeApproximately(order * order, 1e-9);
    }

    // min(i, j) has a factor of ones, and its first column is all ones.
    [Fact]
    public void Cholesky_spans_panels_and_threads()
    {
        const int Order = 131;
        using var workers = new Workers(2);
        DoubleDouble[] matrix =
            [.. Enumerable.Range(0, Order * Order).Select(k => (DoubleDouble)(Math.Min(k / Order, k % Order) + 1))];
        var (factor, x) = (new RealCholesky<DoubleDouble>(Order), matrix[..Order]);
        factor.TryFactor(workers, matrix).Should().BeTrue();
        factor.SolveLower(x);
        factor.SolveUpper(x);
        x[0] -= 1;
        Reals<DoubleDouble>.MaxAbs(x).Should().BeLessThan(1e-26);
        factor.TryFactor(workers, matrix, shift: -0.26).Should().BeFalse("no eigenvalue is far above 1/4");
    }

    private static void CheckKernels(VectorPath path)
    {
        var random = new Random(1);
        for (var n = 0; n <= 22; n++)
        {
            DoubleDouble[] Draw() =>
                [.. Enumerable.Range(0, n).Select(_ => (DoubleDouble)(random.NextDouble() - 0.5) / 3)];
            DoubleDouble[] x = Draw(), y = Draw(), sum = [.. y], dots = new DoubleDouble[4];
            BigInteger Dot(DoubleDouble[] a, DoubleDouble[] b) =>
                a.Zip(b).Aggregate(BigInteger.Zero, (total, pair) => total + Product(pair.First, pair.Second));

            ShouldBe(DoubleDoubleKernels.Dot(x, y, path), Dot(x, y));
            DoubleDoubleKernels.AddScaled(n > 0 ? x[0] : 1, x, sum, path);
            for (var k = 0; k < n; k++)
                ShouldBe(sum[k], Product(y[k], 1) + Product(x[0], x[k]));
            if (n % 2 == 1)
                continue;
            DoubleDoubleKernels.UnitDots(x, y, y, sum, dots, path);
            foreach (var (dot, exact) in dots.Zip([Dot(x, y), Dot(x, sum), Dot(y, y), Dot(y, sum)]))
                ShouldBe(dot, exact);
        }
    }

    // In units of 2^-400.
    private static BigInteger Product(DoubleDouble a, DoubleDouble b) => Whole(a) * Whole(b);

    private static BigInteger Whole(DoubleDouble a) =>
        new BigInteger(Math.ScaleB(a.High, 200)) + new BigInteger(Math.ScaleB(a.Low, 200));

    private static void ShouldBe(DoubleDouble value, BigInteger exact) =>
        Math.ScaleB((double)(Product(value, 1) - exact), -400).Should().BeApproximately(0, 2e-30);
}
