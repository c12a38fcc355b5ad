using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// What a CBF file states: x in its cones, A x + b in the rows' cones, and matrix variables and constraints PSD. In the
/// problem, the variables' cones and matrices come before those of the constraints, and SVECPSD comes last.
/// </summary>
internal sealed class CbfModel(string path)
{
    public bool Maximize { get; set; }

    public double Constant { get; set; }

    public CbfCones Variables { get; set; } = new();

    public CbfCones Rows { get; set; } = new();

    public int VariablesLine { get; set; }

    public int RowsLine { get; set; }

    public int[] MatrixOrders { get; set; } = [];

    public int[] BlockOrders { get; set; } = [];

    public EntryTable Cost { get; } = new(1, path);

    public EntryTable Coefficients { get; } = new(2, path);

    public EntryTable Offsets { get; } = new(1, path);

    public EntryTable BlockEntries { get; } = new(4, path);

    public ProblemData Build(MatrixVariables matrices)
    {
        var count = (long)Cost.Count + Coefficients.Count + Offsets.Count + BlockEntries.Count;
        matrices.RequireData(VariablesLine, count);
        Limits.RequireData(path, RowsLine, Rows.Size, "constraints", count);
        StoreVariables(matrices);

        var sign = Maximize ? -1.0 : 1.0;
        var problem = new ProblemData(Cost.ToVector(matrices.VariableCount, sign))
        {
            Maximize = Maximize,
            Constant = sign * Constant,
            Listing = matrices.Listing,
        };
        foreach (var run in Variables.Runs)
        {
            Vectors.Fill(problem.Lower.AsSpan(run.First, run.Size), run.Lower);
            Vectors.Fill(problem.Upper.AsSpan(run.First, run.Size), run.Upper);
        }

        var (all, offsets) =
            (Coefficients.ToMatrix(Rows.Size, problem.VariableCount), Offsets.ToVector(Rows.Size));
        var blocks = BuildBlocks(matrices, all, offsets);
        return WithCones(WithRows(problem, all, offsets), all, offsets) with { Blocks = blocks };
    }

    private static (int Cones, int Rows) CountVectorCones(CbfCones list)
    {
        int cones = 0, rows = 0;
        foreach (var run in list.Runs)
            (cones, rows) = run.Vector is not null ? (cones + 1, rows + run.Size) : (cones, rows);
        return (cones, rows);
    }

    private void StoreVariables(MatrixVariables matrices)
    {
        matrices.Store(matrices.MayBePartial ? [.. Cost.Indices(0), .. Coefficients.Indices(1)] : null);
        foreach (ref var variable in Cost.Indices(0))
            variable = matrices.VariableAt(variable);
        foreach (ref var variable in Coefficients.Indices(1))
            variable = matrices.VariableAt(variable);
    }

    private ProblemData WithRows(ProblemData problem, SparseMatrix all, double[] offsets)
    {
        var count = 0;
        foreach (var run in Rows.Runs)
            count += run.IsLinear ? run.Size : 0;
        var (rows, lower, upper) = (new SparseBuilder(), new double[count], new double[count]);
        var row = 0;
        foreach (var run in Rows.Runs)
        {
            for (var i = run.First; run.IsLinear && i < run.First + run.Size; i++, row++)
            {
                rows.AddRow(row, all, i);
                (lower[row], upper[row]) = (run.Lower - offsets[i], run.Upper - offsets[i]);
            }
        }

        return problem with { Rows = rows.Build(count, all.ColumnCount), RowLower = lower, RowUpper = upper };
    }

    private ProblemData WithCones(ProblemData problem, SparseMatrix all, double[] offsets)
    {
        var (ofVariables, ofRows) = (CountVectorCones(Variables), CountVectorCones(Rows));
        var (cones, coneOffset) =
            (new Cone[ofVariables.Cones + ofRows.Cones], new double[ofVariables.Rows + ofRows.Rows]);
        var rows = new SparseBuilder();
        int cone = 0, row = 0;
        foreach (var list in new[] { Variables, Rows })
        {
            foreach (var run in list.Runs)
            {
                if (run.Vector is null)
                    continue;
                cones[cone++] = new Cone(run.Vector, run.Size);
                for (var i = run.First; i < run.First + run.Size; i++, row++)
                {
                    coneOffset[row] = list == Rows ? offsets[i] : 0;
                    if (list == Rows)
                        rows.AddRow(row, all, i);
                    else
                        rows.Add(row, i, 1);
                }
            }
        }

        return problem with { Cones = cones, ConeRows = rows.Build(row, all.ColumnCount), ConeOffset = coneOffset };
    }

    private MatrixBlock[] BuildBlocks(MatrixVariables matrices, SparseMatrix all, double[] offsets)
    {
        var blocks = new List<MatrixBlock>();
        for (var k = 0; k < MatrixOrders.Length; k++)
            blocks.Add(matrices.BlockOf(k));
        var remaining = BlockEntries.Distinct();
        for (var k = 0; k < BlockOrders.Length; k++)
            blocks.Add(BlockEntries.ToBlock(BlockOrders[k], BlockEntries.Take(ref remaining, k)));
        foreach (var list in new[] { Variables, Rows })
        {
            foreach (var run in list.Runs)
            {
                if (run.Kind == CbfCone.Semidefinite)
                    blocks.Add(Unstack(run, list == Rows ? all : null, offsets));
            }
        }

        return blocks.ToArray();
    }

    // SVECPSD lists the lower triangle column by column, with the entries off the diagonal times the root of 2.
    private static MatrixBlock Unstack(CbfCones.Run run, SparseMatrix? rows, double[] offsets)
    {
        var block = new MatrixBlockBuilder(CbfCones.OrderOf(run.Size));
        for (int j = 0, item = run.First; j < block.Order; j++)
        {
            for (var i = j; i < block.Order; i++, item++)
            {
                var scale = i == j ? 1 : Math.Sqrt(2);
                if (rows is null)
                {
                    block.Add(item, i, j, 1 / scale);
                    continue;
                }

                block.Add(MatrixBlockBuilder.ConstantTerm, i, j, offsets[item] / scale);
                for (var p = rows.RowStart[item]; p < rows.RowStart[item + 1]; p++)
                    block.Add(rows.Columns[p], i, j, rows.Values[p] / scale);
            }
        }

        return block.Build();
    }
}
