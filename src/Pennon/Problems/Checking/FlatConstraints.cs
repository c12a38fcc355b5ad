using System.Runtime.InteropServices;
using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>
/// All constraints as one affine map into <em>entries</em>: the scalar rows, the cones' rows, and for each block its
/// diagonal and then the entries below it that any of its matrices has.
/// </summary>
internal sealed class FlatConstraints
{
    private readonly ProblemData _problem;
    private readonly int[] _blockStart;
    private readonly List<(int First, int Second)> _heads = [];
    private readonly List<double> _constants = [];

    // The entries of cones that have no heads. Each is a line of its own, and bounds no other.
    private readonly HashSet<int> _headless = [];

    public FlatConstraints(ProblemData problem)
    {
        (_problem, _blockStart) = (problem, new int[problem.Blocks.Length + 1]);
        var entries = new SparseBuilder(problem.Rows.Count + problem.ConeRows.Count);
        for (var i = 0; i < problem.Rows.RowCount; i++)
            entries.AddRow(Add(0, (i, i)), problem.Rows, i);
        foreach (var cone in problem.Cones)
        {
            for (var (place, first) = (0, Count); place < cone.Size; place++)
            {
                var (row, (one, other)) = (Count - FirstConic, cone.LinesOf(place));
                if (!cone.Kind.IsSymmetric)
                    _headless.Add(Count);
                var entry = Add(problem.ConeOffset[row], (first + one, first + other));
                entries.AddRow(entry, problem.ConeRows, row);
            }
        }

        _blockStart[0] = Count;
        for (var k = 0; k < problem.Blocks.Length; k++)
        {
            AddBlock(entries, problem.Blocks[k]);
            _blockStart[k + 1] = Count;
        }

        Matrix = entries.Build(Count, problem.ColumnCount).WithoutZeros();
    }

    public int Count => _heads.Count;

    public int FirstConic => _problem.Rows.RowCount;

    public int FirstInBlocks => _blockStart[0];

    /// <summary>Entries by columns; no zero is stored.</summary>
    public SparseMatrix Matrix { get; }

    /// <summary>Zero for a scalar row, whose constants are its bounds.</summary>
    public double Constant(int entry) => _constants[entry];

    /// <summary>
    /// Whether a conic entry is never negative, and bounds others: a cone's head or a diagonal entry.
    /// </summary>
    public bool IsHead(int entry) => IsLine(entry) && !IsHeadless(entry);

    /// <summary>Whether an entry lies in a cone that has no heads.</summary>
    public bool IsHeadless(int entry) => _headless.Count > 0 && _headless.Contains(entry);

    /// <summary>The heads that bound an entry. A head or a scalar row is its own.</summary>
    public (int First, int Second) HeadsOf(int entry) => _heads[entry];

    public int DiagonalOf(int block, int index) => _blockStart[block] + index;

    /// <summary>Each conic entry that is a line of <see cref="ConstraintLines"/>, with that line.</summary>
    public IEnumerable<(int Head, int Line)> Heads()
    {
        for (int e = FirstConic, line = FirstConic; e < Count; e++)
        {
            if (IsLine(e))
                yield return (e, line++);
        }
    }

    public double[] Evaluate(double[] columns)
    {
        var values = new double[Count];
        for (var e = 0; e < values.Length; e++)
            values[e] = _constants[e] + Matrix.RowDot(e, columns);
        return values;
    }

    /// <summary>
    /// Whether the included entries lie strictly inside their bounds and cones, as far as any of a cone's matter.
    /// </summary>
    public bool IsInside(double[] values, Predicate<int> isIncluded, Predicate<int> matters, Workers workers)
    {
        for (var i = 0; i < FirstConic; i++)
        {
            if (isIncluded(i) && matters(i)
                && !(values[i] >= _problem.RowLower[i] && values[i] <= _problem.RowUpper[i]))
                return false;
        }

        foreach (var (first, end) in Parts())
        {
            var entries = Enumerable.Range(first, end - first).Where(isIncluded.Invoke).ToList();
            if (entries.Exists(matters) && !(entries.TrueForAll(e => !IsHead(e) || values[e] > 0)
                && (first < FirstInBlocks ? IsInsideCone(values, entries) : IsDefinite(values, entries, workers))))
                return false;
        }

        return true;
    }

