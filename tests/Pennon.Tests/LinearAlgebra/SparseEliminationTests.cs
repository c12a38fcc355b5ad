using MathNet.Numerics.LinearAlgebra;
using Pennon.LinearAlgebra;
using Pennon.Tests.Newton;

namespace Pennon.Tests.LinearAlgebra;

public sealed class SparseEliminationTests
{
    [Theory]
    [InlineData(1, 60, 40)]
    [InlineData(2, 90, 120)]
    [InlineData(3, 250, 200)]
    public void The_rank_is_that_of_the_singular_values(int seed, int count, int columns)
    {
        var random = new RandomProblems(seed);
        var (rows, builder) = (random.Rows(count, columns, 3), new SparseBuilder());
        for (var i = 0; i < count + 20; i++)
        {
            builder.AddRow(i, rows, i % count);
            if (i >= count)
                builder.AddRow(i, rows, (7 * i) % count, random.Next());
        }

        var (matrix, sides) = (builder.Build(count + 20, columns), new double[count + 20]);
        matrix.Multiply(random.Vector(columns), sides);
        var elimination = new SparseElimination(matrix, sides, long.MaxValue);

        elimination.Run();

        var dense = CreateMatrix.Dense(
            matrix.RowCount, columns, (i, j) => matrix.PositionOf(i, j) is >= 0 and var p ? matrix.Values[p] : 0);
        elimination.Pivots.Should().HaveCount(dense.Rank());
        Enumerable.Range(0, matrix.RowCount).Count(elimination.IsDependent).Should()
            .BeInRange(matrix.RowCount - dense.Rank() - 3, matrix.RowCount - dense.Rank());
    }

    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(1e-10, 0, false)]
    [InlineData(0, 1e-10, false)]
    public void A_row_or_a_side_that_nearly_follows_is_kept(double inRow, double inSide, bool isDependent)
    {
        var rows = new SparseMatrix(3, [0, 2, 4, 7], [0, 1, 1, 2, 0, 1, 2], [1, 1, 1, 1, 1, 2 + inRow, 1]);
        var elimination = new SparseElimination(rows, [1, 2, 3 + inSide], long.MaxValue);

        elimination.Run();

        Enumerable.Range(0, 3).Count(elimination.IsDependent).Should().Be(isDependent ? 1 : 0);
    }
}
