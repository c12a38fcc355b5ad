using MathNet.Numerics.LinearAlgebra;
using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>A norm of a matrix that depends on its singular values. The arguments are its rows in turn.</summary>
internal abstract class SingularValueAtom(MatrixExpression matrix) : Atom
{
    protected MatrixExpression Matrix => matrix;

    public override int Slope(int k, Interval[] a) => 0;

    public override Interval RangeOn(Interval[] a) => Interval.Nonnegative;

    /// <summary>Descending.</summary>
    protected double[] SingularValues(ReadOnlySpan<double> a) => double.IsFinite(Vectors.MaxAbs(a))
        ? CreateMatrix.Dense(matrix.ColumnCount, matrix.RowCount, a.ToArray()).Svd(computeVectors: false).S.ToArray()
        : [double.NaN];
}
