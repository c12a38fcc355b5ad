using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>
/// A problem as the methods see it: minimise c'v + x'Qx/2 subject to A v + b in K, with v = (x, φ(x)). Its optimality
/// conditions are c + Qx = A'y with y in the dual cone and orthogonal to the slack. Each finite side of a bound or row
/// is one scalar row, and each cone is mapped to its standard kind.
/// </summary>
internal sealed class StandardForm
{
    private readonly ProblemData _problem;
    private readonly int[] _position;
    private readonly PartialMatrix?[] _partials;
    private readonly List<int> _origins = [];
    private readonly List<double> _signs = [];

    public StandardForm(
        ProblemData problem, AnalysisCache cache, Workers workers, bool keepOrder = false, bool[]? onPattern = null)
    {
        _problem = problem;
        _position = keepOrder ? CountingSort.Identity(problem.ColumnCount) : PositionsByDensity(problem);
        Cost = new double[problem.ColumnCount];
        for (var j = 0; j < Cost.Length; j++)
            Cost[_position[j]] = problem.Cost[j];
        Quadratic = problem.Quadratic is { Count: > 0 } quadratic ? Renumber(quadratic) : null;

        var rows = new SparseBuilder(problem.Rows.Count + problem.ConeRows.Count + Cost.Length);
        var offsets = new List<double>();
        AddRanges(rows, offsets, equalities: true, bounds: true);
        AddRanges(rows, offsets, equalities: true, bounds: false);
        var equalityCount = offsets.Count;
        AddRanges(rows, offsets, equalities: false, bounds: false);
        FirstBound = offsets.Count;
        AddRanges(rows, offsets, equalities: false, bounds: true);
        var scalarCount = offsets.Count;
        AddCones(rows, offsets);

        var blocks = Array.ConvertAll(problem.Blocks, Renumber);
        Cone = new ProductCone(
            equalityCount,
            scalarCount,
            Array.ConvertAll(problem.Cones, cone => cone with { Kind = cone.Kind.Standard }),
            Array.ConvertAll(blocks, block => (block.Order, SlackPattern.Of(block))),
            cache,
            workers,
            onPattern);
        _partials = new PartialMatrix?[blocks.Length];
        Map = new ConstraintMap(Cone, rows.Build(offsets.Count, Cost.Length), blocks);
        Offset = Cone.NewSlack();
        offsets.CopyTo(Offset);
        var logDets = new List<LogDetTerm>();
        for (var k = 0; k < blocks.Length; k++)
        {
            WriteConstant(blocks[k], Cone.Blocks[k]);
            if (blocks[k].LogDetWeight > 0)
                logDets.Add(new LogDetTerm(k, Cone.Blocks[k], blocks[k].LogDetWeight));
        }

        LogDetTerms = logDets.ToArray();
    }

    public int VariableCount => _problem.VariableCount;

    public ProductCone Cone { get; }

    public ConstraintMap Map { get; }

    /// <summary>b, as a slack.</summary>
    public double[] Offset { get; }

    public double[] Cost { get; }

    public LogDetTerm[] LogDetTerms { get; }

    public SparseMatrix? Quadratic { get; }

    public ISmoothFunctions? Smooth => _problem.Smooth;

    /// <summary>The scalar rows from this one on are bounds on single variables.</summary>
    public int FirstBound { get; }

    /// <summary>The scalar inequalities that are not bounds.</summary>
    public RowRange InequalityRows => new(Cone.EqualityCount, FirstBound);

    public RowRange Bounds => new(FirstBound, Cone.ScalarCount);

    /// <summary>The problem that this restates, whose constant presolve has taken out.</summary>
    public ProblemData Problem => _problem;

    /// <summary>slack = A v + b.</summary>
    public void Evaluate(double[] columns, double[] slack)
    {
        Map.Apply(columns, slack);
        Vectors.AddScaled(1, Offset, slack);
    }

    /// <summary>The sum of the log det terms, at a factored slack.</summary>
    public double LogDetValue(ConeFactor slack)
    {
        var sum = 0.0;
        foreach (var term in LogDetTerms)
            sum += term.Value(slack);
        return sum;
    }

    /// <summary>
    /// The point in the problem's own terms. Its matrices are views of <paramref name="multiplier"/>.
    /// </summary>
    public PointData ToPoint(double[] x, double[] multiplier)
    {
        var n = VariableCount;
        var point = new PointData(
            new double[n], new double[n], new double[_problem.Rows.RowCount],
            multiplier.AsSpan(Cone.ScalarCount..Cone.RowCount).ToArray(), new PointMatrix[Cone.Blocks.Length]);
        for (var j = 0; j < n; j++)
            point.X[j] = x[_position[j]];
        for (var i = 0; i < Cone.ScalarCount; i++)
            MultiplierOf(point, _origins[i]) += _signs[i] * multiplier[i];
        MapCones(point.Cones);
        for (var k = 0; k < point.Blocks.Length; k++)
        {
            var shape = Cone.Blocks[k];
            point.Blocks[k] = shape.Filled is { } filled
                ? (_partials[k] ??= PartialMatrix.Of(filled.Lower)!).WithValues(shape.Entries(multiplier).ToArray())
                : shape.Multiplier(multiplier);
        }

        return point;
    }

    public double[] VariablesOf(PointData point)
    {
        var x = new double[VariableCount];
        for (var j = 0; j < x.Length; j++)
            x[_position[j]] = point.X[j];
        return x;
    }

    public double[] MultipliersOf(PointData point) => Gather(point, isChange: false);

