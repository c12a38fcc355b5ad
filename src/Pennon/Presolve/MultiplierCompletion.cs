using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// Extends multipliers from the face that a <see cref="SlackSieve"/> has found to the whole cones, as nearly as double
/// precision can. Exact ones need not exist, and then those that come near are enormous.
/// </summary>
internal static class MultiplierCompletion
{
    // The dual has a variable for every entry of a sparse block, which at this order takes two gigabytes.
    private const int LargestSparseOrder = 2000;

    /// <param name="sieve">The sieve.</param>
    /// <param name="padded">A solution or certificate on the face, with zeros for the closed entries.</param>
    /// <param name="kind">Which of the two it is.</param>
    /// <param name="leeway">How far the multipliers may leave their cones.</param>
    /// <param name="workers">The threads to use.</param>
    public static PointData Of(SlackSieve sieve, PointData padded, PointKind kind, double leeway, Workers workers)
    {
        var cost = new double[padded.X.Length];
        if (kind == PointKind.Solution)
        {
            sieve.Problem.Cost.CopyTo(cost, 0);
            sieve.Problem.Quadratic?.AddSymmetricProduct(1, padded.X, cost);
        }

        var stationary = Stationary(sieve, padded, cost, workers);
        if (Array.Exists(sieve.Problem.Blocks, SparseSymmetricMatrix.Suits)
            && (Array.Exists(sieve.Problem.Blocks, IsTooLarge) || IsSemidefinite(stationary, leeway, workers)))
            return stationary;

        // What closes a slack here closes a multiplier in the dual problem, whose variables are our multipliers.
        var dualization = new Dualization(sieve.Problem with { Cost = cost, Quadratic = null });
        var (dual, point) = (dualization.Reduced, dualization.Apply(stationary));
        return MultiplierSieve.Find(dual, new FlatConstraints(dual), workers)?.Complete(point.X, leeway) is { } moved
            ? dualization.Undo(point with { X = moved }, PointKind.Solution) with { X = padded.X }
            : stationary;
    }

    private static bool IsTooLarge(MatrixBlock block) =>
        block.Order > LargestSparseOrder && SparseSymmetricMatrix.Suits(block);

    private static bool IsSemidefinite(PointData point, double leeway, Workers workers) => point.Cones.Length == 0
        && Array.TrueForAll(point.Blocks, block => block.Violation(new MatrixWork(workers), leeway) <= leeway);

    // The closed entries are equalities on the face, so their multipliers take up what the others leave of the cost.
    private static PointData Stationary(SlackSieve sieve, PointData padded, double[] cost, Workers workers)
    {
        var (flat, residual) = (sieve.Flat, Evaluation.ConstraintGradient(sieve.Problem, padded));
        var closed = Array.FindAll(CountingSort.Identity(flat.Count), sieve.IsClosed);
        var columns = Selection.Rows(flat.Matrix, closed).Transpose();
        for (var j = 0; j < residual.Length; j++)
        {
            var length = Vectors.Norm(columns.ValuesOf(j));
            residual[j] = length > 0 ? (cost[j] - residual[j]) / length : 0;
            Vectors.Scale(1 / length, columns.ValuesOf(j), columns.ValuesOf(j));
        }

        var (multipliers, change) = (flat.Flatten(padded), LeastNorm.Solve(columns, residual, workers));
        for (var k = 0; k < closed.Length; k++)
            multipliers[closed[k]] += change[k];
        return flat.Unflatten(multipliers, padded);
    }
}
