using Pennon.Modeling;

namespace Pennon;

// Variables, with their bounds and starts.
public sealed partial class Model
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>Adds a variable.</summary>
    /// <param name="lower">The lower bound. No function is evaluated outside the bounds.</param>
    /// <param name="upper">The upper bound.</param>
    /// <param name="start">Where the solve starts. This matters for a nonconvex model.</param>
    /// <param name="name">The name in messages and exported files.</param>
    public Expression Variable(
        double lower = -Infinity, double upper = Infinity, double? start = null, string? name = null) =>
        AddVariables(1, lower, upper, start, name, _ => "")[0];

    /// <summary>Adds a vector of variables. The other arguments apply to each, as in <see cref="Variable"/>.</summary>
    public VectorExpression Variables(
        int count, double lower = -Infinity, double upper = Infinity, double? start = null, string? name = null) =>
        new(AddVariables(count, lower, upper, start, name, k => $"[{k}]"));

#pragma warning disable RS0026 // The types of the bounds tell the overloads apart.
    /// <summary>Adds a vector of variables, each with bounds of its own.</summary>
    public VectorExpression Variables(
        int count, IEnumerable<double> lower, IEnumerable<double> upper, double? start = null, string? name = null)
    {
        var (low, high) = Guard.Bounds(lower, upper, count, k => $"{name ?? "a new variable"}[{k}]");
        var variables = Variables(count, start: start, name: name);
        SetBounds(variables, low, high);
        return variables;
    }

    /// <summary>Adds a vector of variables, each with a lower bound of its own.</summary>
    public VectorExpression Variables(
        int count, IEnumerable<double> lower, double upper = Infinity, double? start = null, string? name = null) =>
        Variables(count, lower, Enumerable.Repeat(upper, count), start, name);

    /// <summary>Adds a vector of variables, each with an upper bound of its own.</summary>
    public VectorExpression Variables(
        int count, double lower, IEnumerable<double> upper, double? start = null, string? name = null) =>
        Variables(count, Enumerable.Repeat(lower, count), upper, start, name);
