using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// Writes the Conic Benchmark Format. A range takes two rows, and a variable's bound other than 0 takes one. Matrix
/// variables that came from a CBF or SeDuMi file stay matrix variables.
/// </summary>
internal sealed class CbfWriter
{
    private readonly ProblemData _problem;
    private readonly CbfCones _variables = new(), _rows = new();
    private readonly CbfVectorCones _vectorCones = new();
    private readonly int _matrixCount, _scalarCount;

    // For each variable from _scalarCount on, its matrix, row and column.
    private readonly List<(int Matrix, int Row, int Column)> _places = [];

    // The sections OBJFCOORD to DCOORD.
    private readonly EntryTable _objF = new(3), _objA = new(1);
    private readonly EntryTable _f = new(4), _a = new(2), _b = new(1), _h = new(4), _d = new(3);

    private CbfWriter(ProblemData problem)
    {
        _problem = problem;
        (_matrixCount, _scalarCount) = FindMatrixVariables(problem);
        for (var k = 0; k < _matrixCount; k++)
            _places.AddRange(problem.Blocks[k].Entries.Select(entry => (k, entry.Row, entry.Column)));
    }

    public static void Write(ProblemData problem, TextOutput output)
    {
        new FormatFit(problem, "CBF").RequireAffine();
        var writer = new CbfWriter(problem);
        writer.AddObjective();
        writer.AddRowsAndBounds();
        writer.AddCones();
        writer.AddBlocks();
        writer.WriteTo(output);
    }

    /// <summary>Whether its partial blocks can be written as they are, with the variables in their order.</summary>
    public static bool TakesStored(ProblemData problem) =>
        problem.Listing is { Matrices: [.., { ByRows: false } last] }
        && last.Block < FindMatrixVariables(problem).Matrices;

    /// <summary>
    /// The leading blocks that are the last variables' own matrices, if no other block uses those variables.
    /// </summary>
    private static (int Matrices, int Scalars) FindMatrixVariables(ProblemData problem)
    {
        var scalars = problem.Blocks is [{ Variables: [var first, ..] }, ..] ? first : 0;
        int matrices = 0, next = scalars;
        while (matrices < problem.Blocks.Length && MatrixVariables.IsMatrixVariable(problem.Blocks[matrices], next))
            next += problem.Blocks[matrices++].TermCount;
        var separate =
            problem.Blocks.Skip(matrices).All(block => block.TermCount == 0 || block.Variables[^1] < scalars);
        return next == problem.VariableCount && separate ? (matrices, scalars) : (0, problem.VariableCount);
    }

    private void AddObjective()
    {
        for (var j = 0; j < _problem.VariableCount; j++)
            AddTerm(_objA, _objF, [], j, _problem.Maximize ? -_problem.Cost[j] : _problem.Cost[j]);
    }

    private void AddRowsAndBounds()
    {
        var rows = _problem.Rows;
        for (var i = 0; i < rows.RowCount; i++)
        {
            if (double.IsInfinity(_problem.RowLower[i]) && double.IsInfinity(_problem.RowUpper[i]))
                AddLinearRow(CbfCone.Free, rows.ColumnsOf(i), rows.ValuesOf(i), 0);
            AddBounds(rows.ColumnsOf(i), rows.ValuesOf(i), _problem.RowLower[i], _problem.RowUpper[i]);
        }

        for (var j = 0; j < _problem.VariableCount; j++)
        {
            var (lower, upper) = (_problem.Lower[j], _problem.Upper[j]);
            if (j < _scalarCount)
            {
                var kind = lower == 0 ? (upper == 0 ? CbfCone.Zero : CbfCone.Nonnegative)
                    : upper == 0 ? CbfCone.Nonpositive : CbfCone.Free;
                _variables.Add(kind, 1);
                (lower, upper) =
                    (lower == 0 ? double.NegativeInfinity : lower, upper == 0 ? double.PositiveInfinity : upper);
            }

            AddBounds([j], [1], lower, upper);
        }
    }

    private void AddBounds(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        if (double.IsFinite(lower))
            AddLinearRow(lower == upper ? CbfCone.Zero : CbfCone.Nonnegative, columns, values, -lower);
        if (double.IsFinite(upper) && lower != upper)
            AddLinearRow(CbfCone.Nonpositive, columns, values, -upper);
    }

