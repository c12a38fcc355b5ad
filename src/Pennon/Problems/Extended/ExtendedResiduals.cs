using Pennon.LinearAlgebra;
using Exact = Pennon.Problems.RealFunctions<Pennon.LinearAlgebra.DoubleDouble>;

namespace Pennon.Problems;

/// <summary>
/// Whatever cancels in the <see cref="OptimalityCheck"/>, computed in double-double on a point of that precision. The
/// results are small, so the check weighs and adds them as doubles.
/// </summary>
internal sealed class ExtendedResiduals
{
    private readonly ProblemData _problem;
    private readonly RealPoint<DoubleDouble> _point;
    private readonly DoubleDouble[] _rows;
    private readonly DoubleDouble[] _cones;

    public ExtendedResiduals(ProblemData problem, RealPoint<DoubleDouble> point)
    {
        (_problem, _point) = (problem, point);
        (_rows, _cones) = (new DoubleDouble[point.Rows.Length], Reals<DoubleDouble>.Of(problem.ConeOffset));
        Reals<DoubleDouble>.AddProduct(problem.Rows, point.X, _rows);
        Reals<DoubleDouble>.AddProduct(problem.ConeRows, point.X, _cones);

        var forces = (DoubleDouble[])point.Bounds.Clone();
        Reals<DoubleDouble>.AddTransposeProduct(problem.Rows, point.Rows, forces);
        Reals<DoubleDouble>.AddTransposeProduct(problem.ConeRows, point.Cones, forces);
        for (var k = 0; k < problem.Blocks.Length; k++)
            Exact.AddAdjoint(problem.Blocks[k], point.Blocks[k], forces);
        var gradient = Exact.QuadraticGradient(problem, point.X);
        Stationarity = new double[forces.Length];
        for (var j = 0; j < forces.Length; j++)
            Stationarity[j] = (gradient[j] + problem.Cost[j] - forces[j]).Rounded;
    }

    /// <inheritdoc cref="Problems.Stationarity.Residual"/>
    public double[] Stationarity { get; }

    public double Objective => Exact.Objective(_problem, _point.X).Rounded;

    public DoubleDouble Variable(int variable) => _point.X[variable];

    public DoubleDouble Row(int row) => _rows[row];

    public Residuals OfCone(int cone, int start, double heads)
    {
        var (kind, size) = _problem.Cones[cone];
        var slack = Exact.Turn(kind, _cones.AsSpan(start, size).ToArray());
        var multiplier = Exact.Turn(kind, _point.Cones.AsSpan(start, size).ToArray());
        static double Violation(DoubleDouble[] z) => Math.Max(0, (Exact.TailNorm(z) - z[0]).Rounded);
        return new Residuals(
            Violation(slack), Violation(multiplier), DoubleDouble.Dot(slack, multiplier).Rounded, heads);
    }

    public Residuals OfBlock(int block, double heads, Workers workers)
    {
        var slack = Exact.Evaluate(_problem.Blocks[block], _point.X, withConstant: true);
        var (multiplier, factor) = (_point.Blocks[block], new RealCholesky<DoubleDouble>(_problem.Blocks[block].Order));
        return new Residuals(
            Violation(slack, factor, workers),
            Violation(multiplier, factor, workers),
            DoubleDouble.Dot(slack, multiplier).Rounded,
            heads);
    }

    // The least shift that lets a factorisation succeed, by bisection of its logarithm to within a factor of two.
    private static double Violation(DoubleDouble[] matrix, RealCholesky<DoubleDouble> factor, Workers workers)
    {
        var size = Reals<DoubleDouble>.MaxAbs(matrix);
        if (!double.IsFinite(size))
            return double.PositiveInfinity;
        if (size == 0 || factor.TryFactor(workers, matrix))
            return 0;
        var (fails, succeeds) = (DoubleDouble.Epsilon * size, 2.0 * factor.Order * size);
        while (succeeds > 2 * fails && fails > 0)
        {
            var shift = Math.Sqrt(fails) * Math.Sqrt(succeeds);
            (fails, succeeds) = factor.TryFactor(workers, matrix, shift) ? (fails, shift) : (shift, succeeds);
        }

        return succeeds;
    }
}
