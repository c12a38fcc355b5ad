using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// New units: column j is <c>Columns[j]</c> times its scaled self; the objective, each row and each cone's row are
/// multiplied by their factors; and block k becomes D S D with D = diag(<c>Blocks[k]</c>).
/// </summary>
internal sealed record Scales(double[] Columns, double[] Rows, double[] ConeRows, double[][] Blocks)
{
    public double Objective { get; set; } = 1;

    /// <summary>The nearest factor that adds no rounding error.</summary>
    public static double PowerOfTwo(double value) =>
        Math.ScaleB(1, Math.Clamp(Math.ILogB(value * Math.Sqrt(2)), -200, 200));
}

/// <summary>Applies <see cref="Scales"/>.</summary>
internal sealed class Rescaling : IReduction
{
    private readonly Scales _scales;

    public Rescaling(ProblemData problem, Scales scales)
    {
        _scales = scales;
        var (columns, constant) = (scales.Columns, problem.Constant);
        var blocks = new MatrixBlock[problem.Blocks.Length];
        for (var k = 0; k < blocks.Length; k++)
        {
            blocks[k] = Scale(problem.Blocks[k], scales.Blocks[k]);
            for (var i = 0; i < blocks[k].Order && blocks[k].LogDetWeight > 0; i++)
                constant += 2 * problem.Blocks[k].LogDetWeight * Math.Log(scales.Blocks[k][i]);
        }

        Reduced = problem with
        {
            Constant = scales.Objective * constant,
            Cost = Times(scales.Objective, problem.Cost, columns),
            Quadratic = problem.Quadratic is { } quadratic ? Scale(scales.Objective, quadratic, columns) : null,
            Lower = Over(1, problem.Lower, columns),
            Upper = Over(1, problem.Upper, columns),
            Rows = Scale(1, problem.Rows, scales.Rows),
            RowLower = Times(1, problem.RowLower, scales.Rows),
            RowUpper = Times(1, problem.RowUpper, scales.Rows),
            ConeRows = Scale(1, problem.ConeRows, scales.ConeRows),
            ConeOffset = Times(1, problem.ConeOffset, scales.ConeRows),
            Blocks = blocks,
        };
    }

    public ProblemData Reduced { get; }

    public string? Summary => null;

    public double ObjectiveScale => _scales.Objective;

    public PointData Undo(PointData point, PointKind kind) => new(
        Times(1, point.X, _scales.Columns),
        Over(1 / ObjectiveScale, point.Bounds, _scales.Columns),
        Times(1 / ObjectiveScale, point.Rows, _scales.Rows),
        Times(1 / ObjectiveScale, point.Cones, _scales.ConeRows),
        Congruence(1 / ObjectiveScale, point.Blocks, inverse: false));

    public PointData Apply(PointData start) => new(
        Over(1, start.X, _scales.Columns),
        Times(ObjectiveScale, start.Bounds, _scales.Columns),
        Over(ObjectiveScale, start.Rows, _scales.Rows),
        Over(ObjectiveScale, start.Cones, _scales.ConeRows),
        Congruence(ObjectiveScale, start.Blocks, inverse: true));

    private static double[] Times(double common, double[] values, double[] factors)
    {
        var result = new double[values.Length];
        for (var i = 0; i < result.Length; i++)
            result[i] = common * values[i] * factors[i];
        return result;
    }

    private static double[] Over(double common, double[] values, double[] factors)
    {
        var result = new double[values.Length];
        for (var i = 0; i < result.Length; i++)
            result[i] = common * values[i] / factors[i];
        return result;
    }

    private PointMatrix[] Congruence(double common, PointMatrix[] matrices, bool inverse)
    {
        var result = new PointMatrix[matrices.Length];
        for (var k = 0; k < result.Length; k++)
        {
            var diagonal = _scales.Blocks[k];
            result[k] = matrices[k].Scaled(
                common, inverse ? Over(1, Vectors.Filled(diagonal.Length, 1), diagonal) : diagonal);
        }

        return result;
    }

    private SparseMatrix Scale(double common, SparseMatrix matrix, double[] rows)
    {
        var values = new double[matrix.Count];
        for (var i = 0; i < matrix.RowCount; i++)
        {
            for (var p = matrix.RowStart[i]; p < matrix.RowStart[i + 1]; p++)
                values[p] = common * rows[i] * matrix.Values[p] * _scales.Columns[matrix.Columns[p]];
        }

        return matrix.WithValues(values);
    }

    private MatrixBlock Scale(MatrixBlock block, double[] diagonal)
    {
        var (constant, entries) = (new MatrixEntry[block.Constant.Length], new MatrixEntry[block.Entries.Length]);
        Write(1, block.Constant, constant);
        for (var t = 0; t < block.TermCount; t++)
            Write(_scales.Columns[block.Variables[t]], block.Term(t), entries.AsSpan(block.TermStart[t]));
        return block with
        {
            Constant = constant,
            Entries = entries,
            LogDetWeight = block.LogDetWeight * ObjectiveScale,
        };

        void Write(double common, ReadOnlySpan<MatrixEntry> source, Span<MatrixEntry> target)
        {
            for (var p = 0; p < source.Length; p++)
                target[p] = source[p] with
                {
                    Value = common * diagonal[source[p].Row] * diagonal[source[p].Column] * source[p].Value,
                };
        }
    }
}
