using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>The largest |a_i|.</summary>
internal sealed class NormInfAtom : Atom
{
    public static NormInfAtom Instance { get; } = new();

    public override string Name => nameof(Functions.NormInf);

    public static Expression BoundMagnitudes(Expression[] a, Expression t, IConicForm form)
    {
        foreach (var entry in a)
        {
            var magnitude = form.Magnitude(entry);
            form.AtMost(magnitude, t);
            form.AtMost(-magnitude, t);
        }

        return t;
    }

    public override double Value(ReadOnlySpan<double> a) => Vectors.MaxAbs(a);

    public override int Slope(int k, Interval[] a) => a[k].Sign;

    public override Interval RangeOn(Interval[] a) => Interval.Nonnegative;

    public override Expression Restate(Expression[] a, IConicForm form) => BoundMagnitudes(a, form.Bound(), form);

    protected override Expression Formula(Expression[] a) =>
        Algebra.Apply(Operation.Max, Array.ConvertAll(a, Algebra.Abs));
}
