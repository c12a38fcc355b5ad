namespace Pennon.Problems;

/// <summary>One place where a problem uses a nonlinear function with a weight that is not zero.</summary>
/// <param name="Function">The function.</param>
/// <param name="Sign">1 if the problem pushes it down there, -1 if up, and 0 if both ways.</param>
/// <param name="Kind">The kind of constraint; null for the objective.</param>
/// <param name="Index">The position among those of that kind.</param>
internal readonly record struct FunctionUse(int Function, int Sign, CulpritKind? Kind, int Index)
{
    public static void ForEach(ProblemData problem, Action<FunctionUse> visit)
    {
        if (problem.Smooth is null)
            return;
        var n = problem.VariableCount;
        void Use(int column, double weight, int pressure, CulpritKind? kind, int index)
        {
            if (column >= n && weight != 0)
                visit(new(column - n, weight > 0 ? pressure : -pressure, kind, index));
        }

        for (var column = n; column < problem.ColumnCount; column++)
            Use(column, problem.Cost[column], 1, null, 0);

        var rows = problem.Rows;
        for (var i = 0; i < rows.RowCount; i++)
        {
            var (down, up) =
                (double.IsFinite(problem.RowUpper[i]) ? 1 : 0, double.IsFinite(problem.RowLower[i]) ? 1 : 0);
            for (var p = rows.RowStart[i]; p < rows.RowStart[i + 1] && down + up > 0; p++)
                Use(rows.Columns[p], rows.Values[p], down - up, CulpritKind.Row, i);
        }

        rows = problem.ConeRows;
        for (int k = 0, i = 0; k < problem.Cones.Length; k++)
        {
            for (var place = 0; place < problem.Cones[k].Size; place++, i++)
            {
                for (var p = rows.RowStart[i]; p < rows.RowStart[i + 1]; p++)
                    Use(rows.Columns[p], rows.Values[p], -problem.Cones[k].Kind.Slope(place), CulpritKind.Cone, k);
            }
        }

        // A matrix inequality pushes its diagonal up.
        for (var k = 0; k < problem.Blocks.Length; k++)
        {
            var block = problem.Blocks[k];
            for (var t = 0; t < block.TermCount; t++)
            {
                foreach (var entry in block.Variables[t] < n ? [] : block.Term(t))
                    Use(block.Variables[t], entry.Value, entry.Row == entry.Column ? -1 : 0, CulpritKind.Matrix, k);
            }
        }
    }
}
