using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.DualScaling;

/// <summary>The first point: strictly feasible if the structure shows how, and otherwise with a shift.</summary>
internal static class DualScalingStart
{
    // The start lies this many times further inside the cone than it must, so that it is roughly centred.
    private const double TraceMargin = 2;
    private const double ShiftMargin = 10;

    // The regularisation's radius B over the size of the start; shorter where x is known to drift off for nothing.
    private const double Radius = 1e2;
    private const double ShortRadius = 1e1;

    public static bool TryPlace(StandardForm form, ImpliedStructure structure, double[]? given, BarrierPoint point)
    {
        var x = given is null ? new double[form.VariableCount] : [.. given];
        for (var j = 0; j < x.Length; j++)
        {
            var margin = Math.Min(1, (structure.Upper[j] - structure.Lower[j]) / 2);
            x[j] = Math.Max(structure.Lower[j] + margin, Math.Min(structure.Upper[j] - margin, x[j]));
        }

        var (cone, slack) = (form.Cone, form.Cone.NewSlack());
        form.Evaluate(x, slack);
        var size = 1 + Vectors.MaxAbs(cone.CurvedPart(slack));
        foreach (var i in cone.Scalars)
            size = Math.Max(size, cone.Equalities.Contains(i) ? Math.Abs(slack[i]) : -slack[i]);

        var shift = 0.0;
        if (structure.TraceDirection is { } direction && cone.Equalities.Count == 0)
        {
            var image = cone.NewSlack();
            form.Map.Apply(direction, image);
            Vectors.AddScaled(TraceMargin * LengthToInterior(slack, image, size, point.Spare), direction, x);
        }
        else
        {
            var identity = cone.NewSlack();
            cone.All.ShiftSlack(identity, 1);
            shift = ShiftMargin * LengthToInterior(slack, identity, size, point.Spare);
        }

        var radius = (structure.MultiplierLacksInterior ? ShortRadius : Radius) * (1 + shift + Vectors.MaxAbs(x));
        point.Regularization = structure.IsBoxed ? 0 : 1 / (radius * radius);
        return point.TryPlace(x, shift);
    }

    // Within a factor of two, the least length from a first guess on that takes a slack into the cone.
    private static double LengthToInterior(double[] slack, double[] direction, double length, ConeFactor factor)
    {
        var trial = new double[slack.Length];
        for (; double.IsFinite(length); length *= 2)
        {
            Vectors.Combine(1, slack, length, direction, trial);
            if (factor.TryFactor(trial))
                break;
        }

        return length;
    }
}
