using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>
/// The inverse of K(D) = h U D U + W D W. In a basis T with T'U T = I and T'W T = diag(λ), K multiplies entry (i, j) by
/// h + λ_i λ_j (Toh, "An inexact primal-dual path following algorithm for convex quadratic SDP").
/// </summary>
internal sealed class SpectralOperator(SpectralStructure structure, Workers workers)
{
    // So many entries of every transformed matrix are formed at once: enough for the dense kernel's full rate.
    private const int EntriesAtOnce = 768;
    private const int MatricesPerTask = 16;

    private readonly int _order = structure.Block.Order;

    // T', so that a row of T is contiguous.
    private readonly DenseMatrix _transposed = new(structure.Block.Order, structure.Block.Order);
    private readonly double[] _eigenvalues = new double[structure.Block.Order];
    private readonly List<DenseMatrix> _stored = [];
    private DenseMatrix _panel;
    private double _multiple;

    public void Prepare(double multiple, DenseMatrix scaling)
    {
        var (basis, roots) = (BlockScratch.Matrix(workers, _order), Array.ConvertAll(structure.Diagonal, Math.Sqrt));
        for (var j = 0; j < _order; j++)
        {
            for (var i = 0; i < _order; i++)
                basis[i, j] = scaling[i, j] / (roots[i] * roots[j]);
        }

        SymmetricEigen.Decompose(workers, basis, _eigenvalues);
        Dense.Transpose(basis, _transposed);
        for (var i = 0; i < _order; i++)
        {
            Vectors.Scale(1 / roots[i], _transposed.Column(i), _transposed.Column(i));
            _eigenvalues[i] = Math.Max(_eigenvalues[i], 0);
        }

        _multiple = multiple;
    }

    /// <summary>Overwrites a symmetric matrix with K^-1 of it; only lower triangles count.</summary>
    public void Invert(DenseMatrix matrix)
    {
        Transform(matrix, Op.None, Op.Transpose);
        for (var j = 0; j < _order; j++)
        {
            for (var i = j; i < _order; i++)
                matrix[i, j] /= Factor(i, j);
        }

        Transform(matrix, Op.Transpose, Op.None);
    }

    /// <summary>Writes the lower triangle of &lt;A_a, K^-1 A_b&gt;, for sparse symmetric matrices A.</summary>
    public void WriteProducts(List<MatrixEntry>[] matrices, DenseMatrix products)
    {
        var (whole, height) = (TransformLong(matrices), EntriesAtOnce + _order);
        _panel = _panel.Columns == matrices.Length && _panel.Rows > 0 ? _panel : new(height, matrices.Length);
        var (roots, tasks) = (new double[height], (matrices.Length + MatricesPerTask - 1) / MatricesPerTask);
        for (int first = 0, end = 0; first < _order; first = end)
        {
            var filled = 0;
            for (; end < _order && filled < EntriesAtOnce; end++)
            {
                for (var i = end; i < _order; i++)
                    roots[filled++] = Math.Sqrt((i == end ? 1 : 2) / Factor(i, end));
            }

            var panel = _panel.Slice(0, 0, filled, matrices.Length);
            workers.For(tasks, (Self: this, matrices, whole, roots, panel, first, end), static (job, task, _) =>
            {
                var last = Math.Min(job.matrices.Length, (task + 1) * MatricesPerTask);
                for (var a = task * MatricesPerTask; a < last; a++)
                {
                    var column = job.panel.Column(a);
                    job.Self.WriteColumns(job.matrices[a], job.whole[a], job.first..job.end, column);
                    Vectors.Multiply(column, job.roots, column);
                }
            });
            Dense.MultiplyLower(workers, 1, panel, Op.Transpose, panel, Op.None, first == 0 ? 0 : 1, products);
        }
    }

    private double Factor(int i, int j) => _multiple + (_eigenvalues[i] * _eigenvalues[j]);

    // Some columns of the lower triangle of T'A T, one after another.
    private void WriteColumns(List<MatrixEntry> entries, DenseMatrix? whole, Range columns, Span<double> target)
    {
        target.Clear();
        for (var j = columns.Start.Value; j < columns.End.Value; target = target[(_order - j++)..])
        {
            if (whole is { } known)
            {
                known.Column(j)[j..].CopyTo(target);
                continue;
            }

            foreach (var (p, q, value) in entries)
            {
                Vectors.AddScaled(value * _transposed[j, q], _transposed.Column(p)[j..], target);
                if (p != q)
                    Vectors.AddScaled(value * _transposed[j, p], _transposed.Column(q)[j..], target);
            }
        }
    }

    private DenseMatrix?[] TransformLong(List<MatrixEntry>[] matrices)
    {
        var (whole, used) = (new DenseMatrix?[matrices.Length], 0);
        for (var a = 0; a < matrices.Length; a++)
        {
            if (!structure.IsLong(matrices[a].Count))
                continue;
            if (used == _stored.Count)
                _stored.Add(new DenseMatrix(_order, _order));
            var matrix = _stored[used++];
            matrix.Clear();
            foreach (var (row, column, value) in matrices[a])
                matrix[row, column] = value;
            Transform(matrix, Op.None, Op.Transpose);
            whole[a] = matrix;
        }

        return whole;
    }

    private void Transform(DenseMatrix matrix, Op left, Op right)
    {
        var half = BlockScratch.Matrix(workers, _order);
        Dense.MirrorLower(matrix);
        Dense.Multiply(workers, 1, matrix, Op.None, _transposed, right, 0, half);
        Dense.MultiplyLower(workers, 1, _transposed, left, half, Op.None, 0, matrix);
    }
}
