using Pennon.LinearAlgebra;
using Pennon.Modeling;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>The quadratic part of a row, as the formats that have one state it.</summary>
internal static class QuadraticRow
{
    /// <summary>Both triangles of the M for which the part is x'Mx. It is empty for a linear row.</summary>
    public static SortedDictionary<(int Row, int Column), double> MatrixOf(ProblemData problem, int row)
    {
        var (matrix, rows) = (new SortedDictionary<(int, int), double>(), problem.Rows);
        for (var p = rows.RowStart[row]; p < rows.RowStart[row + 1] && problem.Smooth is QuadraticForms forms; p++)
        {
            if (rows.Columns[p] - problem.VariableCount is not (>= 0 and var form))
                continue;
            foreach (var (i, j, value) in forms.HessianOf(form))
                matrix[(i, j)] = matrix[(j, i)] = matrix.GetValueOrDefault((i, j)) + (rows.Values[p] * value / 2);
        }

        return matrix;
    }

    /// <summary>The problem with its quadratic rows restated as cones, or with the reason why they cannot be.</summary>
    public static ProblemData WithConicForm(ProblemData problem) =>
        problem.Smooth is QuadraticForms forms ? WithConicForm(problem, forms) : problem;

    private static ProblemData WithConicForm(ProblemData problem, QuadraticForms forms)
    {
        if (Convexity.FindBreach(problem) is { Function: var function, Sign: var sign })
        {
            var objection = Objections.ToQuadratic(forms.NameOf(function), forms.CurvatureOf(function), sign);
            return problem with { Objection = objection };
        }

        return ProblemCompiler.WithConicRows(
            problem, [.. Enumerable.Range(0, forms.Count).Select(j => FormOf(forms, j))]);
    }

    private static QuadraticForm FormOf(QuadraticForms forms, int function)
    {
        var (variables, lower) = (forms.JacobianPattern.ColumnsOf(function).ToArray(), new SparseBuilder());
        foreach (var (row, column, value) in forms.HessianOf(function))
            lower.Add(Array.BinarySearch(variables, row), Array.BinarySearch(variables, column), value);
        var hessian = lower.Build(variables.Length, variables.Length).Symmetric();
        return new(variables, 0, new double[variables.Length], hessian);
    }
}
