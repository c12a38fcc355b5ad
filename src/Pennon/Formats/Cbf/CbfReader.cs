using Pennon.Conic;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>Reads the sections of a file in the Conic Benchmark Format into a <see cref="CbfModel"/>.</summary>
internal sealed class CbfReader(TextInput input)
{
    private const int NewestVersion = 4;

    private readonly CbfModel _model = new(input.Path);
    private readonly CbfVectorCones _vectorCones = new();
    private readonly HashSet<string> _sections = [];
    private string _section = "";
    private MatrixVariables? _matrices;

    // Whether the entry that is being read lies above the diagonal of a matrix.
    private bool _isMirrored;

    private MatrixVariables Matrices =>
        _matrices ??= new MatrixVariables(input.Path, _model.VariablesLine, _model.Variables.Size, _model.MatrixOrders);

    public static ProblemData Read(string path)
    {
        using var input = new TextInput(path);
        return new CbfReader(input).ReadSections();
    }

    private ProblemData ReadSections()
    {
        while (TryNextRecord())
        {
            var keyword = input.NextToken();
            _section = TextInput.Decode(keyword).ToUpperInvariant();
            if (_sections.Count == 0 && _section != "VER")
                throw input.Expected("VER, which starts a CBF file", keyword);
            if (!_sections.Add(_section))
                throw input.Error($"the section {_section} is a duplicate. Give each section once.");
            if (!TryReadStructure() && !TryReadData())
                throw input.Expected("a keyword such as VAR or ACOORD after the entries that were announced", keyword);
        }

        if (!_sections.Contains("OBJSENSE"))
            throw input.EndedBefore("OBJSENSE");
        return _model.Build(Matrices);
    }

    private bool TryReadStructure()
    {
        if (_matrices is not null && _section is "VAR" or "CON" or "PSDVAR" or "PSDCON")
            throw input.Error($"{_section} must come before the coefficients.");
        switch (_section)
        {
            case "VER":
                NextRecord().ReadInteger("a version", 1, NewestVersion);
                break;
            case "OBJSENSE":
                var sense = NextRecord().NextToken();
                _model.Maximize = System.Text.Ascii.EqualsIgnoreCase(sense, "MAX"u8);
                if (!_model.Maximize && !System.Text.Ascii.EqualsIgnoreCase(sense, "MIN"u8))
                    throw input.Expected("MIN or MAX", sense);
                break;
            case "VAR":
                (_model.VariablesLine, _model.Variables) = (input.LineNumber + 1, ReadCones());
                break;
            case "CON":
                (_model.RowsLine, _model.Rows) = (input.LineNumber + 1, ReadCones());
                break;
            case "PSDVAR":
                (_model.VariablesLine, _model.MatrixOrders) = (input.LineNumber + 1, ReadOrders());
                break;
            case "PSDCON":
                _model.BlockOrders = ReadOrders();
                break;
            case "INT":
                RequireNone("integer variables (INT) are not supported. Remove the section to solve the relaxation.");
                break;
            case "POWCONES" or "POW*CONES":
                CbfPowerCones.Read(NextRecord, _section == "POW*CONES", _vectorCones);
                break;
            case "CHANGE":
                throw input.Error(
                    "a sequence of problems (CHANGE) is not supported. Cut the file here to solve the first.");
            default:
                return false;
        }

        return true;
    }

    private bool TryReadData()
    {
        Action? readEntry = _section switch
        {
            "OBJACOORD" => () => Add(_model.Cost, [ReadVariable()]),
            "OBJFCOORD" => () => Add(_model.Cost, [ReadMatrixVariable(out var weight)], weight),
            "ACOORD" => () => Add(_model.Coefficients, [ReadRow(), ReadVariable()]),
            "FCOORD" => () => Add(_model.Coefficients, [ReadRow(), ReadMatrixVariable(out var weight)], weight),
            "BCOORD" => () => Add(_model.Offsets, [ReadRow()]),
            "HCOORD" => () => ReadBlockEntry(isConstant: false),
            "DCOORD" => () => ReadBlockEntry(isConstant: true),
            _ => null,
        };
        if (_section == "OBJBCOORD")
            _model.Constant = NextRecord().ReadNumber("the objective's constant");
        else if (readEntry is null)
            return false;
        else
            ReadEntries(readEntry);
        return true;
    }

    private void ReadEntries(Action readEntry)
    {
        _ = Matrices;
        for (var count = NextRecord().ReadInteger("the number of entries"); count > 0; count--)
        {
            NextRecord();
            _isMirrored = false;
            readEntry();
        }
    }

