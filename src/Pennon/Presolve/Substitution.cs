using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>x = T u + d, where u are the variables that the pivots of an elimination have left.</summary>
internal sealed class Substitution
{
    // A sum below this share of its terms is rounding, and would only fill the blocks.
    private const double Cancelled = 1e-14;

    private readonly SparseMatrix _map;
    private readonly double[] _constants;

    public Substitution(int variables, List<SparseElimination.Equation> pivots)
    {
        var isSolved = new bool[variables];
        foreach (var pivot in pivots)
            isSolved[pivot.PivotColumn] = true;
        (Kept, _constants) = (Selection.Kept(isSolved), new double[variables]);
        var rows = new (int[] Columns, double[] Values)[variables];
        for (var k = 0; k < Kept.Length; k++)
            rows[Kept[k]] = ([k], [1]);

        var (sums, sizes) = (new double[Kept.Length], new double[Kept.Length]);
        for (var k = pivots.Count - 1; k >= 0; k--)
            rows[pivots[k].PivotColumn] = Solve(pivots[k], rows, sums, sizes);
        var builder = new SparseBuilder();
        for (var j = 0; j < variables; j++)
        {
            for (var p = 0; p < rows[j].Columns.Length; p++)
                builder.Add(j, rows[j].Columns[p], rows[j].Values[p]);
        }

        _map = builder.Build(variables, Kept.Length);
    }

    public int[] Kept { get; }

    public double[] Expand(double[] kept, bool withConstants)
    {
        var x = new double[_constants.Length];
        _map.Multiply(kept, x);
        Vectors.AddScaled(withConstants ? 1 : 0, _constants, x);
        return x;
    }

    /// <summary>A linear conic problem in u. The solved variables must be free.</summary>
    public ProblemData Apply(ProblemData problem)
    {
        var cost = new double[Kept.Length];
        _map.AddTransposeProduct(1, problem.Cost, cost);
        return new ProblemData(cost)
        {
            Constant = problem.Constant + Vectors.Dot(problem.Cost, _constants),
            Lower = Selection.Gather(problem.Lower, Kept),
            Upper = Selection.Gather(problem.Upper, Kept),
            Rows = Apply(problem.Rows),
            RowLower = Selection.Shifted(problem.RowLower, -1, problem.Rows, _constants),
            RowUpper = Selection.Shifted(problem.RowUpper, -1, problem.Rows, _constants),
            ConeRows = Apply(problem.ConeRows),
            ConeOffset = Selection.Shifted(problem.ConeOffset, 1, problem.ConeRows, _constants),
            Cones = problem.Cones,
            Blocks = Array.ConvertAll(problem.Blocks, Apply),
        };
    }

    // The later pivots are known. The two work vectors are zero before and after.
    private (int[], double[]) Solve(
        SparseElimination.Equation equation, (int[] Columns, double[] Values)[] rows, double[] sums, double[] sizes)
    {
        var (used, constant) = (new List<int>(), equation.Side / equation.PivotValue);
        for (var p = 0; p < equation.Columns.Length; p++)
        {
            if (p == equation.Pivot)
                continue;
            var (j, share) = (equation.Columns[p], -equation.Values[p] / equation.PivotValue);
            constant += share * _constants[j];
            for (var q = 0; q < rows[j].Columns.Length; q++)
            {
                var (k, term) = (rows[j].Columns[q], share * rows[j].Values[q]);
                if (sizes[k] == 0 && term != 0)
                    used.Add(k);
                (sums[k], sizes[k]) = (sums[k] + term, sizes[k] + Math.Abs(term));
            }
        }

        _constants[equation.PivotColumn] = constant;
        var columns = used.FindAll(k => Math.Abs(sums[k]) > Cancelled * sizes[k]).ToArray();
        var values = Selection.Gather(sums, columns);
        foreach (var k in used)
            sums[k] = sizes[k] = 0;
        return (columns, values);
    }

    private SparseMatrix Apply(SparseMatrix matrix)
    {
        var builder = new SparseBuilder(matrix.Count);
        for (var i = 0; i < matrix.RowCount; i++)
        {
            for (var p = matrix.RowStart[i]; p < matrix.RowStart[i + 1]; p++)
                builder.AddRow(i, _map, matrix.Columns[p], matrix.Values[p]);
        }

        return builder.Build(matrix.RowCount, Kept.Length).WithoutZeros();
    }

    private MatrixBlock Apply(MatrixBlock block)
    {
        var builder = new MatrixBlockBuilder(block.Order);
        foreach (var (row, column, value) in block.Constant)
            builder.Add(MatrixBlockBuilder.ConstantTerm, row, column, value);
        for (var t = 0; t < block.TermCount; t++)
        {
            var j = block.Variables[t];
            foreach (var (row, column, value) in block.Term(t))
            {
                if (_constants[j] != 0)
                    builder.Add(MatrixBlockBuilder.ConstantTerm, row, column, value * _constants[j]);
                for (var p = _map.RowStart[j]; p < _map.RowStart[j + 1]; p++)
                    builder.Add(_map.Columns[p], row, column, value * _map.Values[p]);
            }
        }

        return builder.Build() with { LogDetWeight = block.LogDetWeight };
    }
}
