using System.Runtime.InteropServices;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>
/// Eliminates the matrix variable of a <see cref="SpectralStructure"/> in closed form, which needs weights with L = R.
/// With its rows A, and B and Q for the other variables, what is left is [-(A K^-1 A' + 1/w) B; B' Q].
/// </summary>
internal sealed class SpectralKktSolver : IKktSolver
{
    // After scaling to a unit diagonal, this keeps dependent rows from making the matrix singular.
    private const double RelativeShift = 1e-13;

    // Keeps a weight's reciprocal, and products with it, finite.
    private const double SmallestWeight = 1e-200;

    private readonly ConstraintMap _map;
    private readonly SpectralStructure _structure;
    private readonly MatrixBlock _block;
    private readonly SpectralOperator _operator;

    // The structure's rows as matrices, and then one for each entry that must not change.
    private readonly List<MatrixEntry>[] _rows;
    private readonly int[] _places;
    private readonly DenseMatrix _reduced;
    private readonly DenseMatrix _change;
    private readonly double[] _scales;
    private readonly double[] _unknowns;
    private readonly int[] _pivots;

    public SpectralKktSolver(ConstraintMap map, SpectralStructure structure)
    {
        (_map, _structure, _block) = (map, structure, structure.Block);
        _operator = new SpectralOperator(structure, map.Cone.Workers);
        var (order, rows) = (structure.Unknowns, new List<List<MatrixEntry>>());
        (_reduced, _change) = (new DenseMatrix(order, order), new DenseMatrix(_block.Order, _block.Order));
        (_scales, _unknowns, _pivots) = (new double[order], new double[order], new int[order]);
        while (rows.Count < structure.Rows.Length)
            rows.Add([]);
        foreach (var (row, column, _) in _block.Entries)
            _change[row, column] = 1;
        for (var j = 0; j < _block.Order; j++)
        {
            for (var i = j; i < _block.Order; i++)
            {
                if (_change[i, j] == 0)
                    rows.Add([new MatrixEntry(i, j, 1)]);
            }
        }

        (_rows, _places) = (rows.ToArray(), new int[map.ColumnCount]);
        for (var k = 0; k < structure.Others.Length; k++)
            _places[structure.Others[k]] = _rows.Length + k;
    }

    public RowTerms Terms => _structure.Terms;

    public string Description => "dense, with the matrix variable eliminated";

    public bool TryFactor(NewtonWeights weights, bool convex)
    {
        using (PhaseTimes.Start(_map.Cone.Workers, SolvePhase.Assembly))
            Assemble(weights);
        using var timer = PhaseTimes.Start(_map.Cone.Workers, SolvePhase.Factorization);
        for (var a = 0; a < _scales.Length; a++)
        {
            var size = Math.Abs(_reduced[a, a]);
            _scales[a] = size > 0 ? 1 / Math.Sqrt(size) : 1;
        }

        for (var a = 0; a < _scales.Length; a++)
        {
            Vectors.Multiply(_reduced.Column(a), _scales, _reduced.Column(a));
            Vectors.Scale(_scales[a], _reduced.Column(a), _reduced.Column(a));
            _reduced[a, a] += a < _rows.Length ? -RelativeShift : RelativeShift;
        }

        return Dense.TryLu(_map.Cone.Workers, _reduced, _pivots);
    }

    public void Solve(double[] vector, double tolerance)
    {
        var bordering = vector.AsSpan(_map.ColumnCount);
        Array.Clear(_unknowns);
        InvertWithRows(vector);
        bordering.CopyTo(_unknowns);
        for (var a = 0; a < _rows.Length; a++)
            _unknowns[a] -= MatrixBlock.Inner(CollectionsMarshal.AsSpan(_rows[a]), _change);
        foreach (var j in _structure.Others)
            _unknowns[_places[j]] = vector[j];

        Vectors.Multiply(_unknowns, _scales, _unknowns);
        Dense.SolveLu(_reduced, _pivots, _unknowns);
        Vectors.Multiply(_unknowns, _scales, _unknowns);

        InvertWithRows(vector);
        for (var t = 0; t < _block.TermCount; t++)
        {
            var (row, column, value) = _block.Entries[t];
            vector[_block.Variables[t]] = _change[row, column] / value;
        }

        foreach (var j in _structure.Others)
            vector[j] = _unknowns[_places[j]];
        _unknowns.AsSpan(0, bordering.Length).CopyTo(bordering);
    }

