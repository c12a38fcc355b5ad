using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.LowRank;

/// <summary>
/// The constraints that are kept exactly: each fixes a positive combination of diagonal entries of Y = V V', so that
/// the rows of V in it, once scaled, lie on a unit sphere together. A fixed diagonal entry is one, and so are a bounded
/// one with its slack, and a trace. No two share a row.
/// </summary>
internal sealed class Spheres
{
    // The spheres of several rows, and the rows in none.
    private readonly List<int[]> _joint = [];
    private readonly int[] _free;

    /// <param name="terms">The constraints' matrices.</param>
    /// <param name="targets">Their right-hand sides.</param>
    public Spheres(MatrixBlock terms, double[] targets)
    {
        (Scales, ConstraintOf, IsKept) =
            (Vectors.Filled(terms.Order, 1), new int[terms.Order], new bool[terms.TermCount]);
        Array.Fill(ConstraintOf, -1);

        // The smallest go first, which keeps the most.
        var sizes = new int[terms.TermCount];
        for (var t = 0; t < sizes.Length; t++)
            sizes[t] = Math.Min(terms.Term(t).Length, terms.Order);
        foreach (var t in CountingSort.By(sizes, terms.Order + 1, sizes.Length))
        {
            if (IsNewSphere(terms.Term(t), targets[t]))
                Keep(t, terms.Term(t), targets[t]);
        }

        _free = Array.FindAll(CountingSort.Identity(terms.Order), row => ConstraintOf[row] < 0);
    }

    public int Count { get; private set; }

    /// <summary>For each constraint, whether it is a sphere.</summary>
    public bool[] IsKept { get; }

    /// <summary>For each row, the constraint that is its sphere, or -1.</summary>
    public int[] ConstraintOf { get; }

    /// <summary>For each row of V, the problem's own over the scaled one.</summary>
    public double[] Scales { get; }

    /// <summary>The rows on no sphere.</summary>
    public ReadOnlySpan<int> Free => _free;

    /// <summary>Gives each row the sum of the values on its sphere, or zero if it is on none.</summary>
    public void Total(double[] values)
    {
        Pool(values, isMean: false);
        foreach (var row in _free)
            values[row] = 0;
    }

    /// <summary>Gives each row the mean of the values on its sphere, if it is on one.</summary>
    public void Average(double[] values) => Pool(values, isMean: true);

    private void Pool(double[] values, bool isMean)
    {
        foreach (var rows in _joint)
        {
            var sum = 0.0;
            foreach (var row in rows)
                sum += values[row];
            foreach (var row in rows)
                values[row] = isMean ? sum / rows.Length : sum;
        }
    }

    private bool IsNewSphere(ReadOnlySpan<MatrixEntry> term, double target)
    {
        foreach (var (row, column, value) in term)
        {
            if (row != column || ConstraintOf[row] >= 0 || !double.IsNormal(target / value) || target / value < 0)
                return false;
        }

        return !term.IsEmpty;
    }

    private void Keep(int constraint, ReadOnlySpan<MatrixEntry> term, double target)
    {
        (IsKept[constraint], Count) = (true, Count + 1);
        foreach (var (row, _, value) in term)
            (ConstraintOf[row], Scales[row]) = (constraint, Math.Sqrt(target / value));
        if (term.Length > 1)
            _joint.Add(Array.ConvertAll(term.ToArray(), entry => entry.Row));
    }
}
