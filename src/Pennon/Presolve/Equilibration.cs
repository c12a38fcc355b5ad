using Pennon.LinearAlgebra;
using Pennon.Problems;
using static Pennon.LinearAlgebra.Vectors;

namespace Pennon.Presolve;

/// <summary>Chooses <see cref="Scales"/>. All are powers of two, so scaling adds no rounding error.</summary>
internal static class Equilibration
{
    // Ruiz's iteration halves the spread of magnitudes, in digits, with every pass.
    private const int Passes = 6;

    // Scales are powers of two, so sizes within this factor of one are as near as they get.
    private const double Balanced = 2;

    // Bounds beyond this are taken for stand-ins for infinity.
    private const double LargestTypicalBound = 1e7;

    /// <summary>
    /// Makes the largest entry of every row and column about one, then the constants, then the objective.
    /// </summary>
    public static Scales ByEntries(ProblemData problem)
    {
        var (scales, sizes) = (Ones(problem), Ones(problem));
        var weight = 1 / ObjectiveSize(problem, scales.Columns);
        for (var pass = 0; pass < Passes; pass++)
        {
            Measure(problem, scales, sizes);
            MeasureQuadratic(problem, scales.Columns, weight, sizes.Columns);
            var changed = Improve(scales.Columns, sizes.Columns) | Improve(scales.Rows, sizes.Rows)
                | Improve(scales.ConeRows, sizes.ConeRows);
            for (var k = 0; k < scales.Blocks.Length; k++)
                changed |= Improve(scales.Blocks[k], sizes.Blocks[k], isCongruence: true);
            if (!changed)
                break;
        }

        Round(scales.Columns);
        Round(scales.Rows);
        Round(scales.ConeRows);
        Array.ForEach(scales.Blocks, Round);

        ShrinkConstants(scales, Scales.PowerOfTwo(1 / Math.Sqrt(ConstantSize(problem, scales))));
        scales.Objective = Scales.PowerOfTwo(1 / ObjectiveSize(problem, scales.Columns));
        return scales;
    }

    public static Scales Ones(ProblemData problem) => new(
        Vectors.Filled(problem.ColumnCount, 1),
        Vectors.Filled(problem.Rows.RowCount, 1),
        Vectors.Filled(problem.ConeOffset.Length, 1),
        Array.ConvertAll(problem.Blocks, block => Vectors.Filled(block.Order, 1)));

    private static void Round(double[] factors)
    {
        for (var i = 0; i < factors.Length; i++)
            factors[i] = Scales.PowerOfTwo(factors[i]);
    }

    // A congruence applies each factor twice.
    private static bool Improve(double[] factors, double[] sizes, bool isCongruence = false)
    {
        var changed = false;
        for (var i = 0; i < factors.Length; i++)
        {
            if (sizes[i] > 0)
                factors[i] /= isCongruence ? Math.Sqrt(Math.Sqrt(sizes[i])) : Math.Sqrt(sizes[i]);
            changed |= sizes[i] is > Balanced or (> 0 and < 1 / Balanced);
        }

        return changed;
    }

    private static void Measure(ProblemData problem, Scales scales, Scales sizes)
    {
        Array.Clear(sizes.Columns);
        MeasureRows(problem.Rows, scales.Rows, scales.Columns, sizes.Rows, sizes.Columns);
        MeasureRows(problem.ConeRows, scales.ConeRows, scales.Columns, sizes.ConeRows, sizes.Columns);
        for (int k = 0, start = 0; k < problem.Cones.Length; start += problem.Cones[k++].Size)
        {
            var cone = sizes.ConeRows.AsSpan(start, problem.Cones[k].Size);
            Vectors.Fill(cone, Vectors.MaxAbs(cone));
        }

        for (var k = 0; k < problem.Blocks.Length; k++)
        {
            var (block, diagonal, size) = (problem.Blocks[k], scales.Blocks[k], sizes.Blocks[k]);
            Array.Clear(size);
            for (var t = 0; t < block.TermCount; t++)
            {
                var (j, largest) = (block.Variables[t], 0.0);
                foreach (var (row, column, value) in block.Term(t))
                {
                    var entry = Math.Abs(value) * diagonal[row] * diagonal[column] * scales.Columns[j];
                    Raise(ref size[row], entry);
                    Raise(ref size[column], entry);
                    Raise(ref largest, entry);
                }

                Raise(ref sizes.Columns[j], largest);
            }
        }
    }

