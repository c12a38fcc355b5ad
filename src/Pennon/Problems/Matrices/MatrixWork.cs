using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>The threads of one check, and the storage that its blocks of all orders share.</summary>
internal sealed class MatrixWork(Workers workers)
{
    private double[] _factor = [];
    private double[] _slack = [];

    public Workers Workers => workers;

    /// <summary>A matrix to factorise in.</summary>
    public DenseMatrix Square(int order) => Reserve(ref _factor, order);

    /// <summary>A block's value, in the form that suits it. It lasts until the next is asked for.</summary>
    public PointMatrix SlackOf(MatrixBlock block, double[] columns, double constantWeight = 1)
    {
        if (SparseSymmetricMatrix.Suits(block))
            return SparseSymmetricMatrix.Of(block, columns, constantWeight);
        var slack = Reserve(ref _slack, block.Order);
        block.Evaluate(columns, slack, constantWeight);
        return slack;
    }

    private static DenseMatrix Reserve(ref double[] storage, int order)
    {
        if (storage.Length < checked(order * order))
            storage = new double[order * order];
        return DenseMatrix.Square(storage, order);
    }
}