    // The entry of the matrix whose product with the variable is a term's coefficient times that term's own variable.
    private MatrixEntry Entry(int term, double coefficient)
    {
        var (row, column, value) = _block.Entries[term];
        return new MatrixEntry(row, column, coefficient / (row == column ? value : 2 * value));
    }

    // The change is K^-1 of the right-hand side less the rows times their unknowns.
    private void InvertWithRows(double[] rightSide)
    {
        _change.Clear();
        for (var t = 0; t < _block.TermCount; t++)
        {
            var (row, column, value) = Entry(t, rightSide[_block.Variables[t]]);
            _change[row, column] = value;
        }

        for (var a = 0; a < _rows.Length; a++)
        {
            foreach (var (row, column, value) in _rows[a])
                _change[row, column] -= _unknowns[a] * value;
        }

        _operator.Invert(_change);
    }

    private void Assemble(NewtonWeights weights)
    {
        Terms.Update(weights);
        _reduced.Clear();
        for (var a = 0; a < _structure.Rows.Length; a++)
            ReadRow(a);
        _operator.Prepare(Multiple(weights), _map.Cone.Blocks[0].Multiplier(weights.Left));
        var products = _reduced.Slice(0, 0, _rows.Length, _rows.Length);
        if (_rows.Length > 0)
            _operator.WriteProducts(_rows, products);
        for (var a = 0; a < _rows.Length; a++)
        {
            var weight = a < _structure.Rows.Length ? Terms.Weights[_structure.Rows[a]] : double.PositiveInfinity;
            Vectors.Scale(-1, products.Column(a), products.Column(a));
            products[a, a] -= 1 / Math.CopySign(Math.Max(Math.Abs(weight), SmallestWeight), weight);
        }

        foreach (var i in weights.Hessian is null ? [] : _structure.Others)
        {
            for (var p = weights.Hessian!.RowStart[i]; p < weights.Hessian.RowStart[i + 1]; p++)
                _reduced[_places[i], _places[weights.Hessian.Columns[p]]] = weights.Hessian.Values[p];
        }

        Dense.MirrorLower(_reduced);
    }

    private void ReadRow(int a)
    {
        var (matrix, row) = (Terms.Matrix, _structure.Rows[a]);
        _rows[a].Clear();
        for (var p = matrix.RowStart[row]; p < matrix.RowStart[row + 1]; p++)
        {
            if (_structure.TermOf[matrix.Columns[p]] is var term and >= 0)
                _rows[a].Add(Entry(term, matrix.Values[p]));
            else
                _reduced[_places[matrix.Columns[p]], a] = matrix.Values[p];
        }
    }

    // h, from the curvature of any one variable.
    private double Multiple(NewtonWeights weights)
    {
        var (j, matrix) = (_block.Variables[0], Terms.Matrix);
        var curvature = weights.Hessian?.PositionOf(j, j) is int p and >= 0 ? weights.Hessian.Values[p] : 0;
        for (var row = 0; row < matrix.RowCount; row++)
        {
            if (_structure.IsCurvature[row] && matrix.ColumnsOf(row)[0] == j)
                curvature += Terms.Weights[row] * matrix.ValuesOf(row)[0] * matrix.ValuesOf(row)[0];
        }

        return curvature / SpectralStructure.Curvature(_block.Entries[0], _structure.Diagonal);
    }
}
