using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Tests.Formats;

public sealed class SdpaTests : IDisposable
{
    internal const string Sample = """
        2
        3
        2 -2 1
        10 20.5
        0 1 1 1 1
        0 2 2 2 -3
        1 1 1 2 0.25
        1 2 1 1 1
        2 1 2 2 4
        2 2 2 2 -1
        2 3 1 1 7

        """;

    internal const string DenseSample = """
        2 = mDIM
        3 = nBLOCK
        (2, -2, 1) = bLOCKsTRUCT
        {10, 20.5}
        { { {1, 0}, {0, 0} }  {0, -3}  { {0} } }
        { { {0, 0.25},
            {0.25, 0} }  {1, 0}  { {0} } }
        { { {0, 0}, {0, 4} }  {0, -1}  { {7} } }
        """;

    private static readonly string[] Meaning =
    [
        "min (10x0 + 20.5x1) over 2",
        "0 <= 1x0 <= inf",
        "-3 <= -1x1 <= inf",
        "psd 2 [0,0:-1] + x0[1,0:0.25] + x1[1,1:4]",
        "psd 1 [] + x1[0,0:7]",
    ];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.dat-s", Sample)]
    [InlineData("a.dat", DenseSample)]
    public void Negative_blocks_become_rows_and_positive_ones_blocks(string name, string text)
    {
        var problem = _folder.Read(name, text);

        Listing.Of(problem).Should().Equal(Meaning);
        problem.Data.SdpaBlockSizes.Should().Equal(2, -2, 1);
    }

    [Fact]
    public void Comments_punctuation_and_entries_in_any_order_or_triangle_change_nothing()
    {
        var problem = _folder.Read("a.dat-s", """
            "A title
            * a remark
            2=mDIM, of 3
            3 blocks
            {2, -2,
             1} = bLOCKsTRUCT
            {+1.0D+01,
             20.5} the costs
            2 3 1 1 7 * the last block
            2,2,2,2,-1
            2 1 2 2 4
            1 1 2 1 0.25
            1 1 1 2 0.25
            1 1 1 1 0
            1 2 1 1 1
            * the constant
            0.0 2.0 2.0 2.0 -3.0
            0 1 1 1 1
            """);

        Listing.Of(problem).Should().Equal(Meaning);
    }

    [Theory]
    [InlineData("1 1 2 1 0.5", "duplicate of one on line 7")]
    [InlineData("1 1 1 2 0.25", "duplicate of one on line 7")]
    [InlineData("1 1 2 1 0.25 1 1 2 1 0.25", "duplicate")]
    [InlineData("l 1 1 1 1", "expected a number")]
    [InlineData("more entries\n1 1 1 1 1", "a comment that starts with *")]
    [InlineData("*RANK1", "rank")]
    [InlineData("1 1 1 1 0,5", "not a comma")]
    [InlineData("1 1 1 1 NaN", "finite")]
    [InlineData("1 1 1 1 1e999", "finite")]
    [InlineData("1 1 1 1", "the line ends")]
    [InlineData("3 1 1 1 1", "matrix number from 0 to 2")]
    [InlineData("1 4 1 1 1", "block number from 1 to 3")]
    [InlineData("1 1 0 1 1", "row index from 1 to 2")]
    [InlineData("1 1 1 1.5 1", "column index")]
    [InlineData("1 2 1 2 1", "diagonal")]
    [InlineData("*INTEGER", "integer variables")]
    public void A_bad_entry_is_refused_with_its_line_and_cause(string entry, string cause)
    {
        var error = _folder.Refusal("a.dat-s", Sample + entry);

        error.Line.Should().Be(12);
        error.Message.Should().StartWith(_folder.PathOf("a.dat-s") + ", line 12: ").And.Contain(cause);
    }

    [Theory]
    [InlineData(" the last entry")]
    [InlineData("\nEND\n")]
    [InlineData("\n2024-05-01, written by version 2.1\n\n12 entries\n")]
    [InlineData("\n1998 A. Author\n")]
    public void Text_may_close_the_file(string text)
    {
        Listing.Of(_folder.Read("a.dat-s", Sample.TrimEnd() + text)).Should().Equal(Meaning);
        Listing.Of(_folder.Read("a.dat", DenseSample + text)).Should().Equal(Meaning);
    }

    [Fact]
    public void Entries_may_share_a_line()
    {
        var lines = Sample.Split('\n');

        Listing.Of(_folder.Read("a.dat-s", string.Join('\n', [.. lines[..4], string.Join(' ', lines[4..])])))
            .Should().Equal(Meaning);
    }

    [Theory]
    [InlineData("a.dat-s", "1\n1\n1\n1\n1;1;1;1;1\n", 5, "matrix number")]
    [InlineData("a.dat-s", "", 0, "empty")]
    [InlineData("a.dat-s", "2\n1\n2\n1,5 2,5\n", 4, "not a comma")]
    [InlineData("a.dat-s", "1\n1\n2 2\n1\n", 3, "number of blocks")]
    [InlineData("a.dat-s", "1\n1\n0\n1\n", 3, "size 0")]
    [InlineData("a.dat-s", "2000000000\n1\n2\n1 2\n", 4, "ends before")]
    [InlineData("a.dat-s", "1\n2000000000\n2 2\n", 3, "ends before")]
    [InlineData("a.dat-s", "1\n1\n2000000000\n1\n", 3, "to 100000000")]
    [InlineData("a.dat-s", "1\n1\n50000\n1\n1 1 1 1 1\n", 3, "50000 rows of large blocks but only 1")]
    [InlineData("a.dat-s", "1\n2\n-2000000000 -2000000000\n1\n", 3, "declares 4000000000")]
    [InlineData("a.dat", "1\n1\n2\n1\n1 2\n3 4\n", 6, "not symmetric")]
    [InlineData("a.dat", "1\n1\n40000\n1\n1 2\n", 5, "ends before")]
    [InlineData("a.dat", "1\n1\n1\n1\n1\n2,5\n", 6, "goes on")]
    public void A_bad_header_or_dense_matrix_is_refused(string name, string text, int line, string cause)
    {
        var error = _folder.Refusal(name, text);

        error.Line.Should().Be(line);
        error.Cause.Should().Contain(cause);
    }

    [Fact]
    public void The_writer_keeps_the_layout_of_an_SDPA_file()
    {
        ProblemFile.Write(_folder.Read("a.dat", DenseSample), _folder.PathOf("b.dat-s"));

        File.ReadAllText(_folder.PathOf("b.dat-s")).Should().Be(Sample);
    }

    [Fact]
    public void The_writer_states_each_finite_bound_as_a_diagonal_row()
    {
        var data = new ProblemData([1, 2])
        {
            Upper = [5, double.PositiveInfinity],
            Rows = new SparseMatrix(2, [0, 2], [0, 1], [3, 4]),
            RowLower = [6],
            RowUpper = [6],
        };

        ProblemFile.Write(new Problem(data), _folder.PathOf("a.dat-s"));

        Listing.Of(ProblemFile.Read(_folder.PathOf("a.dat-s"))).Should().Equal(
            "min (1x0 + 2x1) over 2", "6 <= 3x0 + 4x1 <= inf", "-6 <= -3x0 + -4x1 <= inf", "-5 <= -1x0 <= inf");
    }
}