    // Q's diagonal keeps a column with tiny coefficients from being blown up.
    private static void MeasureQuadratic(ProblemData problem, double[] columns, double weight, double[] sizes)
    {
        for (var j = 0; j < problem.Quadratic?.RowCount; j++)
        {
            if (problem.Quadratic.PositionOf(j, j) is var p and >= 0)
                Raise(ref sizes[j], weight * Math.Abs(problem.Quadratic.Values[p]) * columns[j] * columns[j]);
        }
    }

    private static void MeasureRows(
        SparseMatrix matrix, double[] rows, double[] columns, double[] rowSizes, double[] columnSizes)
    {
        for (var i = 0; i < matrix.RowCount; i++)
        {
            var largest = 0.0;
            for (var p = matrix.RowStart[i]; p < matrix.RowStart[i + 1]; p++)
            {
                var entry = Math.Abs(matrix.Values[p]) * rows[i] * columns[matrix.Columns[p]];
                Raise(ref largest, entry);
                Raise(ref columnSizes[matrix.Columns[p]], entry);
            }

            rowSizes[i] = largest;
        }
    }

    // How large x will be. Cones and blocks say so by their largest constant. The bounds of scalar rows spread over
    // many orders, so they give their geometric mean, drawn towards the largest that zero violates. Other huge bounds
    // say nothing.
    private static double ConstantSize(ProblemData problem, Scales scales)
    {
        double logarithms = 0, count = 0, needed = 0;
        void Add(double lower, double upper, double scale)
        {
            Raise(ref needed, Math.Max(lower, -upper) * scale);
            foreach (var bound in (ReadOnlySpan<double>)[lower, -upper])
            {
                if (bound != 0 && bound >= -LargestTypicalBound)
                    (logarithms, count) = (logarithms + Math.Log(Math.Abs(bound) * scale), count + 1);
            }
        }

        for (var j = 0; j < problem.VariableCount; j++)
            Add(problem.Lower[j], problem.Upper[j], 1 / scales.Columns[j]);
        for (var i = 0; i < scales.Rows.Length; i++)
            Add(problem.RowLower[i], problem.RowUpper[i], scales.Rows[i]);

        var size = 0.0;
        for (var i = 0; i < scales.ConeRows.Length; i++)
            Raise(ref size, Math.Abs(problem.ConeOffset[i]) * scales.ConeRows[i]);
        for (var k = 0; k < problem.Blocks.Length; k++)
        {
            foreach (var (row, column, value) in problem.Blocks[k].Constant)
                Raise(ref size, Math.Abs(value) * scales.Blocks[k][row] * scales.Blocks[k][column]);
        }

        if (size > 0)
            return Math.Max(size, needed);
        var typical = count > 0 ? Math.Exp(logarithms / count) : 1;
        return needed > typical ? Math.Sqrt(typical * needed) : typical;
    }

    // Multiplies every constraint by root^2 and divides every column by it, which changes only the constants.
    private static void ShrinkConstants(Scales scales, double root)
    {
        Vectors.Scale(1 / (root * root), scales.Columns, scales.Columns);
        Vectors.Scale(root * root, scales.Rows, scales.Rows);
        Vectors.Scale(root * root, scales.ConeRows, scales.ConeRows);
        foreach (var diagonal in scales.Blocks)
            Vectors.Scale(root, diagonal, diagonal);
    }

    private static double ObjectiveSize(ProblemData problem, double[] columns)
    {
        double size = 0, curvature = 0;
        for (var j = 0; j < columns.Length; j++)
        {
            Raise(ref size, Math.Abs(problem.Cost[j]) * columns[j]);
            if (problem.Quadratic?.PositionOf(j, j) is int p and >= 0)
                curvature += Math.Abs(problem.Quadratic.Values[p]) * columns[j] * columns[j] / columns.Length;
        }

        foreach (var block in problem.Blocks)
            Raise(ref size, block.LogDetWeight);
        return Math.Max(size, curvature) is var largest and > 0 ? largest : 1;
    }
}
