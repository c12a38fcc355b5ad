using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>
/// Verifies Farkas multipliers: they lie in their cones and combine the constraints into 0 &gt;= margin, with a
/// positive margin. The unknowns are the multipliers of all but the bounds, and each column is an equation. A bound
/// takes up whatever is left of its column, where its sign allows.
/// </summary>
internal sealed class InfeasibilityCheck : CertificateCheck
{
    private readonly ProblemData _problem;
    private readonly FlatConstraints _flat;

    public InfeasibilityCheck(NaturalUnits units, Workers workers)
        : base(workers)
    {
        var problem = units.Lines.Problem;
        (_problem, _flat, Prices) = (problem, new FlatConstraints(problem), units.Lengths);
        static double Rate(double bound) => double.IsFinite(bound) ? bound : double.NaN;
        var (unknowns, equations) = (new SignRule[_flat.Count], new SignRule[problem.ColumnCount]);
        for (var e = 0; e < unknowns.Length; e++)
        {
            unknowns[e] = e < _flat.FirstConic
                ? new(Rate(problem.RowLower[e]), Rate(problem.RowUpper[e]))
                : new(-_flat.Constant(e), _flat.IsHead(e) ? double.NaN : -_flat.Constant(e));
        }

        // Here a nonlinear function is a free variable, so a proof that passes holds for every x.
        for (var j = 0; j < equations.Length; j++)
        {
            equations[j] = j < problem.VariableCount
                ? new(-Rate(problem.Upper[j]), -Rate(problem.Lower[j]))
                : SignRule.Zero;
        }

        System = new HomogeneousSystem(_flat.Matrix.Transpose(), unknowns, equations);
    }

    protected override HomogeneousSystem System { get; }

    protected override double[] Prices { get; }

    protected override double[] UnknownsOf(PointData iterate) => _flat.Flatten(iterate);

    protected override void Clip(double[] u)
    {
        base.Clip(u);
        for (var e = _flat.FirstConic; e < u.Length; e++)
            u[e] = _flat.HasZeroHead(e, u) ? 0 : u[e];
    }

    protected override void CompleteCones(Support support, double[] u, double share) =>
        _flat.CompleteCones(support.Unknowns, support.IncludeUnknown, u, share);

    protected override (PointData Point, SolutionErrors Errors) Finish(double[] u, Fit fit, PointData iterate)
    {
        var ((values, terms), bounds) = (System.Evaluate(u), new double[_problem.VariableCount]);
        for (var j = 0; j < bounds.Length; j++)
            bounds[j] = Math.Abs(values[j]) > Rounding * terms[j] ? -values[j] : 0;
        var point = _flat.Unflatten(u, iterate) with { Bounds = bounds };
        var violation = _flat.RelativeViolation(
            u, Vectors.Magnitudes(u), isDual: true, (k, _) => point.Blocks[k], Workers);
        point.ScaleMultipliers(1 / fit.Gain);
        return (point, new SolutionErrors(fit.Residual, violation, 0, 0, 0, 0));
    }
}
