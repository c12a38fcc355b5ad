using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>
/// The rows of a matrix equation. A symmetric or Hermitian one gets its lower triangle only, so no row is repeated.
/// </summary>
internal static class MatrixEquality
{
    public static Constraint<Matrix<double>> Of(MatrixExpression difference)
    {
        var isSymmetric = IsAlwaysSymmetric(difference);
        var stated = Stated(difference, isSymmetric ? 0 : int.MinValue);
        return new RowsConstraint<Matrix<double>>(RowsOf(difference, stated), multipliers =>
        {
            var dual = Arrange(difference, stated, multipliers);
            return isSymmetric ? (dual + dual.Transpose()) / 2 : dual;
        });
    }

    /// <summary>The multiplier Z is such that the Lagrangian has the term Re tr(Z* (left - right)).</summary>
    public static Constraint<Matrix<Complex>> Of(ComplexMatrixExpression left, ComplexMatrixExpression right)
    {
        left.Real.RequireShapeOf(right.Real, "==");
        var difference = left - right;
        var (real, imaginary, isHermitian) =
            (difference.Real, difference.Imaginary, IsAlwaysSymmetric(difference.Embed()));
        var (first, second) =
            (Stated(real, isHermitian ? 0 : int.MinValue), Stated(imaginary, isHermitian ? 1 : int.MinValue));
        return new RowsConstraint<Matrix<Complex>>([.. RowsOf(real, first), .. RowsOf(imaginary, second)], values =>
        {
            var dual = Arrange(real, first, values).ToComplex()
                + (Complex.ImaginaryOne * Arrange(imaginary, second, values.AsSpan(first.Length)).ToComplex());
            return isHermitian ? (dual + dual.ConjugateTranspose()) / 2 : dual;
        });
    }

    // With parameters, today's symmetry says nothing about the next solve's.
    private static bool IsAlwaysSymmetric(MatrixExpression matrix) =>
        matrix.RowCount == matrix.ColumnCount && !HasParameters(matrix.Entries)
        && SymmetryProbe.FindAsymmetry(matrix.Entries) < 0;

    /// <summary>The positions of the entries that lie at least so far below the diagonal.</summary>
    private static int[] Stated(MatrixExpression matrix, int below)
    {
        var entries = matrix.Entries;
        return [.. Enumerable.Range(0, entries.Count).Where(k => entries.Row(k) - entries.Column(k) >= below)];
    }

    private static Row[] RowsOf(MatrixExpression matrix, int[] stated) =>
        Array.ConvertAll(stated, k => new Row(matrix.Entries.Value(k), 0, 0));

    private static Matrix<double> Arrange(MatrixExpression matrix, int[] stated, ReadOnlySpan<double> multipliers)
    {
        var (entries, dual) = (matrix.Entries, Matrix<double>.Build.Dense(matrix.RowCount, matrix.ColumnCount));
        for (var k = 0; k < stated.Length; k++)
            dual[entries.Row(stated[k]), entries.Column(stated[k])] = multipliers[k];
        return dual;
    }

    private static bool HasParameters(MatrixEntries entries) => Array.Exists(entries.Terms, term => term.HasParameter);
}
