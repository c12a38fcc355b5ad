using MathNet.Numerics.LinearAlgebra;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Tests.Problems;

public sealed class PointMatrixTests : IDisposable
{
    private readonly Workers _workers = new();

    public void Dispose() => _workers.Dispose();

    // The least eigenvalue of a path's adjacency matrix is -2 cos(pi / (n + 1)).
    [Theory]
    [InlineData(-1e-3, 1)]
    [InlineData(1e-9, 1)]
    [InlineData(1e-9, 1e8)]
    [InlineData(1e-3, 1e-8)]
    [InlineData(5, 1)]
    public void The_violation_of_a_sparse_matrix_is_its_smallest_eigenvalue(double violation, double unit)
    {
        const int Order = 50_000;
        var diagonal = (2 * Math.Cos(Math.PI / (Order + 1))) - violation;
        var matrix = new SparseSymmetricMatrix(Band(Order, 1, (i, j) => unit * (i == j ? diagonal : 1)));
        var (work, expected) = (new MatrixWork(_workers), Math.Max(0, violation));

        (matrix.Violation(work, 1e-7 * unit) / unit).Should().BeInRange(0.9 * expected, (1.1 * expected) + 2e-9);
        matrix.Violation(work, 1e-7, Vectors.Filled(Order, unit))
            .Should().BeInRange(0.9 * expected, (1.1 * expected) + 2e-9);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 4)]
    [InlineData(12, 2)]
    public void A_completion_keeps_the_entries_and_is_semidefinite(int rank, int width)
    {
        var factor = Matrix<double>.Build.Random(40, rank, 1);
        var full = factor * factor.Transpose();
        var partial = PartialMatrix.Of(Band(40, width, (i, j) => full[i, j]))!;

        var whole = Matrix<double>.Build.Dense(40, 40, partial.ToWhole().Data);

        partial.Violation(new MatrixWork(_workers), 1e-7).Should().BeLessThan(1e-13);
        partial[39, 0].Should().Be(double.NaN);
        whole.EnumerateIndexed().Where(e => Math.Abs(e.Item1 - e.Item2) <= width)
            .Should().OnlyContain(e => e.Item3 == full[Math.Max(e.Item1, e.Item2), Math.Min(e.Item1, e.Item2)]);
        whole.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real).Should().BeGreaterThan(-1e-9);
    }

    [Fact]
    public void One_indefinite_clique_is_a_violation() =>
        PartialMatrix.Of(Band(9, 1, (i, j) => i == j ? 1 : i == 5 ? 1.25 : 0.5))!
            .Violation(new MatrixWork(_workers), 0).Should().BeApproximately(0.25, 1e-12);

    // A graph is chordal exactly if vertices whose neighbours form a clique can be taken away until none is left.
    [Fact]
    public void Exactly_the_chordal_patterns_are_accepted()
    {
        const int Order = 5;
        for (var edges = 0; edges < 1 << (Order * (Order - 1) / 2); edges++)
        {
            bool Has(int i, int j) => i == j || (i < j ? Has(j, i) : ((edges >> ((i * (i - 1) / 2) + j)) & 1) == 1);
            var left = Enumerable.Range(0, Order).ToList();
            while (left.FindIndex(v => left.All(a => left.All(b => !Has(v, a) || !Has(v, b) || Has(a, b))))
                is var simplicial and >= 0)
                left.RemoveAt(simplicial);

            var partial = PartialMatrix.Of(Band(Order, Order, (i, j) => Has(i, j) ? 1 : 0).WithoutZeros());

            (partial is not null).Should().Be(left.Count == 0);
        }
    }

    [Fact]
    public void Parts_keep_their_entries_and_their_form_when_joined()
    {
        var factored = new FactoredMatrix(new DenseMatrix([1, 2, 3, 4], 0, 2, 2, 2));
        var partial = PartialMatrix.Of(Band(3, 1, (i, j) => i == j ? 2 : 1))!;
        var scalar = new MatrixPart([1], DenseMatrix.Square([9], 1));

        var stacked = MatrixParts.Join(60_000, [new([0, 2], factored), scalar]);
        var united = MatrixParts.Join(60_000, [new([0, 2, 4], partial), scalar]);

        (stacked is FactoredMatrix, stacked[2, 0], stacked[1, 1], stacked[3, 3]).Should().Be((true, 11, 9, 0));
        (united is PartialMatrix, united[4, 2], united[1, 1], united[1, 0]).Should().Be((true, 1, 9, 0));
        MatrixParts.Select(united, [2, 4]).ToWhole().Data.Should().Equal(2, 1, 1, 2);
    }

    private static SparseMatrix Band(int order, int width, Func<int, int, double> entry)
    {
        var builder = new SparseBuilder();
        for (var i = 0; i < order; i++)
        {
            for (var j = Math.Max(0, i - width); j <= i; j++)
                builder.Add(i, j, entry(i, j));
        }

        return builder.Build(order, order);
    }
}
