using System.Collections;
using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>A point of a problem with partial blocks, by the variables that the user sees.</summary>
internal sealed class ListedPoint(PointData stored, VariableListing listing)
{
    private readonly PointMatrix?[] _completions = [.. stored.Completions];

    public VariableListing Listing => listing;

    /// <summary>Each is worked out when it is read.</summary>
    public IReadOnlyList<double> X => field ??= new Values(listing.Count, position =>
        listing.VariableAt(position) is >= 0 and var j ? stored.X[j] : EntryAt(position));

    public IReadOnlyList<double> Bounds => field ??= new Values(
        stored.Bounds.Length == 0 ? 0 : listing.Count,
        position => listing.VariableAt(position) is >= 0 and var j ? stored.Bounds[j] : 0);

    /// <summary>The stored variables' part of a point that may belong to another problem of the same shape.</summary>
    public static PointData Store(PrimalDualPoint point, ProblemData problem)
    {
        var (listing, given) = (problem.Listing!, point.Stored);
        if (point.X.Count != listing.Count)
        {
            throw new ArgumentException(
                $"The starting point has {point.X.Count} variables, but the problem has {listing.Count}.");
        }

        var completions = point.Listed?.Listing.Matrices.SequenceEqual(listing.Matrices) == true
            ? given.Completions
            : CompletionsOf(point.Data.X, problem);
        return given with
        {
            X = Array.ConvertAll(listing.Positions, position => point.X[position]),
            Bounds = given.HasMultipliers ? Array.ConvertAll(listing.Positions, j => point.BoundMultipliers[j]) : [],
            Completions = completions,
        };
    }

    /// <summary>A start from the stored variables alone.</summary>
    public static PrimalDualPoint StartAt(double[] x, ProblemData problem) => new(
        new PointData(x, [], [], [], []) { Completions = problem.Listing is null ? [] : Zeros(problem) },
        problem.Listing);

    /// <summary>An entry of a partial block. One that only the completion has may need the whole matrix.</summary>
    public double Entry(int block, int row, int column) => PointMatrix.Complete(ref _completions[block]!, row, column);

    /// <summary>The matrix variable of a partial block.</summary>
    public PointMatrix Matrix(int block) => stored.Completions[block]!;

    /// <summary>The point with a value for every listed variable.</summary>
    public PointData Expand()
    {
        listing.RequireWhole();
        var x = new double[listing.Count];
        foreach (var matrix in listing.Matrices)
        {
            var whole = _completions[matrix.Block]!.ToWhole();
            for (var j = 0; j < matrix.Order; j++)
            {
                for (var i = j; i < matrix.Order; i++)
                    x[matrix.PositionOf(i, j)] = whole[i, j];
            }
        }

        for (var j = 0; j < stored.X.Length; j++)
            x[listing.Positions[j]] = stored.X[j];
        return stored with
        {
            X = x,
            Bounds = stored.HasMultipliers ? listing.Spread(stored.Bounds) : [],
            Completions = [],
        };
    }

    private static PointMatrix?[] Zeros(ProblemData problem) =>
        Array.ConvertAll(problem.Blocks, block => block.IsPartial ? PointMatrix.Zero(block.Order) : null);

    private static PointMatrix?[] CompletionsOf(double[] x, ProblemData problem)
    {
        var completions = Zeros(problem);
        foreach (var matrix in problem.Listing!.Matrices)
        {
            var whole = new DenseMatrix(matrix.Order, matrix.Order);
            for (var j = 0; j < matrix.Order; j++)
            {
                for (var i = 0; i < matrix.Order; i++)
                    whole[i, j] = x[matrix.PositionOf(i, j)];
            }

            completions[matrix.Block] = whole;
        }

        return completions;
    }

    private double EntryAt(int position)
    {
        var matrix = listing.MatrixAt(position);
        var (row, column) = matrix.EntryAt(position);
        return Entry(matrix.Block, row, column);
    }

    private sealed class Values(int count, Func<int, double> valueAt) : IReadOnlyList<double>
    {
        public int Count => count;

        public double this[int index] =>
            (uint)index < (uint)count ? valueAt(index) : throw new ArgumentOutOfRangeException(nameof(index));

        public IEnumerator<double> GetEnumerator() => Enumerable.Range(0, count).Select(valueAt).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
