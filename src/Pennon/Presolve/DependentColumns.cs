using Pennon.LinearAlgebra;
using Pennon.Problems;
using static Pennon.Presolve.EliminatedEqualities;

namespace Pennon.Presolve;

/// <summary>
/// Sets to zero the free variables whose coefficients and cost are a combination of other free variables'.
/// </summary>
internal static class DependentColumns
{
    public static FixedVariables? Find(ProblemData problem)
    {
        var others = problem.VariablesInQuadratic();
        for (var j = 0; j < others.Length; j++)
            others[j] |= double.IsFinite(problem.Lower[j]) || double.IsFinite(problem.Upper[j]);
        var free = Selection.Kept(others);
        long size = problem.Rows.Count + problem.ConeRows.Count;
        foreach (var block in problem.Blocks)
            size += block.Entries.Length + ((long)block.Order * block.Order);
        if (free.Length is < 2 or > MostVectors || size > MostEntries)
            return null;

        var elimination = new SparseElimination(
            Selection.Rows(Selection.Columns(problem), free),
            Selection.Gather(problem.Cost, free),
            MostVectors * MostEntries);
        elimination.Run();
        var removed = new bool[others.Length];
        for (var k = 0; k < free.Length; k++)
            removed[free[k]] = elimination.IsDependent(k);
        return Array.IndexOf(removed, true) < 0
            ? null
            : new FixedVariables(problem, removed, new double[removed.Length]);
    }
}
