using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>
/// A semidefinite matrix variable whose entries become variables of the model only when they are first named, so that
/// its memory follows their use.
/// </summary>
internal sealed class LargePsdMatrix
{
    /// <summary>Below this order, a variable for every entry costs less than a hundred megabytes.</summary>
    public const int SmallestOrder = 1000;

    // An entry's variable, its places in the matrix, and its term in the compiled block.
    private const double BytesPerEntry = 200;

    private readonly SymbolTable _symbols;
    private readonly string? _name;
    private readonly Dictionary<long, Expression> _entries = [];

    // The entries' variables, which ascend, and their places in the lower triangle.
    private readonly List<int> _variables = [];
    private readonly List<(int Row, int Column)> _places = [];

    public LargePsdMatrix(SymbolTable symbols, int order, string? name)
    {
        (_symbols, Order, _name) = (symbols, order, name);
        ScalarsBefore = symbols.VariableCount - symbols.Matrices.Sum(matrix => matrix._variables.Count);
        symbols.Matrices.Add(this);
    }

    public int Order { get; }

    /// <summary>How many variables outside such matrices were made before it.</summary>
    public int ScalarsBefore { get; }

    /// <summary>The constraint that it is semidefinite.</summary>
    public Constraint? Domain { get; set; }

    public bool IsWhole => _variables.Count == ListedMatrix.SizeOf(Order);

    /// <summary>The entries that are variables.</summary>
    public IEnumerable<(int Variable, int Row, int Column)> Stored =>
        _variables.Zip(_places, (variable, place) => (variable, place.Row, place.Column));

    public Expression this[int row, int column]
    {
        get
        {
            (row, column) = (Math.Max(row, column), Math.Min(row, column));
            var key = ListedMatrix.SizeOf(row) + column;
            lock (_symbols)
                return _entries.TryGetValue(key, out var entry) ? entry : _entries[key] = AddVariable(row, column);
        }
    }

    /// <summary>An entry's name, if the matrix has one.</summary>
    public string? NameOf((int Row, int Column) entry) => _name is null ? null : $"{_name}[{entry.Row},{entry.Column}]";

    /// <summary>Where a variable stands in the lower triangle; null if it is not this matrix's.</summary>
    public (int Row, int Column)? EntryOf(int variable) =>
        _variables.BinarySearch(variable) is >= 0 and var k ? _places[k] : null;

    /// <summary>Makes a variable of every entry.</summary>
    /// <exception cref="InsufficientMemoryException">They are too many.</exception>
    public MatrixEntries Whole()
    {
        if ((double)Order * Order > Array.MaxLength / 2
            || BytesPerEntry * ListedMatrix.SizeOf(Order) > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new InsufficientMemoryException(
                $"This needs every entry of {_name ?? "a matrix variable"}, whose order {Order} is too large for that. "
                + "Use it through its entries, rows, slices and diagonal, or in Dot and Trace with a sparse matrix.");
        }

        var triangle = new Expression[Triangle.Size(Order)];
        for (int i = 0, next = 0; i < Order; i++)
        {
            for (var j = 0; j <= i; j++)
                triangle[next++] = this[i, j];
        }

        return MatrixData.Of(Order, Order, (i, j) => triangle[Triangle.Position(i, j)]).Entries;
    }

    /// <summary>The sum of the entries' products with those of another matrix.</summary>
    public Expression Inner(MatrixEntries other)
    {
        var sum = new SumOfProducts();
        for (var p = 0; p < other.Count; p++)
            sum.Add(other.Weights[p], other.Terms[p], this[other.Row(p), other.Column(p)]);
        return sum.Take();
    }

    private Expression AddVariable(int row, int column)
    {
        var index = _symbols.VariableCount;
        if (_name is not null && _variables is [.., var last] && last == index - 1)
            _symbols.VariableNames.ExtendLast();
        else if (_name is not null)
            _symbols.VariableNames.Add(index, 1, k => NameOf(EntryOf(index + k)!.Value)!);
        _variables.Add(index);
        _places.Add((row, column));
        return _symbols.AddVariable(double.NegativeInfinity, double.PositiveInfinity, double.NaN);
    }
}
