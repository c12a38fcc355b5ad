using Pennon.Modeling;
using Pennon.Problems;

namespace Pennon.Formats;

/// <summary>
/// Reads an AMPL .nl file, text or binary. Variables and constraints keep their order, and the first objective counts.
/// Memory follows the data that are there, never the counts that are declared.
/// </summary>
internal sealed class AmplReader
{
    // Nested sums and gradients can grow with the square of the file. This bounds their terms, at under a second and
    // 100 MB plus a multiple of the file's size. A real file lists its Jacobian's entries, so it stays well below.
    private const long WorkAllowance = 4_000_000;
    private const long WorkPerItem = 12;

    // A suffix of this kind has real values; the others have whole numbers.
    private const int RealSuffix = 4;

    private readonly AmplInput _input;
    private readonly AmplHeader _header;
    private readonly SymbolTable _symbols = new();
    private readonly AmplExpressionReader _expressions;
    private readonly Parts _constraints = new("constraint");
    private readonly Parts _objectives = new("objective");
    private readonly List<double> _rowLower = [];
    private readonly List<double> _rowUpper = [];
    private readonly List<int> _guessed = [];
    private readonly List<double> _guesses = [];
    private bool _maximize;

    private AmplReader(AmplInput input, AmplHeader header) =>
        (_input, _header, _expressions) = (input, header, new AmplExpressionReader(input, header, _symbols));

    public static ProblemData Read(string path)
    {
        using var text = new TextInput(path);
        var header = new AmplHeader(text);
        var reader = new AmplReader(
            header.IsBinary ? new AmplBinaryInput(path, header.IsBigEndian) : new AmplTextInput(text), header);
        try
        {
            reader.ReadSegments();
            reader.RequireComplete();
        }
        catch (ArgumentException mistake)
        {
            throw reader._input.Error(mistake.Message);
        }

        try
        {
            return reader.Compile(path);
        }
        catch (Exception mistake) when (mistake is ArgumentException or InvalidOperationException)
        {
            throw new ProblemFormatException(path, 0, mistake.Message, mistake);
        }
    }

    private void ReadSegments()
    {
        for (var key = _input.ReadKey(); key >= 0; key = _input.ReadKey())
        {
            switch (key)
            {
                case 'V':
                    _expressions.ReadDefinedVariable();
                    break;
                case 'C':
                    Store(
                        _constraints.Nonlinear, "C", ReadIndex(_constraints, _header.Constraints), _expressions.Read());
                    break;
                case 'O':
                    ReadObjective();
                    break;
                case 'J':
                    ReadLinearPart(_constraints, "J", _header.Constraints);
                    break;
                case 'G':
                    ReadLinearPart(_objectives, "G", _header.Objectives);
                    break;
                case 'r':
                    ReadBounds(_header.Constraints, _rowLower, _rowUpper);
                    break;
                case 'b':
                    ReadBounds(_header.Variables, _symbols.Lower, _symbols.Upper);
                    break;
                case 'x':
                    ReadGuesses(_header.Variables, _guessed, _guesses);
                    break;
                case 'd':
                    ReadGuesses(_header.Constraints, [], []);
                    break;
                case 'k':
                    SkipColumnCounts();
                    break;
                case 'S':
                    SkipSuffix();
                    break;
                case 'F' or 'L':
                    throw _input.Error(
                        AmplHeader.Unsupported(key == 'F' ? "imported functions" : "logical constraints"));
                default:
                    throw _input.Unexpected("the letter of a segment", key);
            }
        }
    }

    private int ReadIndex(Parts parts, int count) => _input.ReadInteger($"the {parts.Name}'s number", 0, count - 1);

    private int ReadCount(int most) => _input.ReadInteger("the number of entries", 0, most);

    private void Store(Dictionary<int, Expression> parts, string segment, int index, Expression expression)
    {
        if (!parts.TryAdd(index, expression))
            throw _input.Error($"segment {segment}{index} is given twice.");
    }

    private void ReadObjective()
    {
        var index = ReadIndex(_objectives, _header.Objectives);
        _maximize |= _input.ReadInteger("the objective's sense", 0, 1) == 1 && index == 0;
        Store(_objectives.Nonlinear, "O", index, _expressions.Read());
    }

    private void ReadLinearPart(Parts parts, string segment, int count)
    {
        var (index, terms) = (ReadIndex(parts, count), ReadCount(_header.Variables));
        Store(parts.Linear, segment, index, _expressions.ReadLinear(terms));
        parts.LinearTermCount += terms;
    }

