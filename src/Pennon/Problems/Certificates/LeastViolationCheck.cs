using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>
/// Verifies that a nonlinear problem's point has locally least violation: the multipliers lie in their cones, their
/// combination of the constraints is violated there by a clear margin, and its gradient vanishes.
/// </summary>
internal static class LeastViolationCheck
{
    // The margin must be this many times what the violations of a feasible point could add up to.
    private const double ClearMargin = 10;

    // A gradient vanishes if it is below this share of its own terms and of their change over the variable's length.
    // One that is merely small, or fades as x runs away, is not.
    private const double Cancelled = 1e-3;

    // A part of the margin below this share is a leftover of the start.
    private const double LeastShare = 1e-4;

    /// <summary>The certificate, scaled to a margin of one; null if the point and its multipliers are none.</summary>
    public static (PointData Point, SolutionErrors Errors)? Verify(
        ConstraintLines lines, PointData point, double tolerance, Workers workers)
    {
        var (problem, at) = (lines.Problem, new Evaluation(lines.Problem, point.X));
        var (flat, units) = (new FlatConstraints(problem), NaturalUnits.At(lines, at, tolerance));
        var multipliers = flat.Flatten(point);
        var weights = Evaluation.ConstraintGradient(problem, point);
        var terms = Evaluation.ConstraintTerms(problem, point);
        double margin = -Vectors.Dot(weights, at.Columns), wrong = 0, size = 0;
        for (var j = 0; j < point.Bounds.Length; j++)
            AddRange(problem.Lower[j], problem.Upper[j], point.Bounds[j], units.Lengths[j]);
        for (var i = 0; i < point.Rows.Length; i++)
            AddRange(problem.RowLower[i], problem.RowUpper[i], point.Rows[i], units.Ranges[i]);
        for (var e = flat.FirstConic; e < flat.Count; e++)
            margin -= multipliers[e] * flat.Constant(e);
        for (var j = 0; j < terms.Length; j++)
            Vectors.Raise(ref size, terms[j] * units.Lengths[j]);
        if (!(margin > ClearMargin * tolerance * size))
            return null;

        var (gradient, change) = (at.ToVariables(weights), units.FunctionChange(weights));
        var (forces, work) = (at.ToVariableTerms(terms), 0.0);
        var matters = VariablesOfViolatedRows(problem, point, at, margin);
        for (var j = 0; j < gradient.Length; j++)
        {
            var (slope, reach) = (Math.Abs(gradient[j]), Math.Max(units.Lengths[j], Math.Abs(point.X[j])));
            work = Math.Max(work, slope * reach);
            if (slope > Cancelled * (forces[j] + change[j]) && matters[j])
                return null;
        }

        // Where all slopes vanish, the violation may as well be at a maximum.
        var idle = new double[gradient.Length];
        for (var j = 0; j < idle.Length; j++)
            idle[j] = forces[j] <= Cancelled * change[j] ? units.Lengths[j] : 0;
        foreach (var sign in (ReadOnlySpan<double>)[1, -1])
        {
            var nearby = new FunctionProbe(problem, at).ColumnsNearby(idle, sign);
            if (Vectors.Dot(weights, nearby) - Vectors.Dot(weights, at.Columns) > LeastShare * margin)
                return null;
        }

        var violation = flat.RelativeViolation(
            multipliers,
            Vectors.Magnitudes(multipliers),
            isDual: true,
            (k, _) => point.Blocks[k],
            workers);
        var scale = Math.Max(margin, size);
        var errors = new SolutionErrors(work / scale, Math.Max(wrong / scale, violation), 0, 0, 0, 0);
        if (errors.Largest > tolerance || work > LeastShare * margin)
            return null;
        point.ScaleMultipliers(1 / margin);
        return (point, errors);

        void AddRange(double lower, double upper, double multiplier, double range)
        {
            var bound = multiplier > 0 ? lower : upper;
            margin += double.IsFinite(bound) ? multiplier * bound : 0;
            wrong = Math.Max(wrong, double.IsFinite(bound) ? 0 : Math.Abs(multiplier) * range);
        }
    }

    // The variables of the rows that have a share in the margin.
    private static bool[] VariablesOfViolatedRows(ProblemData problem, PointData point, Evaluation at, double margin)
    {
        var (n, found) = (problem.VariableCount, new bool[problem.VariableCount]);
        for (var i = 0; i < point.Rows.Length; i++)
        {
            var bound = point.Rows[i] > 0 ? problem.RowLower[i] : problem.RowUpper[i];
            if (!(point.Rows[i] * (bound - at.Rows[i]) > LeastShare * margin))
                continue;
            foreach (var column in problem.Rows.ColumnsOf(i))
            {
                foreach (var j in column < n ? [column] : at.Jacobian!.ColumnsOf(column - n))
                    found[j] = true;
            }
        }

        return found;
    }
}