    private void AddLinearRow(CbfCone kind, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double offset)
    {
        AddRow(_rows.Size, columns, values, offset);
        _rows.Add(kind, 1);
    }

    private void AddCones()
    {
        var (rows, first) = (_problem.ConeRows, 0);
        foreach (var (kind, size) in _problem.Cones)
        {
            for (var i = first; i < first + size; i++)
                AddRow(_rows.Size + i - first, rows.ColumnsOf(i), rows.ValuesOf(i), _problem.ConeOffset[i]);
            _rows.Add(CbfCone.Vector, size, kind);
            first += size;
        }
    }

    private void AddRow(int row, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double offset)
    {
        for (var p = 0; p < columns.Length; p++)
            AddTerm(_a, _f, [row], columns[p], values[p]);
        if (offset != 0)
            _b.Add([row], offset);
    }

    private void AddTerm(EntryTable scalars, EntryTable matrices, ReadOnlySpan<int> row, int variable, double value)
    {
        if (value == 0)
            return;
        if (variable < _scalarCount)
        {
            scalars.Add([.. row, variable], value);
            return;
        }

        var (matrix, i, j) = _places[variable - _scalarCount];
        matrices.Add([.. row, matrix, i, j], i == j ? value : value / 2);
    }

    private void AddBlocks()
    {
        for (var k = 0; k < _problem.Blocks.Length - _matrixCount; k++)
        {
            var block = _problem.Blocks[_matrixCount + k];
            foreach (var (row, column, value) in block.Constant)
                _d.Add([k, row, column], value);
            for (var t = 0; t < block.TermCount; t++)
            {
                foreach (var (row, column, value) in block.Term(t))
                    _h.Add([k, block.Variables[t], row, column], value);
            }
        }
    }

    private void WriteTo(TextOutput output)
    {
        var version = _problem.Cones.Select(cone => CbfVectorCones.VersionOf(cone.Kind)).DefaultIfEmpty(1).Max();
        output.Write("VER\n").WriteLine([version]);
        CbfPowerCones.Write(_problem.Cones, _vectorCones, output);
        output.Write("\nOBJSENSE\n").Write(_problem.Maximize ? "MAX\n" : "MIN\n");
        WriteOrders("PSDVAR", _problem.Blocks.AsSpan(0, _matrixCount), output);
        WriteCones("VAR", _variables, output);
        WriteOrders("PSDCON", _problem.Blocks.AsSpan(_matrixCount), output);
        WriteCones("CON", _rows, output);
        WriteEntries("OBJFCOORD", _objF, output);
        WriteEntries("OBJACOORD", _objA, output);
        if (_problem.Constant != 0)
            output.Write("\nOBJBCOORD\n").WriteLine([_problem.Maximize ? -_problem.Constant : _problem.Constant]);
        WriteEntries("FCOORD", _f, output);
        WriteEntries("ACOORD", _a, output);
        WriteEntries("BCOORD", _b, output);
        WriteEntries("HCOORD", _h, output);
        WriteEntries("DCOORD", _d, output);
    }

    private static void WriteOrders(string keyword, ReadOnlySpan<MatrixBlock> blocks, TextOutput output)
    {
        if (!blocks.IsEmpty)
            output.Write($"\n{keyword}\n").WriteLine([blocks.Length]);
        foreach (var block in blocks)
            output.WriteLine([block.Order]);
    }

    private void WriteCones(string keyword, CbfCones cones, TextOutput output)
    {
        if (cones.Size > 0)
            output.Write($"\n{keyword}\n").WriteLine([cones.Size, cones.Runs.Count]);
        foreach (var run in cones.Runs)
        {
            var name = run.Vector is null ? CbfCones.Names[(int)run.Kind] : _vectorCones.NameOf(run.Vector);
            output.Write(name).Write(' ').WriteLine([run.Size]);
        }
    }

    private static void WriteEntries(string keyword, EntryTable entries, TextOutput output)
    {
        if (entries.Count > 0)
            output.Write($"\n{keyword}\n").WriteLine([entries.Count]);
        entries.Write(CountingSort.Identity(entries.Count), output);
    }
}
