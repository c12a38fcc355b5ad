using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// CSDP's solution layout: x on the first line, then "1 block i j value" for the upper triangle of the slack
/// S = sum x_i F_i - F_0, then "2 block i j value" for that of the multiplier Y.
/// </summary>
internal static class CsdpSolution
{
    private const int Slack = 1, Multiplier = 2;

    public static void Write(ProblemData problem, Solution solution, TextOutput output)
    {
        var point = solution.Point.Data;

        // Some readers, flagmatic among them, take any line that starts with the word 2 for an entry of Y.
        if (point.X is [2, ..])
            output.Write("2.0 ");
        output.WriteLine(point.X.AsSpan(point.X is [2, ..] ? 1 : 0));

        // The certificate of an unbounded problem is a direction, whose slack has no constant.
        var constantWeight = solution.Status == SolveStatus.Unbounded ? 0 : 1;
        var rowSlacks = new double[problem.Rows.RowCount];
        for (var i = 0; i < rowSlacks.Length; i++)
            rowSlacks[i] = problem.Rows.RowDot(i, point.X) - (constantWeight * problem.RowLower[i]);
        WriteMatrix(problem, output, Slack, rowSlacks, k => problem.Blocks[k].ValueAt(point.X, constantWeight));
        if (point.HasMultipliers)
            WriteMatrix(problem, output, Multiplier, point.Rows, k => point.Blocks[k].Completed());
    }

    /// <summary>Reads x and Y. The slack follows from x, so its entries are only checked.</summary>
    public static PointData Read(ProblemData problem, string path)
    {
        using var input = new TextInput(path, SdpaReader.Punctuation);
        var point = PointData.Zero(problem);
        ReadVariables(input, point.X);

        var sizes = problem.SdpaBlockSizes!;
        var places = new int[sizes.Length];
        for (int k = 0, block = 0, row = 0; k < sizes.Length; k++)
            (places[k], block, row) = sizes[k] > 0 ? (block, block + 1, row) : (row, block, row - sizes[k]);
        var hasMultipliers = false;
        while (input.NextLine())
        {
            var matrix = input.ReadInteger("a matrix number", Slack, Multiplier);
            var (i, j, value) = SdpaReader.ReadEntry(input, sizes, out var k);
            if (matrix == Slack)
                continue;
            hasMultipliers = true;
            if (sizes[k] > 0 && Whole(ref point.Blocks[places[k]], path) is var whole)
                whole[i, j] = whole[j, i] = value;
            else if (i == j)
                point.Rows[places[k] + i] = value;
        }

        return hasMultipliers ? point : new PointData(point.X, [], [], [], []);
    }

    private static void ReadVariables(TextInput input, double[] x)
    {
        if (x.Length > 0 && !input.NextLine())
            throw input.EndedBefore("the variables");
        var count = 0;
        for (; count < x.Length && !input.AtLineEnd; count++)
            x[count] = input.ReadNumber("a variable's value");
        if (count < x.Length || !input.AtLineEnd)
            throw input.Error($"the problem has {x.Length} variables, so this line needs as many values.");
    }

    private static void WriteMatrix(
        ProblemData problem, TextOutput output, int matrix, double[] rows, Func<int, PointMatrix> blockAt)
    {
        var sizes = problem.SdpaBlockSizes!;
        for (int k = 0, nextBlock = 0, row = 0; k < sizes.Length; k++)
        {
            for (var i = 1; i <= -sizes[k]; i++, row++)
            {
                if (rows[row] != 0)
                    output.WriteEntry([matrix, k + 1, i, i], rows[row]);
            }

            if (sizes[k] > 0)
                WriteBlock(output, matrix, k + 1, blockAt(nextBlock++));
        }
    }

    private static void WriteBlock(TextOutput output, int matrix, int number, PointMatrix block)
    {
        var upper = (block as SparseSymmetricMatrix)?.Lower.Transpose();
        for (var j = 0; j < block.Order; j++)
        {
            for (int p = upper?.RowStart[j] ?? j, end = upper?.RowStart[j + 1] ?? block.Order; p < end; p++)
            {
                if ((upper?.Values[p] ?? block[p, j]) is var value and not 0)
                    output.WriteEntry([matrix, number, j + 1, (upper?.Columns[p] ?? p) + 1], value);
            }
        }
    }

    private static DenseMatrix Whole(ref PointMatrix block, string path)
    {
        if (block is WholeMatrix)
            return block.ToWhole();
        Limits.RequireMemory(path, sizeof(double) * Math.Pow(block.Order, 2));
        return (block = new DenseMatrix(block.Order, block.Order)).ToWhole();
    }
}
