using MathNet.Numerics.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>That a <see cref="LargePsdMatrix"/> is semidefinite: a partial block, unless it has every entry.</summary>
internal sealed class LargePsdConstraint(MatrixExpression matrix) : Constraint<Matrix<double>>([])
{
    internal override int AddTo(ProblemCompiler compiler)
    {
        var variable = matrix.Source.Variable!;
        if (variable.IsWhole)
            return compiler.AddBlock(new SymmetricEntries(matrix, nameof(Functions.Psd)), Label!);
        var block = new MatrixBlockBuilder(variable.Order);
        foreach (var (index, row, column) in variable.Stored)
            block.Add(index, row, column, 1);
        return compiler.AddBlock(block.Build() with { IsPartial = true }, Label!);
    }

    internal override Matrix<double> DualAt(int place, CompiledModel model, PointData point) =>
        new PrimalDualPoint(point).MatrixMultiplier(place);

    internal override string Formula() => $"Psd({matrix})";
}