    /// <summary>Changes of the constraints, given in the places of their multipliers, and laid out as those.</summary>
    public double[] SlacksOf(PointData changes) => Gather(changes, isChange: true);

    private double[] Gather(PointData point, bool isChange)
    {
        var multiplier = Cone.NewMultiplier();
        for (var i = 0; i < Cone.ScalarCount; i++)
        {
            var value = _signs[i] * MultiplierOf(point, _origins[i]);
            multiplier[i] = i < Cone.EqualityCount || isChange ? value : Math.Max(value, 0);
        }

        point.Cones.CopyTo(multiplier, Cone.ScalarCount);
        MapCones(multiplier.AsSpan(Cone.ScalarCount), inverse: !isChange);
        for (var k = 0; k < point.Blocks.Length; k++)
            point.Blocks[k].ToWhole().CopyTo(Cone.Blocks[k].Multiplier(multiplier));
        return multiplier;
    }

    // An origin is a row's index, or the complement of a variable's.
    private static ref double MultiplierOf(PointData point, int origin) =>
        ref origin >= 0 ? ref point.Rows[origin] : ref point.Bounds[~origin];

    // Row i of the Newton matrix meets the matrices F_j with j <= i, so the densest go last (Fujisawa, Kojima, Nakata).
    private static int[] PositionsByDensity(ProblemData problem)
    {
        var n = problem.ColumnCount;
        if (problem.Smooth is not null || problem.Blocks.Length == 0
            || Array.Exists(problem.Blocks, b => b.Schur is not null))
            return CountingSort.Identity(n);

        var density = new int[n];
        foreach (var block in problem.Blocks)
        {
            for (var t = 0; t < block.TermCount; t++)
                density[block.Variables[t]] = Math.Max(density[block.Variables[t]], int.Log2(block.Term(t).Length));
        }

        var (order, position) = (CountingSort.By(density, 32, n), new int[n]);
        for (var k = 0; k < n; k++)
            position[order[k]] = k;
        return position;
    }

    private SparseMatrix Renumber(SparseMatrix lower)
    {
        var builder = new SparseBuilder(lower.Count);
        for (var i = 0; i < lower.RowCount; i++)
        {
            for (var p = lower.RowStart[i]; p < lower.RowStart[i + 1]; p++)
                builder.AddLower(_position[i], _position[lower.Columns[p]], lower.Values[p]);
        }

        return builder.Build(lower.RowCount, lower.RowCount);
    }

    private MatrixBlock Renumber(MatrixBlock block)
    {
        var variables = new int[block.TermCount];
        for (var t = 0; t < variables.Length; t++)
            variables[t] = _position[block.Variables[t]];
        return block.WithVariables(variables);
    }

    private void AddRanges(SparseBuilder rows, List<double> offsets, bool equalities, bool bounds)
    {
        var (lower, upper) = bounds ? (_problem.Lower, _problem.Upper) : (_problem.RowLower, _problem.RowUpper);
        for (var i = 0; i < lower.Length; i++)
        {
            if (lower[i] == upper[i] != equalities)
                continue;
            if (double.IsFinite(lower[i]))
                AddSide(i, 1, lower[i]);
            if (double.IsFinite(upper[i]) && !equalities)
                AddSide(i, -1, upper[i]);
        }

        void AddSide(int i, double sign, double bound)
        {
            if (bounds)
                rows.Add(offsets.Count, _position[i], sign);
            else
                AddRow(rows, offsets.Count, _problem.Rows, i, sign);
            offsets.Add(-sign * bound);
            _origins.Add(bounds ? ~i : i);
            _signs.Add(sign);
        }
    }

    private void AddCones(SparseBuilder rows, List<double> offsets)
    {
        var first = 0;
        foreach (var (kind, size) in _problem.Cones)
        {
            var image = kind.MappedEntries > 0 ? new double[kind.MappedEntries] : [];
            for (var place = 0; place < size; place++)
            {
                if (place >= image.Length)
                {
                    AddRow(rows, offsets.Count + first + place, _problem.ConeRows, first + place, 1);
                    continue;
                }

                Array.Clear(image);
                image[place] = 1;
                kind.Map(image);
                for (var i = 0; i < image.Length; i++)
                {
                    if (image[i] != 0)
                        AddRow(rows, offsets.Count + first + i, _problem.ConeRows, first + place, image[i]);
                }
            }

            first += size;
        }

        var mapped = (double[])_problem.ConeOffset.Clone();
        MapCones(mapped);
        offsets.AddRange(mapped.AsSpan());
    }

    private void AddRow(SparseBuilder rows, int row, SparseMatrix source, int sourceRow, double scale)
    {
        for (var p = source.RowStart[sourceRow]; p < source.RowStart[sourceRow + 1]; p++)
            rows.Add(row, _position[source.Columns[p]], scale * source.Values[p]);
    }

    private void MapCones(Span<double> values, bool inverse = false)
    {
        foreach (var (kind, size) in _problem.Cones)
        {
            if (inverse)
                kind.Unmap(values[..size]);
            else
                kind.Map(values[..size]);
            values = values[size..];
        }
    }

    private void WriteConstant(MatrixBlock block, BlockShape shape)
    {
        foreach (var (row, column, value) in block.Constant)
        {
            if (shape.Pattern is { } pattern)
                Offset[shape.SlackOffset + pattern.PositionOf(row, column)] = value;
            else
                shape.FullSlack(Offset)[row, column] = shape.FullSlack(Offset)[column, row] = value;
        }
    }
}
