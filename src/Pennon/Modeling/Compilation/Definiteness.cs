using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>Tests symmetric matrices for definiteness.</summary>
internal static class Definiteness
{
    // The diagonal grows by this fraction, so that rounding does not make a singular B'B indefinite.
    private const double Slack = 1e-11;

    // Up to this order, a dense factorisation costs less than the analysis of a sparse one.
    private const int DenseOrder = 100;

    // So it does with more than one entry in this many, as the factor then fills in.
    private const int DenseRatio = 10;

    public static bool IsDense(SparseMatrix matrix) =>
        matrix.RowCount <= DenseOrder || (long)DenseRatio * matrix.Count > (long)matrix.RowCount * matrix.RowCount;

    /// <summary>Whether sign times the matrix, which holds both triangles, is positive semidefinite.</summary>
    public static bool IsSemidefinite(SparseMatrix matrix, double sign)
    {
        var (order, isDominant) = (matrix.RowCount, true);
        var diagonals = new double[order];
        for (var i = 0; i < order; i++)
        {
            var at = matrix.PositionOf(i, i);
            double diagonal = at < 0 ? 0 : sign * matrix.Values[at], magnitude = 0;
            foreach (var value in matrix.ValuesOf(i))
                magnitude += Math.Abs(value);
            if (!(diagonal > 0) && magnitude != 0)
                return false;
            isDominant &= magnitude <= (2 + Slack) * diagonal;
            diagonals[i] = diagonal == 0 ? 1 : diagonal * (1 + Slack);
        }

        return isDominant
            || (IsDense(matrix) ? FactorsDense(matrix, sign, diagonals) : FactorsSparse(matrix, sign, diagonals));
    }

    /// <summary>NaN unless the matrix is positive definite. It reads the lower triangle, and overwrites it.</summary>
    public static double LogDet(DenseMatrix matrix)
    {
        var sum = 0.0;
        for (var j = 0; j < matrix.Rows; j++)
        {
            var pivot = matrix[j, j];
            if (!(pivot > 0))
                return double.NaN;
            sum += Math.Log(pivot);
            for (var k = j + 1; k < matrix.Rows; k++)
                Vectors.AddScaled(-matrix[k, j] / pivot, matrix.Column(j)[k..], matrix.Column(k)[k..]);
        }

        return sum;
    }

    /// <summary>The lower triangle of sign times the matrix, with another diagonal.</summary>
    public static SparseMatrix LowerTriangle(SparseMatrix matrix, double sign, double[] diagonals)
    {
        var entries = new SparseBuilder((matrix.Count / 2) + diagonals.Length);
        for (var i = 0; i < diagonals.Length; i++)
        {
            for (var p = matrix.RowStart[i]; p < matrix.RowStart[i + 1] && matrix.Columns[p] < i; p++)
                entries.Add(i, matrix.Columns[p], sign * matrix.Values[p]);
            entries.Add(i, i, diagonals[i]);
        }

        return entries.Build(diagonals.Length, diagonals.Length);
    }

    private static bool FactorsDense(SparseMatrix matrix, double sign, double[] diagonals)
    {
        var dense = new DenseMatrix(diagonals.Length, diagonals.Length);
        for (var i = 0; i < diagonals.Length; i++)
        {
            matrix.AddRow(i, sign, dense.Column(i));
            dense[i, i] = diagonals[i];
        }

        if (diagonals.Length <= DenseOrder)
            return !double.IsNaN(LogDet(dense));
        using var workers = new Workers();
        return Dense.TryCholesky(workers, dense);
    }

    private static bool FactorsSparse(SparseMatrix matrix, double sign, double[] diagonals)
    {
        var lower = LowerTriangle(matrix, sign, diagonals);
        using var workers = new Workers();
        return new SparseFactor(SymbolicFactor.Analyze(workers, lower)).TryCholesky(workers, lower.Values);
    }
}
