using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Pennon.Conic;
using Pennon.Problems;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Pennon.Modeling;

internal sealed class ScalarConstraint(Row row) : Constraint<double>([row.Body])
{
    internal override int AddTo(ProblemCompiler compiler) => compiler.AddRow(row, Label!);

    internal override double DualAt(int place, CompiledModel model, PointData point) =>
        model.RowMultiplier(point, place);

    internal override string Formula() => ModelText.Of(row);
}

/// <summary>Several rows. The given function arranges their multipliers.</summary>
internal sealed class RowsConstraint<TDual>(Row[] rows, Func<double[], TDual> arrange)
    : Constraint<TDual>(Array.ConvertAll(rows, row => row.Body))
{
    internal override int AddTo(ProblemCompiler compiler)
    {
        var first = compiler.RowPlaces.Count;
        for (var k = 0; k < rows.Length; k++)
            compiler.AddRow(rows[k], Label! with { Entry = k });
        return first;
    }

    internal override TDual DualAt(int place, CompiledModel model, PointData point)
    {
        var multipliers = new double[rows.Length];
        for (var k = 0; k < rows.Length; k++)
            multipliers[k] = model.RowMultiplier(point, place + k);
        return arrange(multipliers);
    }

    internal override string Formula() => ModelText.Of(rows);
}

internal sealed class ConeConstraint(Expression[] entries, ConeKind kind) : Constraint<RealVector>(entries)
{
    internal override int AddTo(ProblemCompiler compiler) => compiler.AddCone(entries, kind, Label!);

    internal override RealVector DualAt(int place, CompiledModel model, PointData point) =>
        RealVector.Build.Dense(entries.Length, k => point.Cones[place + k]);

    internal override string Formula() => $"{new VectorExpression(entries)} in the {kind.Name}";
}

internal sealed class PsdConstraint(SymmetricEntries matrix) : Constraint<Matrix<double>>(matrix.Terms)
{
    internal override int AddTo(ProblemCompiler compiler) => compiler.AddBlock(matrix, Label!);

    internal override Matrix<double> DualAt(int place, CompiledModel model, PointData point) =>
        new PrimalDualPoint(point).MatrixMultiplier(place);

    internal override string Formula() => $"Psd({matrix})";
}

/// <summary>
/// R + iI is PSD as the real matrix [R, -I; I, R]. With Z the real multiplier, the complex one is
/// (Z11 + Z22) + i (Z21 - Z12): its product Re tr(Z* (R + iI)) is then the same.
/// </summary>
internal sealed class HermitianPsdConstraint(SymmetricEntries embedding) : Constraint<Matrix<Complex>>(embedding.Terms)
{
    internal override int AddTo(ProblemCompiler compiler) => compiler.AddBlock(embedding, Label!);

    internal override Matrix<Complex> DualAt(int place, CompiledModel model, PointData point)
    {
        var (z, n) = (point.Blocks[place].ToWhole(), embedding.Order / 2);
        return Matrix<Complex>.Build.Dense(
            n, n, (i, j) => new Complex(z[i, j] + z[n + i, n + j], z[n + i, j] - z[i, n + j]));
    }

    internal override string Formula() => $"Psd(a complex {embedding.Order / 2}x{embedding.Order / 2} matrix)";
}

/// <summary>Keeps the position of a constraint that was removed from its model.</summary>
internal sealed class RemovedConstraint() : Constraint([])
{
    public const int NoPlace = int.MinValue;

    public static readonly RemovedConstraint Instance = new();

    internal override int AddTo(ProblemCompiler compiler) => NoPlace;
}
