using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// Replaces each partial block by the cliques of a chordal pattern that holds its entries. It can be completed exactly
/// if every clique is semidefinite (Grone, Johnson, Sá and Wolkowicz, 1984), and its multiplier is the sum of theirs.
/// </summary>
/// <remarks>
/// Cliques share the variables of their common entries, so no equality joins them, and the Newton matrix has the
/// sparsity of the clique tree. The pattern's further entries are new variables, after the others.
/// </remarks>
internal sealed class CliqueDecomposition : IReduction
{
    // When a multiplier is split, a pivot below this share of its diagonal entry is taken for zero.
    private const double ZeroPivot = 1e-12;

    private readonly ProblemData _original;
    private readonly Split?[] _splits;

    /// <param name="problem">A problem with partial blocks.</param>
    /// <param name="cliques">The cliques of each partial block. Those of other blocks are not read.</param>
    public CliqueDecomposition(ProblemData problem, Clique[]?[] cliques)
    {
        (_original, _splits) = (problem, new Split?[cliques.Length]);
        var count = problem.VariableCount;
        for (var k = 0; k < _splits.Length; k++)
            _splits[k] = problem.Blocks[k].IsPartial ? new Split(problem.Blocks[k], cliques[k]!, ref count) : null;

        var wider = Renumbering.Apply(problem, CountingSort.Identity(problem.VariableCount), count);
        var blocks = new List<MatrixBlock>();
        for (var k = 0; k < _splits.Length; k++)
            blocks.AddRange(_splits[k]?.Blocks() ?? [wider.Blocks[k]]);
        Reduced = wider with { Blocks = blocks.ToArray(), Origins = null };
    }

    public ProblemData Reduced { get; }

    public string Summary => "the cliques of a sparse matrix block";

    public PointData Undo(PointData point, PointKind kind)
    {
        var (blocks, completions) = (new PointMatrix[_splits.Length], new PointMatrix?[_splits.Length]);
        for (int k = 0, next = 0; k < blocks.Length; next += _splits[k++]?.Count ?? 1)
        {
            blocks[k] = _splits[k]?.Sum(point.Blocks.AsSpan(next)) ?? point.Blocks[next];
            completions[k] = _splits[k]?.Variable(point.X);
        }

        return point.Head(_original) with { Blocks = blocks, Completions = completions };
    }

    /// <summary>The multipliers may be missing, and so may the completions, whose entries are then zero.</summary>
    public PointData Apply(PointData start)
    {
        var (x, bounds, blocks) = (start.X, start.Bounds, new List<PointMatrix>());
        Array.Resize(ref x, Reduced.VariableCount);
        Array.Resize(ref bounds, start.HasMultipliers ? x.Length : 0);
        for (var k = 0; k < start.Completions.Length; k++)
            _splits[k]?.Fill(start.Completions[k]!, _original.VariableCount, x);
        for (var k = 0; k < start.Blocks.Length; k++)
            blocks.AddRange(_splits[k]?.Parts(start.Blocks[k]) ?? [start.Blocks[k]]);
        return new PointData(x, bounds, start.Rows, start.Cones, blocks.ToArray());
    }

    // One partial block on its chordal pattern.
    private sealed class Split
    {
        private readonly Clique[] _cliques;
        private readonly SparseMatrix _pattern;

        // The variable of each entry of the pattern.
        private readonly int[] _variables;
        private PartialMatrix? _template;

        public Split(MatrixBlock block, Clique[] cliques, ref int variableCount)
        {
            var entries = new SparseBuilder(block.TermCount);
            foreach (var (vertices, own) in cliques)
            {
                for (var j = 0; j < own; j++)
                {
                    for (var i = j; i < vertices.Length; i++)
                        entries.AddLower(vertices[i], vertices[j], 0);
                }
            }

            (_cliques, _pattern) = (cliques, entries.Build(block.Order, block.Order));
            _variables = Forest.Unset(_pattern.Count);
            for (var t = 0; t < block.TermCount; t++)
                _variables[PlaceOf(block.Entries[t].Row, block.Entries[t].Column)] = block.Variables[t];
            foreach (ref var variable in _variables.AsSpan())
                variable = variable == Forest.None ? variableCount++ : variable;
        }

        public int Count => _cliques.Length;

        public MatrixBlock[] Blocks() => Array.ConvertAll(_cliques, clique =>
        {
            var (vertices, block) = (clique.Vertices, new MatrixBlockBuilder(clique.Vertices.Length));
            for (var j = 0; j < vertices.Length; j++)
            {
                for (var i = j; i < vertices.Length; i++)
                    block.Add(_variables[PlaceOf(vertices[i], vertices[j])], i, j, 1);
            }

            return block.Build();
        });

        public EntryMatrix Variable(double[] x) =>
            (_template ??= PartialMatrix.Of(_pattern)!).WithValues(Selection.Gather(x, _variables));

        public SparseSymmetricMatrix Sum(ReadOnlySpan<PointMatrix> multipliers)
        {
            var values = new double[_pattern.Count];
            for (var c = 0; c < Count; c++)
                Add(1, multipliers[c], _cliques[c].Vertices, values);
            return new SparseSymmetricMatrix(_pattern.WithValues(values));
        }

        /// <summary>Sets the variables from the given one on.</summary>
        public void Fill(PointMatrix completion, int first, double[] x)
        {
            for (var i = 0; i < _pattern.RowCount; i++)
            {
                for (var p = _pattern.RowStart[i]; p < _pattern.RowStart[i + 1]; p++)
                {
                    if (_variables[p] >= first)
                        x[_variables[p]] = PointMatrix.Complete(ref completion, i, _pattern.Columns[p]);
                }
            }
        }

        /// <summary>
        /// Semidefinite parts that add up to a multiplier: each clique takes the columns of the Cholesky factor that
        /// are its own (Agler, Helton, McCullough and Rodman, 1988).
        /// </summary>
        public PointMatrix[] Parts(PointMatrix multiplier)
        {
            var rest = new double[_pattern.Count];
            for (var i = 0; i < _pattern.RowCount; i++)
            {
                for (var p = _pattern.RowStart[i]; p < _pattern.RowStart[i + 1]; p++)
                    rest[p] = multiplier[i, _pattern.Columns[p]];
            }

            return Array.ConvertAll(_cliques, clique =>
            {
                var (vertices, n) = (clique.Vertices, clique.Vertices.Length);
                var (part, column) = (new DenseMatrix(n, n), new double[n]);
                for (var j = 0; j < clique.OwnCount; j++)
                {
                    for (var i = 0; i < n; i++)
                        column[i] = i < j ? 0 : rest[PlaceOf(vertices[i], vertices[j])] - part[i, j];
                    var isPivot = column[j] > ZeroPivot * Math.Abs(multiplier[vertices[j], vertices[j]]);
                    for (var i = j; i < n && isPivot; i++)
                        Vectors.AddScaled(column[i] / column[j], column, part.Column(i));
                }

                Add(-1, part, vertices, rest);
                return (PointMatrix)part;
            });
        }

        private void Add(double scale, PointMatrix part, int[] vertices, double[] values)
        {
            for (var j = 0; j < vertices.Length; j++)
            {
                for (var i = j; i < vertices.Length; i++)
                    values[PlaceOf(vertices[i], vertices[j])] += scale * part[i, j];
            }
        }

        private int PlaceOf(int i, int j) => _pattern.PositionOf(Math.Max(i, j), Math.Min(i, j));
    }
}
