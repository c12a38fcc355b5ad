using CSparse.Storage;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Modeling;

namespace Pennon;

/// <summary>A scalar, a vector or a matrix, as a part of a larger one. Each converts to this by itself.</summary>
public sealed class BlockEntry
{
    private BlockEntry(object value) => Value = Guard.NotNull(value);

    /// <summary>An <see cref="Expression"/>, a <see cref="VectorExpression"/> or a matrix.</summary>
    internal object Value { get; }

    /// <summary>A number. Zero stands for a block of zeros of any shape.</summary>
    public static implicit operator BlockEntry(double value) => new((Expression)value);

    /// <summary>A scalar.</summary>
    public static implicit operator BlockEntry(Expression value) => new(value);

    /// <summary>A vector.</summary>
    public static implicit operator BlockEntry(VectorExpression value) => new(value);

    /// <summary>A constant vector.</summary>
    public static implicit operator BlockEntry(double[] value) => new((VectorExpression)value);

    /// <summary>A constant vector.</summary>
    public static implicit operator BlockEntry(Vector<double> value) => new((VectorExpression)value);

    /// <summary>A matrix.</summary>
    public static implicit operator BlockEntry(MatrixExpression value) => new(value);

    /// <summary>A constant matrix.</summary>
    public static implicit operator BlockEntry(double[,] value) => new((MatrixExpression)value);

    /// <summary>A constant matrix.</summary>
    public static implicit operator BlockEntry(Matrix<double> value) => new((MatrixExpression)value);

    /// <summary>A constant matrix.</summary>
    public static implicit operator BlockEntry(CompressedColumnStorage<double> value) => new((MatrixExpression)value);
}
