using Pennon.LinearAlgebra;

namespace Pennon.Newton;

/// <summary>The adjoint A' for a multiplier that is stored as a slack, which holds every entry that A' reads.</summary>
internal sealed class PatternAdjoint
{
    private readonly ConstraintMap _map;

    // Row t of a block's matrix takes a slack to its product with F_t.
    private readonly SparseMatrix[] _terms;

    public PatternAdjoint(ConstraintMap map)
    {
        (_map, _terms) = (map, new SparseMatrix[map.Blocks.Length]);
        for (var k = 0; k < _terms.Length; k++)
        {
            var (block, shape) = (map.Blocks[k], map.Cone.Blocks[k]);
            var (places, weights) = (new int[block.Entries.Length], new double[block.Entries.Length]);
            for (var p = 0; p < places.Length; p++)
            {
                var (row, column, value) = block.Entries[p];
                places[p] =
                    shape.SlackOffset + (shape.Pattern?.PositionOf(row, column) ?? row + (column * block.Order));
                weights[p] = row == column ? value : 2 * value;
            }

            _terms[k] = new SparseMatrix(map.Cone.SlackLength, block.TermStart, places, weights);
        }
    }

    /// <summary>result += scale A' multiplier.</summary>
    public void Add(double scale, double[] multiplier, double[] result)
    {
        _map.Rows.AddTransposeProduct(scale, multiplier, result);
        for (var k = 0; k < _terms.Length; k++)
            AddBlock(k, scale, multiplier, result);
    }

    /// <summary>The same for one block.</summary>
    public void AddBlock(int k, double scale, double[] multiplier, double[] result)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var (start, places, weights, variables) =
            (_terms[k].RowStart, _terms[k].Columns, _terms[k].Values, _map.Blocks[k].Variables);
        for (var t = 0; t < variables.Length; t++)
        {
            var sum = 0.0;
            for (var p = start[t]; p < start[t + 1]; p++)
                sum += weights[p] * multiplier[places[p]];
            result[variables[t]] += scale * sum;
        }
    }
}
