using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>One of <see cref="Parts"/>, or one side of it.</summary>
internal readonly record struct Member(int Part, BoundSide Side);

/// <summary>
/// A problem's constraints in one numbering: the variables' bounds, then the rows, the cones and the blocks.
/// </summary>
internal sealed class Parts
{
    private readonly int[] _firsts;
    private readonly int[] _coneStarts;

    public Parts(ProblemData problem)
    {
        Problem = problem;
        var firstCone = problem.VariableCount + problem.Rows.RowCount;
        _firsts = [0, problem.VariableCount, firstCone, firstCone + problem.Cones.Length];
        _coneStarts = new int[problem.Cones.Length + 1];
        for (var k = 0; k < problem.Cones.Length; k++)
            _coneStarts[k + 1] = _coneStarts[k] + problem.Cones[k].Size;
        Coefficients = Terms(null);
    }

    public ProblemData Problem { get; }

    public int Count => _firsts[^1] + Problem.Blocks.Length;

    /// <summary>Parts by columns: the sum of the magnitudes of a column's coefficients in a part.</summary>
    public SparseMatrix Coefficients { get; }

    public (CulpritKind Kind, int Index) this[int part]
    {
        get
        {
            var kind = _firsts.Length - 1;
            while (part < _firsts[kind])
                kind--;
            return ((CulpritKind)kind, part - _firsts[kind]);
        }
    }

    /// <summary>Where a cone lies among the entries of all cones.</summary>
    public Range EntriesOf(int cone) => _coneStarts[cone].._coneStarts[cone + 1];

    /// <summary>Whether a compiler added the part, which is then nobody's fault.</summary>
    public bool IsAuxiliary(int part) => Problem.Origins is { } origins && this[part] is var (kind, index)
        && (kind == CulpritKind.Variable ? index >= origins.VariableCount : origins.NameOf(kind, index) is null);

    /// <summary>The bounds of a variable or a row; NaN for a cone or a block.</summary>
    public (double Lower, double Upper) BoundsOf(int part) => this[part] switch
    {
        (CulpritKind.Variable, var j) => (Problem.Lower[j], Problem.Upper[j]),
        (CulpritKind.Row, var i) => (Problem.RowLower[i], Problem.RowUpper[i]),
        _ => (double.NaN, double.NaN),
    };

    /// <summary>What a part asks for: nothing, one thing, or the two sides of a range.</summary>
    public IEnumerable<Member> MembersOf(int part)
    {
        var (lower, upper) = BoundsOf(part);
        if (double.IsNaN(lower) || (lower == upper && double.IsFinite(lower)))
        {
            yield return new(part, lower == upper ? BoundSide.Both : BoundSide.None);
            yield break;
        }

        if (!double.IsNegativeInfinity(lower))
            yield return new(part, BoundSide.Lower);
        if (!double.IsPositiveInfinity(upper))
            yield return new(part, BoundSide.Upper);
    }

    /// <summary>The multiplier of a bound or a row. Of a cone or a block, its product with the identity.</summary>
    public double MultiplierOf(int part, PointData point) => this[part] switch
    {
        (CulpritKind.Variable, var j) => point.Bounds[j],
        (CulpritKind.Row, var i) => point.Rows[i],
        (CulpritKind.Cone, var k) => Enumerable.Range(0, Problem.Cones[k].Size)
            .Sum(place => Problem.Cones[k].Kind.Center(place) * point.Cones[_coneStarts[k] + place]),
        (_, var k) => Enumerable.Range(0, point.Blocks[k].Order).Sum(i => point.Blocks[k][i, i]),
    };

    /// <summary>A part's multiplier times its slack at the given columns; negative if it is violated.</summary>
    public double ProductOf(int part, PointData point, double[] columns)
    {
        var (kind, index) = this[part];
        var product = 0.0;
        if (kind == CulpritKind.Matrix)
        {
            var (block, multiplier) = (Problem.Blocks[index], point.Blocks[index]);
            for (var t = 0; t < block.TermCount; t++)
                product += columns[block.Variables[t]] * multiplier.Inner(block.Term(t));
            return product + multiplier.Inner(block.Constant);
        }

        if (kind == CulpritKind.Cone)
            return Vectors.Dot(ConeAt(index, columns), point.Cones.AsSpan(EntriesOf(index)));
        var (factor, (lower, upper)) = (MultiplierOf(part, point), BoundsOf(part));
        var bound = factor > 0 ? lower : upper;
        return double.IsFinite(bound) ? factor * (ValueOf(part, columns) - bound) : 0;
    }

    /// <summary>The value of a variable or a row.</summary>
    public double ValueOf(int part, double[] columns) =>
        part < Problem.VariableCount ? columns[part] : Problem.Rows.RowDot(this[part].Index, columns);

    public double[] ConeAt(int cone, double[] columns)
    {
        var values = Problem.ConeOffset[EntriesOf(cone)];
        for (var i = 0; i < values.Length; i++)
            values[i] += Problem.ConeRows.RowDot(_coneStarts[cone] + i, columns);
        return values;
    }

    /// <summary>As <see cref="Coefficients"/>, with each coefficient times its multiplier, if any.</summary>
    public SparseMatrix Terms(PointData? point)
    {
        var terms = new SparseBuilder();
        void AddRow(int part, SparseMatrix rows, int row, double multiplier)
        {
            for (var p = rows.RowStart[row]; p < rows.RowStart[row + 1]; p++)
                terms.Add(part, rows.Columns[p], Math.Abs(multiplier * rows.Values[p]));
        }

        var part = 0;
        for (; part < Problem.VariableCount; part++)
            terms.Add(part, part, Math.Abs(point?.Bounds[part] ?? 1));
        for (var i = 0; i < Problem.Rows.RowCount; i++)
            AddRow(part++, Problem.Rows, i, point?.Rows[i] ?? 1);
        for (var k = 0; k < Problem.Cones.Length; k++, part++)
        {
            for (var i = _coneStarts[k]; i < _coneStarts[k + 1]; i++)
                AddRow(part, Problem.ConeRows, i, point?.Cones[i] ?? 1);
        }

        for (var k = 0; k < Problem.Blocks.Length; k++, part++)
        {
            var block = Problem.Blocks[k];
            for (var t = 0; t < block.TermCount; t++)
            {
                var sum = 0.0;
                foreach (var (row, column, value) in block.Term(t))
                    sum += Math.Abs(value * (point?.Blocks[k][row, column] ?? 1));
                terms.Add(part, block.Variables[t], sum);
            }
        }

        return terms.Build(Count, Problem.ColumnCount);
    }
}
