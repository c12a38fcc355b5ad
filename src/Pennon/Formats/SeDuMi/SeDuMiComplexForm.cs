using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// States a complex SeDuMi problem in real numbers: minimise Re c'x subject to Re A x = Re b, and Im A x = Im b in the
/// complex rows. The imaginary parts of scalars follow the scalars, and those of rows follow the rows.
/// </summary>
/// <remarks>
/// A Hermitian X of order n is (Y11 + Y22)/2 + i (Y21 - Y12)/2, for a positive semidefinite Y of order 2n. Tying Y's
/// blocks together would admit the same X, but Y would be no plain matrix variable, and presolve could not dualise it.
/// </remarks>
internal sealed class SeDuMiComplexForm(SeDuMiData data)
{
    /// <summary>Up to four entries of the two maps, for one of the file's variables, while they are built.</summary>
    private const int BytesPerVariable = 200;

    private readonly SeDuMiCones _cones = data.Cones;
    private readonly int[] _complexScalars = data.Cones.Indices("xcomplex", data.Cones.ScalarCount);

    public static bool IsNeeded(SeDuMiData data)
    {
        var isNeeded = data.Cones.DeclaresComplex;
        data.ForEachEntry(data.Sides.ImaginaryPart, (_, _) => isNeeded = true);
        return isNeeded;
    }

    public ProblemData Build()
    {
        var orders = (int[])_cones.Orders.Clone();
        foreach (var k in _cones.HermitianMatrices())
            orders[k] = 2 * orders[k] <= Limits.MatrixOrder ? 2 * orders[k] : throw TooLarge();
        var matrices = new MatrixVariables(data.Path, 0, _cones.ScalarCount + _complexScalars.Length, orders);
        matrices.RequireData(0, 2 * data.CoefficientCount);
        matrices.Store(null);
        Limits.RequireMemory(data.Path, (double)BytesPerVariable * _cones.Count);
        var x = MapVariables(matrices);

        var cost = new double[matrices.VariableCount];
        data.ForEachEntry(data.Cost, (j, value) => x.Real.AddRow(j, value, cost));
        data.ForEachEntry(data.Cost.ImaginaryPart, (j, value) => x.Imaginary.AddRow(j, value, cost));
        var (rows, sides) = BuildRows(x);
        var (cones, inCones) = BuildCones();
        return SeDuMiReader.Assemble(cost, rows, sides, cones, inCones, matrices) with { ComplexVariables = x };
    }

    // The two triangles of Hermitian data cancel in the imaginary part of a row.
    private static SparseMatrix WithoutZeros(SparseMatrix matrix)
    {
        var kept = new SparseBuilder(matrix.Count);
        for (var i = 0; i < matrix.RowCount; i++)
        {
            for (var p = matrix.RowStart[i]; p < matrix.RowStart[i + 1]; p++)
            {
                if (matrix.Values[p] != 0)
                    kept.Add(i, matrix.Columns[p], matrix.Values[p]);
            }
        }

        return kept.Build(matrix.RowCount, matrix.ColumnCount);
    }

    private ComplexVariables MapVariables(MatrixVariables matrices)
    {
        var (real, imaginary, next) = (new SparseBuilder(), new SparseBuilder(), 0);
        for (; next < _cones.ScalarCount; next++)
            real.Add(next, next, 1);
        for (var k = 0; k < _complexScalars.Length; k++)
            imaginary.Add(_complexScalars[k], _cones.ScalarCount + k, 1);
        for (var k = 0; k < _cones.Orders.Length; k++)
        {
            // For a real matrix the shift is 0, and the two halves fall on one variable.
            var (order, shift) = (_cones.Orders[k], matrices.Orders[k] - _cones.Orders[k]);
            for (var entry = 0; entry < order * order; entry++, next++)
            {
                var (j, i) = Math.DivRem(entry, order);
                real.Add(next, matrices.PositionOf(k, i, j), 0.5);
                real.Add(next, matrices.PositionOf(k, shift + i, shift + j), 0.5);
                if (shift == 0 || i == j)
                    continue;
                imaginary.Add(next, matrices.PositionOf(k, shift + i, j), 0.5);
                imaginary.Add(next, matrices.PositionOf(k, i, shift + j), -0.5);
            }
        }

        return new(real.Build(next, matrices.VariableCount), imaginary.Build(next, matrices.VariableCount));
    }

    private (SparseMatrix Rows, double[] Sides) BuildRows(ComplexVariables x)
    {
        // A row with a complex side is complex, whether or not K lists it.
        var complexRows = new SortedSet<int>(_cones.Indices("ycomplex", data.RowCount));
        data.ForEachEntry(data.Sides.ImaginaryPart, (i, _) => complexRows.Add(i));
        var (imaginaryRow, count) = (new int[data.RowCount], data.RowCount);
        foreach (var i in complexRows)
            imaginaryRow[i] = count++;

        var (rows, sides) = (new SparseBuilder(), new double[count]);
        void Add(int i, int j, double value, SparseMatrix inRealPart, double sign, SparseMatrix inImaginaryPart)
        {
            rows.AddRow(i, inRealPart, j, sign * value);
            if (imaginaryRow[i] > 0)
                rows.AddRow(imaginaryRow[i], inImaginaryPart, j, value);
        }

        // (p + iq)(u + iv) = (pu - qv) + i (pv + qu)
        data.ForEachCoefficient(imaginary: false, (i, j, p) => Add(i, j, p, x.Real, 1, x.Imaginary));
        data.ForEachCoefficient(imaginary: true, (i, j, q) => Add(i, j, q, x.Imaginary, -1, x.Real));
        data.ForEachEntry(data.Sides, (i, value) => sides[i] = value);
        data.ForEachEntry(data.Sides.ImaginaryPart, (i, value) => sides[imaginaryRow[i]] = value);
        return (WithoutZeros(rows.Build(count, x.Real.ColumnCount)), sides);
    }

    // An imaginary part under a cone's norm joins that cone. Any other is free.
    private (Cone[] Cones, int[] Variables) BuildCones()
    {
        var (cones, variables) = (new Cone[_cones.Cones.Length], new List<int>());
        for (int k = 0, first = _cones.Free + _cones.Nonnegative, next = 0; k < cones.Length; k++)
        {
            var (cone, start) = (_cones.Cones[k], variables.Count);
            variables.AddRange(Enumerable.Range(first, cone.Size));
            for (; next < _complexScalars.Length && _complexScalars[next] < first + cone.Size; next++)
            {
                if (_complexScalars[next] >= first + cone.Kind.Heads)
                    variables.Add(_cones.ScalarCount + next);
            }

            (cones[k], first) = (cone with { Size = variables.Count - start }, first + cone.Size);
        }

        return (cones, variables.ToArray());
    }

    private ProblemFormatException TooLarge() =>
        data.Error($"the order of a Hermitian matrix can be at most {Limits.MatrixOrder / 2}.");
}