    private void ReadBounds(int count, List<double> lowers, List<double> uppers)
    {
        if (lowers.Count > 0)
            throw _input.Error("these bounds are given twice.");
        for (var k = 0; k < count; k++)
        {
            var kind = _input.ReadKey();
            if (kind == '5')
                throw _input.Error(AmplHeader.Unsupported("complementarity constraints"));
            if (kind is < '0' or > '4')
                throw _input.Unexpected("a kind of bound, from 0 to 4", kind);
            var lower = kind is '0' or '2' or '4'
                ? _input.ReadNumber("a bound", allowInfinite: true)
                : double.NegativeInfinity;
            var upper = kind is '0' or '1'
                ? _input.ReadNumber("a bound", allowInfinite: true)
                : kind == '4' ? lower : double.PositiveInfinity;
            if (double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper))
                throw _input.Error("this bound is infinite on the wrong side, so no number meets it.");
            lowers.Add(lower);
            uppers.Add(upper);
        }
    }

    private void ReadGuesses(int range, List<int> indices, List<double> values)
    {
        for (var count = ReadCount(range); count > 0; count--)
        {
            _input.StartRecord("an initial guess");
            indices.Add(_input.ReadInteger("an index", 0, range - 1));
            values.Add(_input.ReadNumber("an initial guess"));
        }
    }

    private void SkipColumnCounts()
    {
        for (var count = ReadCount(_header.Variables); count > 0; count--)
        {
            _input.StartRecord("a column count");
            _input.ReadInteger("a column count", 0, int.MaxValue);
        }
    }

    private void SkipSuffix()
    {
        var isReal = (_input.ReadInteger("the kind of suffix", 0, int.MaxValue) & RealSuffix) != 0;
        var count = ReadCount(int.MaxValue);
        if (_input.ReadName() is "sos" or "sosno")
            throw _input.Error(AmplHeader.Unsupported("special ordered sets"));
        for (; count > 0; count--)
        {
            _input.StartRecord("a suffix's value");
            _input.ReadInteger("an index", 0, int.MaxValue);
            _ = isReal
                ? _input.ReadNumber("a suffix's value", allowInfinite: true)
                : _input.ReadInteger("a suffix's value", int.MinValue, int.MaxValue);
        }
    }

    /// <summary>
    /// The format has no end mark, so only the header's counts show that a file was cut between segments.
    /// </summary>
    private void RequireComplete()
    {
        Require(_constraints.Nonlinear.Count, _header.Constraints, "constraints");
        Require(_objectives.Nonlinear.Count, _header.Objectives, "objectives");
        Require(_rowLower.Count, _header.Constraints, "bounds of constraints");
        Require(_symbols.VariableCount, _header.Variables, "bounds of variables");
        Require(_constraints.LinearTermCount, _header.JacobianEntries, "Jacobian entries");
        Require(_objectives.LinearTermCount, _header.GradientEntries, "gradient entries");

        void Require(long found, int declared, string what)
        {
            if (found < declared)
                throw _input.EndedBefore($"the last of its {declared} {what}");
        }
    }

    private ProblemData Compile(string path)
    {
        _symbols.Start.AddRange(new double[_header.Variables]);
        for (var k = 0; k < _guessed.Count; k++)
            _symbols.Start[_guessed[k]] = _guesses[k];
        if (ReadNames(path, ".col", _header.Variables) is { } columns)
            _symbols.VariableNames.Add(0, _header.Variables, j => columns[j]);
        var rows = ReadNames(path, ".row", _header.Constraints + _header.Objectives);

        var (restated, auxiliaries) = Compile(rows, Restating.KeepingRows);
        return auxiliaries.Count == 0 ? restated : Compile(rows, Restating.None).Problem with
        {
            Expansion = null,
            Objection = restated.Objection,
            Restatement = new Restatement(() => restated) { Complete = _symbols.Completion(auxiliaries) },
        };
    }

    private (ProblemData Problem, List<Expression> Auxiliaries) Compile(
        List<string>? rows, Restating restating, double[]? origin = null)
    {
        var compiler = new ProblemCompiler(
            _symbols, restating, WorkAllowance + (WorkPerItem * _expressions.ItemCount), origin);
        for (var i = 0; i < _header.Constraints; i++)
            compiler.AddRow(new Row(_constraints[i], _rowLower[i], _rowUpper[i]), new Label(rows?[i], i));
        if (_header.Objectives > 0)
            compiler.SetObjective(_objectives[0], _maximize);
        var problem = compiler.Build();
        var expansion = compiler.ExpansionWith(about =>
        {
            // Solves may share the problem, and compiling marks its expressions.
            lock (_symbols)
                return Compile(rows, restating, about).Problem;
        });
        return (problem with { Expansion = expansion }, compiler.Auxiliaries);
    }

    /// <summary>The names in a file beside the model. A file of another length is left from another model.</summary>
    private static List<string>? ReadNames(string path, string extension, int count)
    {
        path = Path.ChangeExtension(ProblemFile.IsCompressed(path) ? path[..^3] : path, extension);
        if (!File.Exists(path))
            return null;
        using var input = new TextInput(path);
        var names = new List<string>();
        while (names.Count <= count && input.NextLine())
            names.Add(TextInput.Decode(input.Rest).TrimEnd());
        return names.Count == count ? names : null;
    }

    /// <summary>The constraints or the objectives, each the sum of two segments.</summary>
    private sealed class Parts(string name)
    {
        public string Name => name;

        public Dictionary<int, Expression> Nonlinear { get; } = [];

        public Dictionary<int, Expression> Linear { get; } = [];

        public long LinearTermCount { get; set; }

        public Expression this[int index] =>
            Linear.TryGetValue(index, out var linear) ? Nonlinear[index] + linear : Nonlinear[index];
    }
}
