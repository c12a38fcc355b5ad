using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>Writes the matrices of a JSON solution, whole or as they are held, a row at a time.</summary>
internal static class JsonMatrixWriter
{
    private const string NextRow = ",\n     ";

    public static void WriteAll(IReadOnlyList<PointMatrix> matrices, bool isCompact, TextOutput output) =>
        WriteList(matrices.Count, output, k =>
        {
            if (isCompact && matrices[k] is not WholeMatrix)
                WriteHeld(matrices[k], output.Write('{')).Write('}');
            else
                WriteWhole(matrices[k].Completed(), output);
        });

    /// <summary>The matrix variables that are partial blocks, with the multipliers of their entries' bounds.</summary>
    public static void WriteVariables(ProblemData problem, PointData point, TextOutput output) =>
        WriteList(problem.Listing!.Matrices.Length, output, m =>
        {
            var k = problem.Listing.Matrices[m].Block;
            var (block, bounds) = (problem.Blocks[k], new SparseBuilder());
            WriteHeld(point.Completions[k]!, output.Write('{'));
            for (var t = 0; t < block.TermCount && point.HasMultipliers; t++)
            {
                if (point.Bounds[block.Variables[t]] is var multiplier and not 0)
                    bounds.Add(block.Entries[t].Row, block.Entries[t].Column, multiplier);
            }

            if (bounds.Count > 0)
                WriteEntries(bounds.Build(block.Order, block.Order), Field(CompactMatrices.Bounds, output.Write(", ")));
            output.Write('}');
        });

    private static void WriteList(int count, TextOutput output, Action<int> write)
    {
        output.Write('[');
        for (var k = 0; k < count; k++)
        {
            output.Write(k > 0 ? ",\n    " : "\n    ");
            write(k);
        }

        output.Write(count > 0 ? "\n  ]" : "]");
    }

    private static TextOutput Field(string name, TextOutput output) => output.Write('"').Write(name).Write("\": ");

    private static void WriteWhole(PointMatrix matrix, TextOutput output)
    {
        var column = new double[matrix.Order];
        output.Write('[');
        for (var j = 0; j < column.Length; j++)
        {
            for (var i = 0; i < column.Length; i++)
                column[i] = matrix[i, j];
            JsonSolutionWriter.WriteArray(column, j > 0 ? output.Write(NextRow) : output);
        }

        output.Write(']');
    }

    private static TextOutput WriteHeld(PointMatrix matrix, TextOutput output)
    {
        if (matrix is not FactoredMatrix factored)
        {
            var others = matrix is PartialMatrix ? CompactMatrices.Completion : CompactMatrices.Zero;
            Field(CompactMatrices.Others, output).Write('"').Write(others).Write("\", ");
            return WriteEntries(LowerOf(matrix), Field(CompactMatrices.Entries, output));
        }

        Field(CompactMatrices.Factor, output).Write('[');
        for (var i = 0; i < factored.Order; i++)
            JsonSolutionWriter.WriteArray(factored.Row(i), i > 0 ? output.Write(NextRow) : output);
        return output.Write(']');
    }

    private static SparseMatrix LowerOf(PointMatrix matrix)
    {
        if (matrix is EntryMatrix held)
            return held.Lower;
        var lower = new SparseBuilder();
        for (var i = 0; i < matrix.Order; i++)
        {
            for (var j = 0; j <= i; j++)
                lower.Add(i, j, matrix[i, j]);
        }

        return lower.Build(matrix.Order, matrix.Order);
    }

    private static TextOutput WriteEntries(SparseMatrix lower, TextOutput output)
    {
        output.Write('[');
        for (var i = 0; i < lower.RowCount; i++)
        {
            for (var p = lower.RowStart[i]; p < lower.RowStart[i + 1]; p++)
            {
                output.Write(p > 0 ? NextRow : "").Write('[').Write(i).Write(", ").Write(lower.Columns[p]).Write(", ");
                JsonSolutionWriter.WriteNumber(lower.Values[p], output);
                output.Write(']');
            }
        }

        return output.Write(']');
    }
}