    /// <summary>
    /// Adds to a set of entries the heads that they need, and then all that those heads bound. A cone without heads
    /// gets all its entries that have a share in its values.
    /// </summary>
    public void CompleteCones(bool[] included, Action<int> include, double[] values, double share)
    {
        foreach (var (first, end) in _headless.Count > 0 ? Parts() : [])
        {
            var isNeeded = IsHeadless(first) && included.AsSpan(first..end).Contains(true);
            for (var e = first; e < end && isNeeded; e++)
            {
                if (Math.Abs(values[e]) > share * Vectors.MaxAbs(values.AsSpan(first..end)))
                    include(e);
            }
        }

        for (var e = FirstConic; e < Count; e++)
        {
            if (!included[e])
                continue;
            include(_heads[e].First);
            include(_heads[e].Second);
        }

        for (var e = FirstConic; e < Count; e++)
        {
            if (included[_heads[e].First] && included[_heads[e].Second])
                include(e);
        }
    }

    /// <summary>Whether one of the heads that bound an entry is zero.</summary>
    public bool HasZeroHead(int entry, double[] values) =>
        entry >= FirstConic && !IsHeadless(entry)
            && (values[_heads[entry].First] == 0 || values[_heads[entry].Second] == 0);

    /// <summary>The multiplier of each entry. One below a diagonal stands for its mirror image too.</summary>
    public double[] Flatten(PointData point)
    {
        var values = new double[Count];
        point.Rows.CopyTo(values, 0);
        point.Cones.CopyTo(values, FirstConic);
        for (var k = 0; k < point.Blocks.Length; k++)
        {
            for (var e = _blockStart[k]; e < _blockStart[k + 1]; e++)
            {
                var (i, j) = (_heads[e].First - _blockStart[k], _heads[e].Second - _blockStart[k]);
                values[e] = (i == j ? 1 : 2) * point.Blocks[k][i, j];
            }
        }

        return values;
    }

    /// <summary>
    /// The reverse. Matrix entries that no constraint sees are the template's, or zero in a zero row.
    /// </summary>
    public PointData Unflatten(double[] values, PointData template)
    {
        var blocks = new PointMatrix[template.Blocks.Length];
        for (var k = 0; k < blocks.Length; k++)
            blocks[k] = Unflatten(values, k, template.Blocks[k]);
        return template with
        {
            Rows = values.AsSpan(0, FirstConic).ToArray(),
            Cones = values.AsSpan(FirstConic.._blockStart[0]).ToArray(),
            Blocks = blocks,
        };
    }

    /// <summary>
    /// By what share of its terms each conic entry would have to change for all to lie in their cones.
    /// </summary>
    /// <param name="values">The entries.</param>
    /// <param name="terms">The sum of the magnitudes that form each.</param>
    /// <param name="isDual">Whether they are multipliers.</param>
    /// <param name="blockAt">A block's matrix.</param>
    /// <param name="workers">The threads to use.</param>
    public double RelativeViolation(
        double[] values, double[] terms, bool isDual, Func<int, MatrixWork, PointMatrix> blockAt, Workers workers)
    {
        var (worst, start) = (0.0, FirstConic);
        foreach (var cone in _problem.Cones)
        {
            var range = start..(start += cone.Size);
            var kind = isDual ? cone.Kind.Dual : cone.Kind;
            worst = Math.Max(worst, kind.RelativeViolation(values.AsSpan(range), terms.AsSpan(range)));
        }

        var work = new MatrixWork(workers);
        for (var k = 0; k < _problem.Blocks.Length; k++)
        {
            var order = _problem.Blocks[k].Order;
            var sizes = terms.AsSpan(_blockStart[k], order).ToArray();

            // The rounding error of an eigenvalue grows with the order.
            worst = Math.Max(worst, blockAt(k, work).Violation(work, 0, sizes) / Math.Sqrt(order));
        }

        return worst;
    }

