using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>Keeping some of a problem's rows or variables, and moving vectors between the two numberings.</summary>
internal static class Selection
{
    /// <summary>The positions that are not removed.</summary>
    public static int[] Kept(bool[] removed)
    {
        var kept = new List<int>(removed.Length);
        for (var i = 0; i < removed.Length; i++)
        {
            if (!removed[i])
                kept.Add(i);
        }

        return kept.ToArray();
    }

    public static double[] Gather(double[] values, int[] kept)
    {
        var result = new double[kept.Length];
        for (var k = 0; k < kept.Length; k++)
            result[k] = values[kept[k]];
        return result;
    }

    /// <summary>Writes values to their places in <paramref name="full"/>, and returns it.</summary>
    public static double[] Scatter(double[] values, int[] kept, double[] full)
    {
        for (var k = 0; k < kept.Length; k++)
            full[kept[k]] = values[k];
        return full;
    }

    /// <summary>constants + sign * rows x.</summary>
    public static double[] Shifted(double[] constants, double sign, SparseMatrix rows, double[] x)
    {
        var shifted = new double[constants.Length];
        rows.Multiply(x, shifted);
        Vectors.Combine(1, constants, sign, shifted, shifted);
        return shifted;
    }

    public static SparseMatrix Rows(SparseMatrix matrix, int[] kept)
    {
        var start = new int[kept.Length + 1];
        for (var k = 0; k < kept.Length; k++)
            start[k + 1] = start[k] + matrix.ColumnsOf(kept[k]).Length;
        var (columns, values) = (new int[start[^1]], new double[start[^1]]);
        for (var k = 0; k < kept.Length; k++)
        {
            matrix.ColumnsOf(kept[k]).CopyTo(columns.AsSpan(start[k]));
            matrix.ValuesOf(kept[k]).CopyTo(values.AsSpan(start[k]));
        }

        return new SparseMatrix(matrix.ColumnCount, start, columns, values);
    }

    public static ProblemData WithRows(ProblemData problem, int[] kept) => problem with
    {
        Rows = Rows(problem.Rows, kept),
        RowLower = Gather(problem.RowLower, kept),
        RowUpper = Gather(problem.RowUpper, kept),
        RowNames = null,
    };

    /// <summary>
    /// Row j holds variable j's coefficients in every row, cone and block, numbered one after another.
    /// </summary>
    public static SparseMatrix Columns(ProblemData problem)
    {
        var (builder, next) = (new SparseBuilder(problem.Rows.Count + problem.ConeRows.Count), 0);
        foreach (var matrix in new[] { problem.Rows, problem.ConeRows })
        {
            for (var i = 0; i < matrix.RowCount; i++, next++)
            {
                for (var p = matrix.RowStart[i]; p < matrix.RowStart[i + 1]; p++)
                    builder.Add(matrix.Columns[p], next, matrix.Values[p]);
            }
        }

        foreach (var block in problem.Blocks)
        {
            // A dense block numbers all its entries, which is quicker than finding its pattern.
            var pattern = (long)block.Order * block.Order > 4L * block.Entries.Length ? block.Pattern() : null;
            for (var t = 0; t < block.TermCount; t++)
            {
                foreach (var (row, column, value) in block.Term(t))
                {
                    var place = pattern?.PositionOf(row, column) ?? (row + (column * block.Order));
                    builder.Add(block.Variables[t], next + place, value);
                }
            }

            next += pattern?.Count ?? (block.Order * block.Order);
        }

        return builder.Build(problem.ColumnCount, next);
    }

    /// <summary>In how many rows and blocks each variable appears; the quadratic term counts as one.</summary>
    public static int[] Uses(ProblemData problem)
    {
        var (quadratic, uses) = (problem.VariablesInQuadratic(), new int[problem.VariableCount]);
        for (var j = 0; j < uses.Length; j++)
            uses[j] = quadratic[j] ? 1 : 0;
        foreach (var j in problem.Rows.Columns)
            uses[j]++;
        foreach (var j in problem.ConeRows.Columns)
            uses[j]++;
        foreach (var block in problem.Blocks)
        {
            foreach (var j in block.Variables)
                uses[j]++;
        }

        return uses;
    }
}
