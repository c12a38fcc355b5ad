using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// Finds the cones and blocks that merely hold variables: every entry is scale * (x_j - origin) for a variable of its
/// own. A variable in none of them is held by one of its bounds, if it has any.
/// </summary>
internal sealed class ConicVariables
{
    public ConicVariables(ProblemData problem)
    {
        var n = problem.VariableCount;
        (IsHeld, Scale, Origin) = (new bool[n], new double[n], new double[n]);
        (Blocks, Cones) = (new bool[problem.Blocks.Length], new bool[problem.Cones.Length]);
        var largestFirst = LinearAlgebra.CountingSort.Identity(Blocks.Length);
        Array.Sort(
            Array.ConvertAll(problem.Blocks, block => block.IsPartial ? int.MinValue : -block.Order), largestFirst);
        foreach (var k in largestFirst)
            Blocks[k] = TryHold(problem.Blocks[k]);
        for (int k = 0, start = 0; k < Cones.Length; start += problem.Cones[k++].Size)
            Cones[k] = TryHold(problem, start, start + problem.Cones[k].Size);
        for (var j = 0; j < n; j++)
        {
            if (!IsHeld[j] && (double.IsFinite(problem.Lower[j]) || double.IsFinite(problem.Upper[j])))
                (Scale[j], Origin[j]) = double.IsFinite(problem.Lower[j])
                    ? (1, problem.Lower[j])
                    : (-1, problem.Upper[j]);
        }
    }

    /// <summary>Whether a cone or a block holds the variable.</summary>
    public bool[] IsHeld { get; }

    /// <summary>Zero for a free variable; 1 or -1 for one that its lower or upper bound holds.</summary>
    public double[] Scale { get; }

    public double[] Origin { get; }

    public bool[] Blocks { get; }

    public bool[] Cones { get; }

    private bool TryHold(MatrixBlock block)
    {
        if (block.IsPartial)
        {
            foreach (var j in block.Variables)
                (IsHeld[j], Scale[j]) = (true, 1);
            return true;
        }

        var size = (long)block.Order * (block.Order + 1) / 2;
        if (block.TermCount != size || block.Entries.Length != size)
            return false;
        var holder = new int[block.Order * block.Order];
        for (var t = 0; t < block.TermCount; t++)
        {
            if (block.Term(t) is not [var entry] || entry.Value == 0 || IsHeld[block.Variables[t]]
                || holder[entry.Row + (entry.Column * block.Order)] != 0)
                return false;
            holder[entry.Row + (entry.Column * block.Order)] = block.Variables[t] + 1;
        }

        for (var t = 0; t < block.TermCount; t++)
            (IsHeld[block.Variables[t]], Scale[block.Variables[t]]) = (true, block.Entries[t].Value);
        foreach (var (row, column, value) in block.Constant)
        {
            var j = holder[row + (column * block.Order)] - 1;
            Origin[j] = -value / Scale[j];
        }

        return true;
    }

    private bool TryHold(ProblemData problem, int first, int end)
    {
        var rows = problem.ConeRows;
        for (var i = first; i < end; i++)
        {
            if (rows.ColumnsOf(i) is [var j] && !IsHeld[j] && rows.ValuesOf(i)[0] is var value and not 0)
            {
                (IsHeld[j], Scale[j], Origin[j]) = (true, value, -problem.ConeOffset[i] / value);
                continue;
            }

            for (var undone = first; undone < i; undone++)
            {
                var variable = rows.ColumnsOf(undone)[0];
                (IsHeld[variable], Scale[variable], Origin[variable]) = (false, 0, 0);
            }

            return false;
        }

        return true;
    }
}
