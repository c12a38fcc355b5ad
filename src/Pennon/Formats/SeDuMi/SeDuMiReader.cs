using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// Reads a SeDuMi problem from a MAT-file, as it is stated: minimise c'x subject to A x = b and x in K.
/// </summary>
internal static class SeDuMiReader
{
    public static ProblemData Read(string path)
    {
        var data = new SeDuMiData(path);
        var problem = SeDuMiComplexForm.IsNeeded(data) ? new SeDuMiComplexForm(data).Build() : BuildReal(data);
        Vectors.Fill(problem.Lower.AsSpan(data.Cones.Free, data.Cones.Nonnegative), 0);
        if (!double.IsFinite(Vectors.MaxAbs(problem.Cost)) || !double.IsFinite(Vectors.MaxAbs(problem.Rows.Values)))
            throw data.Error("a coefficient of A or c is too large.");
        return problem;
    }

    /// <summary>The problem with equalities, cones whose entries are the given variables, and matrices.</summary>
    public static ProblemData Assemble(
        double[] cost, SparseMatrix rows, double[] sides, Cone[] cones, int[] coneVariables, MatrixVariables matrices)
    {
        var (count, blocks) = (coneVariables.Length, new MatrixBlock[matrices.Orders.Length]);
        for (var k = 0; k < blocks.Length; k++)
            blocks[k] = matrices.BlockOf(k);
        return new ProblemData(cost)
        {
            Rows = rows,
            RowLower = sides,
            RowUpper = sides,
            Cones = cones,
            ConeRows = new(cost.Length, CountingSort.Identity(count + 1), coneVariables, Vectors.Filled(count, 1)),
            ConeOffset = new double[count],
            Blocks = blocks,
        };
    }

    private static ProblemData BuildReal(SeDuMiData data)
    {
        data.RequireReal();
        var cones = data.Cones;
        var matrices = new MatrixVariables(data.Path, 0, cones.ScalarCount, cones.Orders);
        matrices.RequireData(0, data.CoefficientCount);
        var positionOf = PositionsOf(cones, matrices);
        List<int>? used = matrices.MayBePartial ? [] : null;
        if (used is not null)
        {
            data.ForEachEntry(data.Cost, (j, _) => used.Add(positionOf(j)));
            data.ForEachCoefficient(imaginary: false, (_, j, _) => used.Add(positionOf(j)));
        }

        matrices.Store(used);

        // Both triangles of a matrix map to one variable, so their coefficients add up.
        var (cost, sides, rows) = (new double[matrices.VariableCount], new double[data.RowCount], new SparseBuilder());
        data.ForEachEntry(data.Cost, (j, value) => cost[matrices.VariableAt(positionOf(j))] += value);
        data.ForEachEntry(data.Sides, (i, value) => sides[i] = value);
        data.ForEachCoefficient(
            imaginary: false, (i, j, value) => rows.Add(i, matrices.VariableAt(positionOf(j)), value));

        var inCones = new int[cones.ScalarCount - cones.Free - cones.Nonnegative];
        for (var k = 0; k < inCones.Length; k++)
            inCones[k] = cones.Free + cones.Nonnegative + k;
        var problem = Assemble(cost, rows.Build(sides.Length, cost.Length), sides, cones.Cones, inCones, matrices);
        if (matrices.Listing is not { } listing)
            return problem with { FileVariables = cones.Count > cost.Length ? MapOf(cones, matrices)() : null };
        return problem with
        {
            Listing = listing with { FileVariables = MapOf(cones, matrices), FilePositionOf = FirstsOf(cones) },
        };
    }

    // From a position to the file's variable in the lower triangle.
    private static Func<int, int> FirstsOf(SeDuMiCones cones) => position =>
    {
        var (listed, first) = (cones.ScalarCount, cones.ScalarCount);
        foreach (var order in position < listed ? [] : cones.Orders)
        {
            var matrix = new ListedMatrix(0, order, listed, ByRows: false);
            if (position < listed + matrix.Size && matrix.EntryAt(position) is var (row, column))
                return first + row + (column * order);
            (listed, first) = (listed + matrix.Size, first + (order * order));
        }

        return position;
    };

    // From the number of a variable in the file, which has both triangles of each matrix, to its position.
    private static Func<int, int> PositionsOf(SeDuMiCones cones, MatrixVariables matrices)
    {
        var firsts = new int[cones.Orders.Length];
        for (int k = 0, next = cones.ScalarCount; k < firsts.Length; next += cones.Orders[k] * cones.Orders[k++])
            firsts[k] = next;
        return variable =>
        {
            if (variable < cones.ScalarCount)
                return variable;
            var k = Array.BinarySearch(firsts, variable) is var at && at >= 0 ? at : ~at - 1;
            var (j, i) = Math.DivRem(variable - firsts[k], cones.Orders[k]);
            return matrices.PositionOf(k, i, j);
        };
    }

    private static Func<int[]> MapOf(SeDuMiCones cones, MatrixVariables matrices) => () =>
    {
        var (positions, next) = (CountingSort.Identity(cones.Count), cones.ScalarCount);
        for (var k = 0; k < cones.Orders.Length; k++)
        {
            for (var j = 0; j < cones.Orders[k]; j++)
            {
                for (var i = 0; i < cones.Orders[k]; i++)
                    positions[next++] = matrices.PositionOf(k, i, j);
            }
        }

        return positions;
    };
}
