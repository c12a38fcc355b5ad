using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>
/// What is furthest from holding at the best point of a solve that stalled or was stopped: a constraint if one is
/// violated, or else a condition of optimality. Each is measured against its own terms, so units do not matter.
/// </summary>
internal sealed class WorstConstraint
{
    private readonly Parts _parts;
    private readonly ProblemData _problem;
    private readonly PointData _point;
    private readonly SolveContext _context;
    private readonly Evaluation _at;
    private readonly CulpritNames _names;

    // Each is asked for once by every variable of its block.
    private readonly double[] _blockConstants;

    private WorstConstraint(Parts parts, PointData point, SolveContext context)
    {
        (_parts, _problem, _point, _context) = (parts, parts.Problem, point, context);
        (_at, _names) = (new Evaluation(_problem, point.X), new CulpritNames(parts));
        _blockConstants = Array.ConvertAll(_problem.Blocks, block => MatrixBlock.MaxAbs(block.Constant));
    }

    public static Explanation? Of(Parts parts, Solution solution, SolveContext context)
    {
        var (worst, errors) = (new WorstConstraint(parts, solution.Point.Stored, context), solution.Errors);
        if (!(Math.Max(errors.Equality, errors.Inequality) <= context.Options.Tolerance)
            && worst.Violated() is { } violated)
            return violated;
        return !solution.Point.Stored.HasMultipliers ? null
            : Math.Abs(errors.Complementarity) > errors.Stationarity ? worst.Slack() ?? worst.Unbalanced()
            : worst.Unbalanced() ?? worst.Slack();
    }

    private static string Figure(double value) => CulpritNames.Figure(value, "G3");

    /// <summary>The author's part with the largest positive measure among the first few, or -1.</summary>
    private int Largest(int count, Func<int, double> measure)
    {
        var (worst, largest) = (-1, 0.0);
        for (var part = 0; part < count; part++)
        {
            if (measure(part) is var value && value > largest && !_parts.IsAuxiliary(part))
                (worst, largest) = (part, value);
        }

        return worst;
    }

    private Member MemberOf(int part, bool isLower) =>
        isLower ? _parts.MembersOf(part).First() : _parts.MembersOf(part).Last();

    private Explanation? Violated()
    {
        var (sizes, violations) = (Sizes(), new double[_parts.Count]);
        var part = Largest(_parts.Count, part => (violations[part] = ViolationOf(part)) / sizes[part]);
        if (part < 0)
            return null;
        var (lower, _) = _parts.BoundsOf(part);
        var member = MemberOf(part, double.IsNaN(lower) || _parts.ValueOf(part, _at.Columns) < lower);
        return new(
            "The most violated constraint", [_names.OfConstraint(member, $", by {Figure(violations[part])}")]);
    }

    private Explanation? Slack()
    {
        double ProductOf(int part) => Math.Abs(_parts.ProductOf(part, _point, _at.Columns));
        var part = Largest(_parts.Count, ProductOf);
        if (part < 0)
            return null;
        var member = MemberOf(part, _parts.MultiplierOf(part, _point) > 0);
        return new(
            "The constraint that adds most to the duality gap",
            [_names.OfConstraint(member, $", with {Figure(ProductOf(part))}")]);
    }

    // The residual of a variable's equation, times the variable's size, is what it could still do for the objective.
    private Explanation? Unbalanced()
    {
        var residual = _at.ToVariables(_problem.Cost);
        Vectors.AddScaled(1, _at.QuadraticGradient, residual);
        Vectors.AddScaled(-1, _at.ToVariables(Evaluation.ConstraintGradient(_problem, _point)), residual);
        var units = Units(ConstraintTerms(_at.Columns));
        var j = Largest(residual.Length, j => Math.Abs(residual[j]) * (units[j] > 0 ? units[j] : 1));
        return j < 0 ? null : new(
            "The variable that is furthest from stationary",
            [_names.Of(new(j, BoundSide.None), $" = {Figure(_point.X[j])}, with a slope of {Figure(residual[j])}")]);
    }

    private double ViolationOf(int part)
    {
        var (kind, index) = _parts[part];
        if (kind == CulpritKind.Cone)
            return _problem.Cones[index].Kind.Violation(_parts.ConeAt(index, _at.Columns));
        if (kind != CulpritKind.Matrix)
        {
            var (value, (lower, upper)) = (_parts.ValueOf(part, _at.Columns), _parts.BoundsOf(part));
            return Math.Max(lower - value, value - upper);
        }

        var block = _problem.Blocks[index];
        var slack = block.IsPartial ? _point.Completions[index]! : block.ValueAt(_at.Columns);
        var work = new MatrixWork(_context.Workers);
        if (!_context.HasStopped || slack.HurriedViolation(work) is not { } bound)
            return slack.Violation(work, slack is SparseSymmetricMatrix ? _context.Options.Tolerance : 0);
        return Enumerable.Range(0, block.Order).Max(i => -slack[i, i]) is var diagonal and > 0 ? diagonal : bound;
    }

    private double[] Sizes() => ConstraintTerms(Units(ConstraintTerms(_at.Columns)));

    /// <summary>For each part, the magnitudes of its constant and of its terms at the given columns.</summary>
    private double[] ConstraintTerms(double[] columns)
    {
        var sizes = new double[_parts.Count];
        _parts.Coefficients.Multiply(Array.ConvertAll(columns, Math.Abs), sizes);
        for (var part = 0; part < sizes.Length; part++)
            sizes[part] += ConstantOf(part);
        return sizes;
    }

    private double ConstantOf(int part) => _parts[part] switch
    {
        (CulpritKind.Cone, var k) => Vectors.MaxAbs(_problem.ConeOffset.AsSpan(_parts.EntriesOf(k))),
        (CulpritKind.Matrix, var k) => _blockConstants[k],
        _ => _parts.BoundsOf(part) is var (lower, upper) && Math.Min(Math.Abs(lower), Math.Abs(upper)) is var least
            && double.IsFinite(least) ? least : 0,
    };

    // A column that is nearly zero still has a size: the least change that would matter to a constraint with a constant
    // or, failing that, to all its constraints. Otherwise x = -1e-15 would violate x >= 0 completely.
    private double[] Units(double[] sizes)
    {
        var (units, uses) = (Array.ConvertAll(_at.Columns, Math.Abs), _parts.Coefficients.Transpose());
        for (var j = 0; j < units.Length; j++)
        {
            double least = double.PositiveInfinity, most = 0;
            for (var p = uses.RowStart[j]; p < uses.RowStart[j + 1]; p++)
            {
                var change = uses.Values[p] > 0 ? sizes[uses.Columns[p]] / uses.Values[p] : 0;
                least = change > 0 && ConstantOf(uses.Columns[p]) > 0 ? Math.Min(least, change) : least;
                most = Math.Max(most, change);
            }

            units[j] = Math.Max(units[j], Math.Min(least, most));
        }

        return units;
    }
}