    // A matrix that is not whole keeps its form where it can: a factor if nothing has changed, and a pattern always.
    private PointMatrix Unflatten(double[] values, int block, PointMatrix template)
    {
        var (first, end, isChanged) = (_blockStart[block], _blockStart[block + 1], template is not FactoredMatrix);
        (int I, int J) PlaceOf(int e) => (_heads[e].First - first, _heads[e].Second - first);
        double ValueOf(int e) => (_heads[e].First == _heads[e].Second ? 1 : 0.5) * values[e];
        for (var e = first; e < end && !isChanged; e++)
            isChanged = ValueOf(e) != template[PlaceOf(e).I, PlaceOf(e).J];
        if (!isChanged)
            return template;
        if (template is EntryMatrix held
            && Enumerable.Range(first, end - first).All(e => values[e] == 0 || PositionOf(e) >= 0))
        {
            var isOpen = Array.ConvertAll(values[first..(first + held.Order)], diagonal => diagonal == 0 ? 0.0 : 1);
            var kept = (EntryMatrix)held.Scaled(1, isOpen);
            for (var e = first; e < end; e++)
            {
                if (PositionOf(e) is var p and >= 0)
                    kept.Lower.Values[p] = ValueOf(e);
            }

            return kept;
        }

        var matrix = template.ToWhole().Clone();
        for (var j = 0; j < matrix.Rows; j++)
        {
            for (var i = 0; i < matrix.Rows; i++)
                matrix[i, j] = values[first + i] == 0 || values[first + j] == 0 ? 0 : matrix[i, j];
        }

        for (var e = first; e < end; e++)
            matrix[PlaceOf(e).I, PlaceOf(e).J] = matrix[PlaceOf(e).J, PlaceOf(e).I] = ValueOf(e);
        return matrix;

        int PositionOf(int e) => ((EntryMatrix)template).PositionOf(PlaceOf(e).I, PlaceOf(e).J);
    }

    private bool IsLine(int entry) =>
        entry >= FirstConic && _heads[entry].First == entry && _heads[entry].Second == entry;

    private IEnumerable<(int First, int End)> Parts()
    {
        var first = FirstConic;
        foreach (var cone in _problem.Cones)
            yield return (first, first += cone.Size);
        for (var k = 0; k < _problem.Blocks.Length; k++)
            yield return (_blockStart[k], _blockStart[k + 1]);
    }

    private bool IsInsideCone(double[] values, List<int> entries)
    {
        var (first, second) = _heads[entries[^1]];
        var squares = entries.Sum(e => IsHead(e) ? 0 : values[e] * values[e]);
        return squares < (first == second ? 1 : 2) * values[first] * values[second];
    }

    private bool IsDefinite(double[] values, List<int> entries, Workers workers)
    {
        var heads = entries.FindAll(IsHead);
        var matrix = new DenseMatrix(heads.Count, heads.Count);
        foreach (var e in entries)
            matrix[heads.BinarySearch(_heads[e].First), heads.BinarySearch(_heads[e].Second)] = values[e];
        return Dense.TryCholesky(workers, matrix);
    }

    private int Add(double constant, (int First, int Second) heads)
    {
        _constants.Add(constant);
        _heads.Add(heads);
        return Count - 1;
    }

    private void AddBlock(SparseBuilder entries, MatrixBlock block)
    {
        // A large sparse block must not cost its order squared.
        var (first, isDense) = (Count, (long)block.Order * block.Order <= 16L * (block.Entries.Length + block.Order));
        var table = new int[isDense ? block.Order * block.Order : 0];
        var map = isDense ? null : new Dictionary<long, int>();
        for (var i = 0; i < block.Order; i++)
            Add(0, (first + i, first + i));
        for (var t = -1; t < block.TermCount; t++)
        {
            foreach (var (row, column, value) in t < 0 ? block.Constant : block.Term(t))
            {
                var place = row + ((long)column * block.Order);
                ref var entry = ref map is null
                    ? ref table[place]
                    : ref CollectionsMarshal.GetValueRefOrAddDefault(map, place, out _);
                entry = entry > 0 ? entry : 1 + (row == column ? first + row : Add(0, (first + row, first + column)));
                if (t < 0)
                    _constants[entry - 1] = value;
                else
                    entries.Add(entry - 1, block.Variables[t], value);
            }
        }
    }
}