#pragma warning restore RS0026

    /// <summary>Adds a matrix of independent variables, one row after another. The bounds apply to each.</summary>
    public MatrixExpression Matrix(
        int rowCount, int columnCount, double lower = -Infinity, double upper = Infinity, string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rowCount);
        ArgumentOutOfRangeException.ThrowIfNegative(columnCount);
        var entries = AddVariables(
            checked(rowCount * columnCount), lower, upper, null, name, k => $"[{k / columnCount},{k % columnCount}]");
        return Named(name, MatrixData.Of(rowCount, columnCount, (i, j) => entries[(i * columnCount) + j]));
    }

    /// <summary>
    /// Adds a symmetric matrix: a variable for each entry of its lower triangle. The bounds apply to each.
    /// </summary>
    public MatrixExpression SymmetricMatrix(
        int order, double lower = -Infinity, double upper = Infinity, string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        var entries = AddVariables(
            Triangle.Size(order), lower, upper, null, name, k => $"[{Triangle.At(k).Row},{Triangle.At(k).Column}]");
        return Named(name, MatrixData.Of(order, order, (i, j) => entries[Triangle.Position(i, j)]));
    }

    /// <summary>
    /// Adds a symmetric positive semidefinite matrix. A large one costs memory only for the entries that are used:
    /// singly, in rows, slices and the diagonal, or in <c>Dot</c> and <c>Trace</c> with a sparse matrix.
    /// </summary>
    public MatrixExpression PsdMatrix(int order, string? name = null)
    {
        if (order >= LargePsdMatrix.SmallestOrder)
        {
            var variable = new LargePsdMatrix(_symbols, order, name);
            var large = Named(name, new MatrixExpression(order, order, new MatrixSource(variable)));
            variable.Domain = large.Domain = Add(new LargePsdConstraint(large), name);
            return large;
        }

        var matrix = SymmetricMatrix(order, name: name);
        matrix.Domain = Add(Functions.Psd(matrix), name);
        return matrix;
    }

    /// <summary>Adds a Hermitian matrix.</summary>
    public ComplexMatrixExpression HermitianMatrix(int order, string? name = null)
    {
        var real = SymmetricMatrix(order, name: name is null ? null : name + ".Real");
        var below = AddVariables(
            Triangle.Size(order - 1), -Infinity, Infinity, null, name, k =>
                $".Imaginary[{Triangle.At(k).Row + 1},{Triangle.At(k).Column}]");
        var lower = MatrixData.Of(order, order, (i, j) => i > j ? below[Triangle.Position(i - 1, j)] : 0);
        return new ComplexMatrixExpression(real, lower - lower.Transpose());
    }

    /// <summary>Adds a Hermitian positive semidefinite matrix.</summary>
    public ComplexMatrixExpression HermitianPsdMatrix(int order, string? name = null)
    {
        // As Y runs over the real PSD matrices, ((Y11 + Y22) + i (Y21 - Y12)) / 2 runs over the Hermitian ones. Leaving
        // Y unstructured keeps it a plain PSD variable, whose Newton system has the size of its constraints.
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        var y = SymmetricMatrix(checked(2 * order), name: name);
        var (top, bottom) = (..order, order..);
        return new ComplexMatrixExpression(
            0.5 * (y[top, top] + y[bottom, bottom]), 0.5 * (y[bottom, top] - y[top, bottom]))
        {
            Lifted = y,
            Domain = Add(new HermitianPsdConstraint(new SymmetricEntries(y, nameof(HermitianPsdMatrix))), name),
        };
    }

    /// <summary>Changes the bounds of a variable.</summary>
    public void SetBounds(Expression variable, double lower, double upper) => SetBounds([variable], [lower], [upper]);

    /// <summary>Changes the bounds of each variable of a vector.</summary>
    public void SetBounds(VectorExpression variables, IEnumerable<double> lower, IEnumerable<double> upper)
    {
        var indices = IndicesOf(variables, Operation.Variable);
        var (low, high) = Guard.Bounds(lower, upper, indices.Length, k => variables[k]);
        for (var k = 0; k < indices.Length; k++)
            (_symbols.Lower[indices[k]], _symbols.Upper[indices[k]]) = (low[k], high[k]);
    }

    /// <summary>
    /// Sets where a variable starts. The next solve then begins at the starts, not at the last solution.
    /// </summary>
    public void SetStart(Expression variable, double value) => SetStart([variable], [value]);

    /// <summary>Sets where each variable of a vector starts.</summary>
    public void SetStart(VectorExpression variables, IEnumerable<double> values)
    {
        Assign(_symbols.Start, Operation.Variable, variables, values);
        _lastSolution = null;
    }

    /// <summary>Sets where a matrix variable starts.</summary>
    /// <param name="variables">The matrix variable.</param>
    /// <param name="values">A constant matrix.</param>
    public void SetStart(MatrixExpression variables, MatrixExpression values)
    {
        Guard.NotNull(variables).RequireShapeOf(values, nameof(SetStart));
        SetStart(variables.Flatten(), NumbersOf(values));
    }

    /// <summary>Sets where a Hermitian variable starts.</summary>
    /// <param name="variables">The Hermitian variable.</param>
    /// <param name="values">A constant Hermitian matrix.</param>
    public void SetStart(ComplexMatrixExpression variables, ComplexMatrixExpression values)
    {
        Guard.NotNull(variables).Real.RequireShapeOf(Guard.NotNull(values).Real, nameof(SetStart));
        values.EmbedHermitian(nameof(SetStart));
        if (variables.Lifted is { } lifted)
        {
            SetStart(lifted, values.Embed());
            return;
        }

        SetStart(variables.Real, values.Real);
        SetStart(
            variables.Imaginary[1.., ..].LowerTriangle(), values.Imaginary[1.., ..].LowerTriangle().Select(NumberOf));
    }

    private static MatrixExpression Named(string? name, MatrixExpression matrix)
    {
        matrix.Name = name;
        return matrix;
    }

    private Expression[] AddVariables(
        int count, double lower, double upper, double? start, string? name, Func<int, string> suffix)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        Guard.Bounds(lower, upper, name ?? "a new variable");
        if (!double.IsFinite(start ?? 0))
            throw Guard.Mistake($"The start of {name ?? "a new variable"} is {start}. Give a finite number, or none.");
        if (name is not null)
            _symbols.VariableNames.Add(_symbols.VariableCount, count, k => name + suffix(k));
        var variables = new Expression[count];
        for (var k = 0; k < count; k++)
            variables[k] = _symbols.AddVariable(lower, upper, start ?? double.NaN);
        return variables;
    }
}
