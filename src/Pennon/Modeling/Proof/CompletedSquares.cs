using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>A convex quadratic, as the sum of the squares of the roots, plus the rest.</summary>
internal sealed record CompletedSquares(List<AffineForm> Roots, AffineForm Rest)
{
    // What is left of a coefficient counts as rounding below this share of the terms that cancelled in it.
    private const double Rounding = 1e-11;

    // The same for the constant, which is held to less as a root would magnify the change.
    private const double Cancellation = 1e-13;

    /// <summary>The squares of sign times a quadratic, or null if that is not convex.</summary>
    public static CompletedSquares? Of(QuadraticForm form, double sign)
    {
        if (SemidefiniteFactor.Of(form.Hessian, sign / 2) is not { } factor)
            return null;

        // No later root has a root's pivot, so the offset of each takes up the slope that is left in its pivot.
        var slopes = Array.ConvertAll(form.Gradient, slope => sign * slope);
        var (sizes, roots, offsets) = (Vectors.Magnitudes(slopes), new List<AffineForm>(factor.Count), 0.0);
        foreach (var (pivot, root) in factor)
        {
            var offset = slopes[pivot] / (2 * root.Values[Array.BinarySearch(root.Columns, pivot)]);
            for (var k = 0; k < root.Columns.Length && offset != 0; k++)
            {
                slopes[root.Columns[k]] -= 2 * offset * root.Values[k];
                sizes[root.Columns[k]] += Math.Abs(2 * offset * root.Values[k]);
            }

            offsets += offset * offset;
            roots.Add(new(offset, Array.ConvertAll(root.Columns, i => form.Variables[i]), root.Values));
        }

        var (rest, constant) = (new Accumulator(), (sign * form.Constant) - offsets);
        for (var i = 0; i < slopes.Length; i++)
        {
            if (Math.Abs(slopes[i]) > Rounding * sizes[i])
                rest.Add(form.Variables[i], slopes[i]);
        }

        return new(roots, rest.Take(Math.Abs(constant) > Cancellation * offsets ? constant : 0));
    }

    /// <summary>The same for terms that are squares already, which keeps all their digits; else null.</summary>
    public static CompletedSquares? Of(List<QuadraticTerm> terms, double sign) =>
        terms.Count > 0 && terms.TrueForAll(term => term.IsSquare && sign * term.Weight >= 0)
            ? new(terms.ConvertAll(term => term.Left.Times(Math.Sqrt(sign * term.Weight))), new(0, [], []))
            : null;
}