    private CbfCones ReadCones()
    {
        var size = NextRecord().ReadInteger("the total size of the cones");
        var (count, line) = (input.ReadInteger("the number of cones"), input.LineNumber);
        var cones = new CbfCones();
        for (var k = 0; k < count; k++)
        {
            var (kind, vector) = KindOf(NextRecord().NextToken());
            var (least, most) = vector?.Sizes ?? (kind == CbfCone.Semidefinite ? 1 : 0, int.MaxValue);
            var length = input.ReadInteger("a cone's size", least, Math.Max(least, Math.Min(most, size - cones.Size)));
            if (kind == CbfCone.Semidefinite && MatrixVariables.SizeOf(CbfCones.OrderOf(length)) != length)
                throw input.Error($"SVECPSD holds a triangle of n(n+1)/2 entries, and {length} is no such number.");
            cones.Add(kind, length, vector);
        }

        return cones.Size == size
            ? cones
            : throw new ProblemFormatException(
                input.Path, line, $"the cones' sizes add up to {cones.Size}, not to {size}.");
    }

    private (CbfCone Kind, ConeKind? Vector) KindOf(ReadOnlySpan<byte> token)
    {
        var name = TextInput.Decode(token).ToUpperInvariant();
        if (Array.IndexOf(CbfCones.Names, name) is >= 0 and var kind)
            return ((CbfCone)kind, null);
        return (CbfCone.Vector, _vectorCones.KindOf(name) ?? throw input.Error(name.StartsWith('@')
            ? $"the cone {TextInput.Quote(token)} is not among those of an earlier POWCONES or POW*CONES section."
            : $"the cone {TextInput.Quote(token)} is not supported. " +
                $"Pennon has {string.Join(", ", CbfCones.Names)}, {CbfVectorCones.Listed}, PSDVAR and PSDCON."));
    }

    private int[] ReadOrders()
    {
        var orders = new List<int>();
        for (var count = NextRecord().ReadInteger("the number of matrices"); count > 0; count--)
            orders.Add(NextRecord().ReadInteger("a matrix's order", 1, Limits.MatrixOrder));
        return orders.ToArray();
    }

    private void RequireNone(string cause)
    {
        var error = input.Error(cause);
        if (NextRecord().ReadInteger("a count") > 0)
            throw error;
        input.SkipRestOfLine();
    }

    private int ReadVariable() => ReadIndex("a variable's index", _model.Variables.Size, "VAR");

    private int ReadRow() => ReadIndex("a constraint's index", _model.Rows.Size, "CON");

    // An entry off the diagonal stands for its mirror image too, so it counts twice in an inner product.
    private int ReadMatrixVariable(out double weight)
    {
        var matrix = ReadIndex("a matrix variable's index", _model.MatrixOrders.Length, "PSDVAR");
        var (row, column) = ReadPlace(_model.MatrixOrders[matrix]);
        weight = row == column ? 1 : 2;
        return Matrices.PositionOf(matrix, row, column);
    }

    private void ReadBlockEntry(bool isConstant)
    {
        var block = ReadIndex("a matrix constraint's index", _model.BlockOrders.Length, "PSDCON");
        var matrix = isConstant ? 0 : ReadVariable() + 1;
        var (row, column) = ReadPlace(_model.BlockOrders[block]);
        Add(_model.BlockEntries, [block, matrix, column, row]);
    }

    private (int Row, int Column) ReadPlace(int order)
    {
        var (i, j) =
            (input.ReadInteger("a row index", 0, order - 1), input.ReadInteger("a column index", 0, order - 1));
        _isMirrored = i < j;
        return (Math.Max(i, j), Math.Min(i, j));
    }

    private int ReadIndex(string what, int count, string declaration) => count > 0
        ? input.ReadInteger(what, 0, count - 1)
        : throw input.Error($"{_section} needs a {declaration} section before it.");

    private void Add(EntryTable table, ReadOnlySpan<int> indices, double weight = 1)
    {
        var value = weight * input.ReadNumber("a coefficient");
        if (!double.IsFinite(value))
            throw input.Error("the coefficient is too large.");
        table.Add(indices, value, input.LineNumber, _isMirrored);
    }

    private TextInput NextRecord() => TryNextRecord() ? input : throw input.EndedBefore($"the end of {_section}");

    private bool TryNextRecord()
    {
        if (!input.AtLineEnd && input.Peek() != '#')
            throw input.Expected("the end of the line", input.Rest);
        while (input.NextLine())
        {
            if (input.Peek() != '#')
                return true;
            input.SkipComment();
        }

        return false;
    }
}
