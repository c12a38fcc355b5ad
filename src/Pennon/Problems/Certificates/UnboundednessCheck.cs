using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>
/// Verifies a ray: a direction that every constraint allows for ever, that Q does not bend, and along which the
/// objective falls. It must leave the arguments of nonlinear functions alone. That a feasible point exists is
/// established separately. The unknowns are the variables, and the equations the constraints' entries, then Q's rows.
/// </summary>
internal sealed class UnboundednessCheck : CertificateCheck
{
    private readonly ProblemData _problem;
    private readonly FlatConstraints _flat;

    public UnboundednessCheck(NaturalUnits units, Workers workers)
        : base(workers)
    {
        var problem = units.Lines.Problem;
        (_problem, _flat) = (problem, new FlatConstraints(problem));
        static SignRule Recession(double lower, double upper, double rate) =>
            new(double.IsFinite(upper) ? double.NaN : rate, double.IsFinite(lower) ? double.NaN : rate);
        var unknowns = new SignRule[problem.ColumnCount];
        for (var j = 0; j < unknowns.Length; j++)
        {
            unknowns[j] = j < problem.VariableCount
                ? Recession(problem.Lower[j], problem.Upper[j], -problem.Cost[j])
                : SignRule.Zero;
        }

        foreach (var variable in problem.Smooth?.JacobianPattern.Columns ?? [])
            unknowns[variable] = SignRule.Zero;

        var matrix = problem.Quadratic is { } quadratic ? _flat.Matrix.Above(quadratic.Symmetric()) : _flat.Matrix;
        var equations = new SignRule[matrix.RowCount];
        for (var e = 0; e < equations.Length; e++)
        {
            equations[e] = e < _flat.FirstConic ? Recession(problem.RowLower[e], problem.RowUpper[e], 0)
                : e < _flat.Count ? new(0, _flat.IsHead(e) ? double.NaN : 0)
                : SignRule.Zero;
        }

        System = new HomogeneousSystem(matrix, unknowns, equations);

        // A constraint's residual is multiplied by its multiplier, and one of Q's rows by its variable.
        Prices = new double[equations.Length];
        for (var i = 0; i < _flat.FirstConic; i++)
            Prices[i] = equations[i] == default ? 0 : units.ObjectiveUnit / units.Ranges[i];
        foreach (var (head, line) in _flat.Heads())
            Prices[head] = units.ObjectiveUnit / units.Ranges[line];
        units.Lengths.AsSpan(0, equations.Length - _flat.Count).CopyTo(Prices.AsSpan(_flat.Count));
    }

    protected override HomogeneousSystem System { get; }

    protected override double[] Prices { get; }

    protected override double[] UnknownsOf(PointData iterate)
    {
        var u = new double[_problem.ColumnCount];
        iterate.X.CopyTo(u, 0);
        return u;
    }

    protected override void CompleteCones(Support support, double[] u, double share) =>
        _flat.CompleteCones(support.Equations, support.IncludeEquation, System.Evaluate(u).Values, share);

    protected override (PointData Point, SolutionErrors Errors) Finish(double[] u, Fit fit, PointData iterate)
    {
        var (values, terms) = System.Evaluate(u);
        var violation = _flat.RelativeViolation(
            values, terms, isDual: false, (k, work) => work.SlackOf(_problem.Blocks[k], u, 0), Workers);
        var point = PointData.Zero(_problem);
        Vectors.Scale(1 / fit.Gain, u.AsSpan(0, point.X.Length), point.X);
        return (point, new SolutionErrors(0, 0, fit.Residual, violation, 0, 0));
    }
}
