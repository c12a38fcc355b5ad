using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Extended;

/// <summary>
/// Solves H dx - E' dz = r and E dx = e, where H = Q + A' W A, by dense factors in any precision. Adding E' P E to H,
/// for a positive diagonal P, makes it definite without changing the solution.
/// </summary>
internal sealed class RealNewtonSystem<T>(ProblemData problem, SparseMatrix equalities, Workers workers)
    where T : struct, IReal<T>
{
    // Diagonals are raised by so many roundings, lest a pivot that is mere noise send a step far along a flat face.
    private const double Shift = 10;

    // A row is dependent if its squared sine to the earlier ones is below so many roundings.
    private const double Dependent = 1e6;

    private readonly RealCholesky<T> _hessian = new(problem.VariableCount);
    private readonly RealCholesky<T> _schur = new(equalities.RowCount);
    private readonly double[] _penalties = new double[equalities.RowCount];

    // The rows of E L'^-1, where L L' = H + E' P E.
    private readonly T[][] _reduced = new T[equalities.RowCount][];

    /// <summary>
    /// The rows of E that do not depend on earlier ones, with the others emptied. One that is a combination only to the
    /// rounding of its data counts as dependent too, since meeting it as well would take a huge step.
    /// </summary>
    public static SparseMatrix Independent(SparseMatrix rows, Workers workers)
    {
        var gram = new RealCholesky<T>(rows.RowCount) { LeastPivot = Dependent * T.Epsilon };
        var columns = rows.Transpose();
        for (var j = 0; j < columns.RowCount; j++)
            Reals<T>.AddOuterProduct(columns, j, 1, gram);
        gram.Factor(workers);
        var kept = new SparseBuilder();
        for (var i = 0; i < rows.RowCount; i++)
        {
            if (!gram.IsLost(i))
                kept.AddRow(i, rows, i);
        }

        return kept.Build(rows.RowCount, rows.ColumnCount);
    }

    public void Factor(List<RealCone<T>> cones)
    {
        using (PhaseTimes.Start(workers, SolvePhase.Assembly))
            Assemble(cones);
        using var timer = PhaseTimes.Start(workers, SolvePhase.Factorization);
        _hessian.Factor(workers, Shift * T.Epsilon);
        workers.For(_reduced.Length, 0, (_, i, lane) =>
        {
            lane.ThrowIfStopped();
            _reduced[i] = new T[_hessian.Order];
            for (var p = equalities.RowStart[i]; p < equalities.RowStart[i + 1]; p++)
                _reduced[i][equalities.Columns[p]] = equalities.Values[p];
            _hessian.SolveLower(_reduced[i]);
        });
        workers.For(_reduced.Length, 0, (_, i, lane) =>
        {
            lane.ThrowIfStopped();
            for (var j = 0; j <= i; j++)
                _schur.Row(i)[j] = T.Dot(_reduced[i], _reduced[j]);
        });
        _schur.Factor(workers, Shift * T.Epsilon);
    }

    /// <summary>Overwrites r with dx, and e with dz.</summary>
    public void Solve(T[] r, T[] e)
    {
        var penalized = new T[e.Length];
        for (var i = 0; i < e.Length; i++)
            penalized[i] = e[i] * _penalties[i];
        Reals<T>.AddTransposeProduct(equalities, penalized, r);
        _hessian.SolveLower(r);
        for (var i = 0; i < e.Length; i++)
            e[i] -= T.Dot(_reduced[i], r);
        _schur.SolveLower(e);
        _schur.SolveUpper(e);
        for (var i = 0; i < e.Length; i++)
            T.AddScaled(e[i], _reduced[i], r);
        _hessian.SolveUpper(r);
    }

    private void Assemble(List<RealCone<T>> cones)
    {
        _hessian.Clear();
        for (var i = 0; i < problem.Quadratic?.RowCount; i++)
        {
            for (var p = problem.Quadratic.RowStart[i]; p < problem.Quadratic.RowStart[i + 1]; p++)
                _hessian.Row(i)[problem.Quadratic.Columns[p]] = problem.Quadratic.Values[p];
        }

        foreach (var cone in cones)
            cone.AddHessian(_hessian);
        for (var i = 0; i < _penalties.Length; i++)
            _penalties[i] = Penalty(i);
        for (var i = 0; i < _penalties.Length; i++)
            Reals<T>.AddOuterProduct(equalities, i, _penalties[i], _hessian);
    }

    // The largest that buries none of its variables' own curvature.
    private double Penalty(int row)
    {
        var least = double.PositiveInfinity;
        for (var p = equalities.RowStart[row]; p < equalities.RowStart[row + 1]; p++)
        {
            if (_hessian.Row(equalities.Columns[p])[^1].Rounded is var curvature and > 0)
                least = Math.Min(least, curvature / (equalities.Values[p] * equalities.Values[p]));
        }

        var size = Vectors.MaxAbs(equalities.ValuesOf(row));
        return double.IsFinite(least) ? least : size > 0 ? 1 / (size * size) : 0;
    }
}
