namespace Pennon.Modeling;

/// <summary>
/// Tests a matrix of expressions for symmetry. Mirror entries of A'P + PA are different formulas for one function, so
/// they are compared by value at an arbitrary point, where different functions do not agree.
/// </summary>
internal sealed class SymmetryProbe() : ExpressionEvaluator([], [])
{
    // Mirror entries may differ by rounding: relative to themselves and their diagonal entries, or to the whole matrix.
    private const double LocalTolerance = 1e-9;
    private const double GlobalTolerance = 1e-14;

    /// <summary>The position of an entry that differs from its mirror image, or -1.</summary>
    public static int FindAsymmetry(MatrixEntries entries)
    {
        Expression? witness = null;
        foreach (var term in entries.Terms)
            witness = Guard.SameModel(witness, term);
        lock ((object?)witness?.Owner ?? entries)
            return new SymmetryProbe().Search(entries);
    }

    public static bool IsExactlySymmetric(double[][] rows)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            for (var j = 0; j < i; j++)
            {
                if (rows[i][j] != rows[j][i])
                    return false;
            }
        }

        return true;
    }

    protected override double LeafValue(Expression leaf) => leaf.Operation == Operation.Parameter
        ? leaf.Owner!.ParameterValues[leaf.Index]
        : Scramble(leaf.Index + 1);

    /// <summary>A user's operator is not called, and stands in for itself like a function outside its domain.</summary>
    protected override double Apply(Expression node, ReadOnlySpan<double> arguments)
    {
        var isOpaque = node.Operation is Operation.Call or Operation.Output;
        var value = isOpaque ? double.NaN : base.Apply(node, arguments);
        if (double.IsFinite(value))
            return value;
        var mixed = (int)node.Operation + node.Number;
        foreach (var argument in arguments)
            mixed = Scramble(mixed + argument);
        return mixed;
    }

    private static double Scramble(double seed) => 0.6 + (0.3 * Math.Sin((12.9898 * seed) + Math.Sqrt(Math.Abs(seed))));

    private int Search(MatrixEntries entries)
    {
        double[]? values = null;
        var largest = 0.0;
        double At(int row, int column) => entries.Find(row, column) is var k && k >= 0 ? values![k] : 0;

        for (var k = 0; k < entries.Count; k++)
        {
            var (i, j) = (entries.Row(k), entries.Column(k));
            var mirror = entries.Find(j, i);
            if (mirror >= 0 && ReferenceEquals(entries.Terms[mirror], entries.Terms[k])
                && entries.Weights[mirror] == entries.Weights[k])
                continue;
            if (values is null)
            {
                values = [.. entries.Terms.Select((term, at) => entries.Weights[at] * ValueOf(term))];
                largest = LinearAlgebra.Vectors.MaxAbs(values);
            }

            var difference = Math.Abs(values[k] - (mirror >= 0 ? values[mirror] : 0));
            if (difference > GlobalTolerance * largest
                && difference > LocalTolerance * (Math.Abs(values[k]) + Math.Sqrt(Math.Abs(At(i, i) * At(j, j)))))
            {
                return k;
            }
        }

        return -1;
    }
}
