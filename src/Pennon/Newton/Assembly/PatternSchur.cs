using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>
/// The matrix σ² &lt;Z F_s Z, F_t&gt; of a large sparse block with few terms, without the dense inverse Z (Andersen,
/// Dahl and Vandenberghe, 2010). A <em>heavy</em> term gets its row from one product with the projected Hessian. The
/// others meet entry by entry, in the submatrix of Z on the rows that they touch.
/// </summary>
internal sealed class PatternSchur
{
    // Below this order a dense inverse takes a few megabytes and milliseconds.
    private const int SmallestOrder = 1000;

    // With more terms or a fuller factor than these shares of the order and its square, little would be saved.
    private const double MostTerms = 0.25, FullestFactor = 0.05;

    // From this order on, dense multipliers take gigabytes, so twice as many terms as rows are still few.
    private const int HugeOrder = 4000;
    private const double MostTermsIfHuge = 2;

    // A submatrix of this order takes 400 MB.
    private const int LargestSubmatrix = 7000;

    // Costs are in flops of the dense kernel. A product makes six factorisations' worth at half the rate, and moves
    // each supernode's clique thrice. A column passes over the factor about once, and a pair of entries loads four.
    private const double ProductFactors = 12, FlopsPerMovedEntry = 60, FlopsPerNode = 1e5;
    private const double FlopsPerSolvedEntry = 6, FlopsPerPair = 60;

    private readonly MatrixBlock _block;
    private readonly bool[] _isHeavy;
    private readonly int[] _heavy;
    private readonly int[] _steps;

    // The light terms' entries by their rows in the submatrix, with those on the diagonal halved.
    private readonly MatrixEntry[] _light;
    private readonly int[] _lightStart;

    // Where each of the block's entries lies in the factor's panels.
    private readonly int[] _places;
    private readonly DenseMatrix _inverse;
    private readonly DenseMatrix _result;
    private readonly Stack<ProjectedHessian> _idle = [];
    private PatternWeight? _weight;

    public PatternSchur(MatrixBlock block, BlockShape shape)
    {
        (_block, _isHeavy) = (block, Divide(block, shape.Symbolic!).IsHeavy);
        _heavy = Array.FindAll(CountingSort.Identity(block.TermCount), t => _isHeavy[t]);
        var (position, isUsed) = (shape.Symbolic!.Layout.Position, new bool[block.Order]);
        for (var t = 0; t < block.TermCount; t++)
        {
            foreach (var (row, column, _) in _isHeavy[t] ? [] : block.Term(t))
                isUsed[position[row]] = isUsed[position[column]] = true;
        }

        _steps = Array.FindAll(CountingSort.Identity(block.Order), step => isUsed[step]);
        var light = new List<MatrixEntry>();
        _lightStart = new int[block.TermCount + 1];
        for (var t = 0; t < block.TermCount; _lightStart[++t] = light.Count)
        {
            foreach (var entry in _isHeavy[t] ? [] : block.Term(t))
                light.Add(new MatrixEntry(RowOf(entry.Row), RowOf(entry.Column), Halved(entry)));
        }

        int RowOf(int index) => Array.BinarySearch(_steps, position[index]);
        _light = light.ToArray();
        _places = Array.ConvertAll(
            block.Entries, entry => shape.Filled!.Places[shape.Filled.Lower.PositionOf(entry.Row, entry.Column)]);
        (_inverse, _result) = (new(_steps.Length, _steps.Length), new(block.TermCount, block.TermCount));
    }

    /// <summary>Whether a block is predicted to cost no more this way than through its dense inverse.</summary>
    public static bool Suits(MatrixBlock block, AnalysisCache cache, Workers workers)
    {
        var mostTerms = block.Order * (block.Order < HugeOrder ? MostTerms : MostTermsIfHuge);
        if (block.Order < SmallestOrder || block.TermCount > mostTerms || block.LogDetWeight > 0
            || block.Schur is not null || SlackPattern.Of(block) is not { } pattern)
            return false;
        var (symbolic, n) = (cache.Analyze(workers, pattern), (double)block.Order);
        var dense = (n * ((FlopsPerSolvedEntry * symbolic.NonZeros) + (StepCosts.PerEntry * n)))
            + (StepCosts.PerEntry * block.TermCount * block.Entries.Length);
        return symbolic.NonZeros <= FullestFactor * n * n
            && (block.Order > LargestSubmatrix || Divide(block, symbolic).Flops < 2 * dense);
    }

