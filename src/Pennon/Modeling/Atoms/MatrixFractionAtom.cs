using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>x'P⁻¹x, whose last arguments are x. P may be singular if x lies in its range.</summary>
internal sealed class MatrixFractionAtom(SymmetricEntries matrix) : SymmetricAtom(matrix, -1)
{
    // Beside the largest, an eigenvalue this small cannot be told from zero at a solution.
    private const double Negligible = 1e-9;

    public override string Name => nameof(Functions.MatrixFraction);

    public override bool HasDomain => true;

    public override double Value(ReadOnlySpan<double> a)
    {
        var (values, vectors) = Spectrum(a);
        double floor = Negligible * values[^1], sum = values[0] >= -floor ? 0 : double.NaN;
        for (var k = 0; k < Order; k++)
        {
            if (Vectors.Dot(vectors.Column(k), a[^Order..]) is var part and not 0)
                sum += part * part / (values[k] > 0 ? values[k] : floor);
        }

        return sum;
    }

    public override Interval RangeOn(Interval[] a) => Interval.Nonnegative;

    public override Expression Restate(Expression[] a, IConicForm form)
    {
        var t = form.Bound();
        form.Psd(Matrix, MatrixData.Of(Order, 1, (i, _) => a[a.Length - Order + i]), Functions.Diagonal([t]));
        return t;
    }
}
