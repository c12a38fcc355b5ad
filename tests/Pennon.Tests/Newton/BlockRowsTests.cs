using MathNet.Numerics.LinearAlgebra;
using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;
using Pennon.Problems;

namespace Pennon.Tests.Newton;

public class BlockRowsTests
{
    public static TheoryData<TermKind, int> Shapes()
    {
        var data = new TheoryData<TermKind, int>();
        foreach (var kind in Enum.GetValues<TermKind>())
        {
            foreach (var order in new[] { 2, 7, 19, 53 })
                data.Add(kind, order);
        }

        return data;
    }

    internal static Matrix<double> Expand(ReadOnlySpan<MatrixEntry> entries, int order)
    {
        var matrix = Matrix<double>.Build.Dense(order, order);
        foreach (var (row, column, value) in entries)
            matrix[row, column] = matrix[column, row] = value;
        return matrix;
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Every_formula_gives_the_trace(TermKind kind, int order)
    {
        const int Terms = 11;
        using var workers = new Workers();
        var block = new RandomProblems(order).Block(order, Enumerable.Range(0, Terms), kind, kind, TermKind.FewEntries);
        var left = Matrix<double>.Build.RandomPositiveDefinite(order, 1);
        var right = Matrix<double>.Build.RandomPositiveDefinite(order, 2);
        var terms = Enumerable.Range(0, Terms).Select(t => Expand(block.Term(t), order)).ToArray();
        var products = terms.Select(term => left * term * right).ToArray();
        var rows = RowsOf(block, workers);

        foreach (var formula in Enum.GetValues<RowFormula>())
        {
            for (var first = 0; first < Terms; first += BlockRows.GroupSize)
            {
                var end = Math.Min(Terms, first + BlockRows.GroupSize);
                var result = rows.Compute(workers, formula, first, end, View(left), View(right));
                for (var i = first; i < end; i++)
                {
                    for (var j = 0; j <= i; j++)
                    {
                        var scale = products[i].FrobeniusNorm() * terms[j].FrobeniusNorm();
                        var expected = products[i].PointwiseMultiply(terms[j]).Enumerate().Sum();
                        result[i - first, j].Should().BeApproximately(expected, 1e-12 * scale, $"{formula} ({i}, {j})");
                    }
                }
            }
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void A_moment_matrix_is_assembled_by_tiles_on_every_vector_path(int lanes)
    {
        const int Order = 61;
        var builder = new MatrixBlockBuilder(Order);
        for (var i = 0; i < Order; i++)
        {
            for (var j = 0; j <= i; j++)
                builder.Add((10 * ((i / 5) + (j / 5))) + (i % 5) + (j % 5), i, j, 1 + i);
        }

        using var workers = new Workers(path: (VectorPath)Math.Min(lanes, (int)Processor.WidestPath()));
        var (block, left) = (builder.Build(), View(Matrix<double>.Build.RandomPositiveDefinite(Order, 1)));
        var (rows, right) = (RowsOf(block, workers), View(Matrix<double>.Build.RandomPositiveDefinite(Order, 2)));
        var (first, end) = (144, 144 + BlockRows.GroupSize);

        var result = rows.Compute(workers, RowFormula.Tiled, first, end, left, right);

        MomentMatrix.Is(block).Should().BeTrue();
        rows.Choose(first, end).Formula.Should().BeOneOf(RowFormula.Tiled, RowFormula.Dense);
        for (var j = 0; j < end; j++)
        {
            var expected = TermProducts.EntryByEntry(block.Term(end - 1), block.Term(j), left, right);
            result[end - 1 - first, j].Should().BeApproximately(expected, 1e-9 * Math.Abs(expected));
        }
    }

    [Theory]
    [InlineData(TermKind.Full, 40, 30, "Dense")]
    [InlineData(TermKind.Arrow, 20, 300, "Mixed")]
    [InlineData(TermKind.OneEntry, 2000, 12, "Sparse")]
    [InlineData(TermKind.DenseRankTwo, 80, 100, "LowRank")]
    public void Each_formula_is_chosen_where_it_is_cheapest(TermKind kind, int order, int terms, string expected)
    {
        using var workers = new Workers();
        var block = new RandomProblems(1).Block(order, Enumerable.Range(0, terms), kind);
        var rows = RowsOf(block, workers);
        rows.Choose(terms - 2, terms).Formula.ToString().Should().Be(expected);
    }

    [Theory]
    [InlineData(TermKind.SparseRankOne, 1)]
    [InlineData(TermKind.DenseRankTwo, 2)]
    [InlineData(TermKind.Arrow, 2)]
    [InlineData(TermKind.Full, 30)]
    public void The_rank_is_found(TermKind kind, int rank) =>
        new TermFactors(new RandomProblems(1).Block(30, [0], kind), findLowRank: true).Rank(0).Should().Be(rank);

    private static DenseMatrix View(Matrix<double> matrix) =>
        DenseMatrix.Square(matrix.ToColumnMajorArray(), matrix.RowCount);

    private static BlockRows RowsOf(MatrixBlock block, Workers workers) => new(
        block, new BlockShape(
            block.Order, SlackPattern.Of(block), 0, 0, new AnalysisCache(), workers), valuesChange: false);
}