    /// <summary>About what the submatrix, the result and the products' panels take.</summary>
    public static double Bytes(MatrixBlock block, BlockShape shape, int threads)
    {
        double rows = Divide(block, shape.Symbolic!).Rows;
        return sizeof(double) * ((rows * rows) + Math.Pow(block.TermCount, 2)
            + ((threads + 3.0) * shape.Symbolic!.Layout.ValueCount));
    }

    /// <summary>Returns the matrix, of which the lower triangle is valid until the next call.</summary>
    public DenseMatrix Compute(Workers workers, PatternWeight weight)
    {
        if (weight != _weight)
            _idle.Clear();
        _weight = weight;
        weight.Factor.InvertOnSteps(workers, _steps, _inverse);
        workers.For(_block.TermCount, this, static (self, t, _) => self.WriteLightColumn(t));
        workers.For(_heavy.Length, this, static (self, k, lane) => self.WriteHeavyRow(lane, self._heavy[k]));
        return _result;
    }

    // Terms turn light from the sparsest on, as far as lowers the cost and the submatrix allows.
    private static (bool[] IsHeavy, int Rows, double Flops) Divide(MatrixBlock block, SymbolicFactor symbolic)
    {
        var product = (ProductFactors * symbolic.Flops) + (StepCosts.PerEntry * block.Entries.Length);
        foreach (var node in symbolic.Layout.Nodes)
            product += FlopsPerNode + (FlopsPerMovedEntry * Math.Pow(node.Height - node.Width, 2));
        var terms = CountingSort.Identity(block.TermCount);
        Array.Sort(Array.ConvertAll(terms, t => block.Term(t).Length), terms);
        var (rows, entries) = (new HashSet<int>(), 0.0);
        var best = (Light: 0, Rows: 0, Flops: product * terms.Length);
        for (var light = 1; light <= terms.Length; light++)
        {
            foreach (var (row, column, _) in block.Term(terms[light - 1]))
                _ = rows.Add(row) | rows.Add(column);
            entries += block.Term(terms[light - 1]).Length;
            var flops = (product * (terms.Length - light)) + (FlopsPerPair * entries * entries / 2)
                + (rows.Count * ((FlopsPerSolvedEntry * symbolic.NonZeros) + (StepCosts.PerEntry * block.Order)));
            best = rows.Count <= LargestSubmatrix && flops < best.Flops ? (light, rows.Count, flops) : best;
        }

        var isHeavy = new bool[terms.Length];
        foreach (var t in terms.AsSpan(best.Light))
            isHeavy[t] = true;
        return (isHeavy, best.Rows, best.Flops);
    }

    private static double Halved(MatrixEntry entry) => entry.Row == entry.Column ? entry.Value / 2 : entry.Value;

    private void WriteLightColumn(int s)
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var result = _result.Column(s);
        var (starts, entries) = (_lightStart, _light);
        result.Clear();
        for (var p = starts[s]; p < starts[s + 1]; p++)
        {
            Span<double> first = _inverse.Column(entries[p].Row), second = _inverse.Column(entries[p].Column);
            var own = 2 * _weight!.Scale * _weight.Scale * entries[p].Value;
            for (int t = s, q = starts[s]; t < result.Length; t++)
            {
                var sum = 0.0;
                for (var end = starts[t + 1]; q < end; q++)
                {
                    var (c, d, other) = entries[q];
                    sum += other * ((first[c] * second[d]) + (first[d] * second[c]));
                }

                result[t] += own * sum;
            }
        }
    }

    // Of two heavy terms, the later writes the entry that they share.
    private void WriteHeavyRow(Workers lane, int s)
    {
        ProjectedHessian? hessian;
        lock (_idle)
            hessian = _idle.TryPop(out var idle) ? idle : _weight!.Factor.NewHessian();
        var panels = hessian.Panels;
        Array.Clear(panels);
        for (var p = _block.TermStart[s]; p < _block.TermStart[s + 1]; p++)
            panels[_places[p]] = 2 * _weight!.Scale * _weight.Scale * _block.Entries[p].Value;
        hessian.Apply(lane);
        for (var t = 0; t < _block.TermCount; t++)
        {
            if (t > s && _isHeavy[t])
                continue;
            var sum = 0.0;
            for (var p = _block.TermStart[t]; p < _block.TermStart[t + 1]; p++)
                sum += Halved(_block.Entries[p]) * panels[_places[p]];
            _result[Math.Max(s, t), Math.Min(s, t)] = sum;
        }

        lock (_idle)
            _idle.Push(hessian);
    }
}
