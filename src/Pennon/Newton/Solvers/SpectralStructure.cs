using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>
/// Recognises a distance to a matrix: the only block is a matrix variable, and the objective or a second-order cone
/// curves its change D by a multiple of U D U, for a diagonal U. A plain sum of squares has U = I, before scaling.
/// </summary>
internal sealed class SpectralStructure
{
    // Curvatures count as proportional to this accuracy. Refinement makes up for the rest.
    private const double Proportional = 1e-9;

    // A flop of the products that fill the constraints' columns, and of an eigendecomposition, against a dense one.
    private const double PerFillFlop = 10;
    private const double FlopsPerCube = 60;

    private SpectralStructure(ConstraintMap map, int[] termOf, double[] diagonal, RowTerms terms, bool[] isCurvature)
    {
        (Block, TermOf, Diagonal, Terms, IsCurvature) = (map.Blocks[0], termOf, diagonal, terms, isCurvature);
        var rows = new List<int>(terms.Border);
        for (var term = 0; term < isCurvature.Length; term++)
        {
            if (!terms.IsLeftOut[term] && !isCurvature[term] && terms.Matrix.ColumnsOf(term).Length > 0)
                rows.Add(term);
        }

        Rows = rows.ToArray();
        Others = Array.FindAll(CountingSort.Identity(termOf.Length), j => termOf[j] < 0);
    }

    public MatrixBlock Block { get; }

    /// <summary>Each variable's term in the block, or -1.</summary>
    public int[] TermOf { get; }

    /// <summary>U.</summary>
    public double[] Diagonal { get; }

    public RowTerms Terms { get; }

    /// <summary>The terms that are part of the multiple of U D U.</summary>
    public bool[] IsCurvature { get; }

    /// <summary>The other terms, the bordering ones first. Each is an unknown.</summary>
    public int[] Rows { get; }

    /// <summary>The variables outside the block.</summary>
    public int[] Others { get; }

    /// <summary>The rows, the entries that have no variable, and the other variables.</summary>
    public int Unknowns => Rows.Length + (int)(EntryCount(Block) - Block.TermCount) + Others.Length;

    public double Flops
    {
        get
        {
            double n = Block.Order, m = Unknowns, fill = m;
            foreach (var row in Rows)
                fill += Math.Min(Terms.Matrix.ColumnsOf(row).Length, n);
            return (n * n * ((m * m / 2) + (PerFillFlop * fill) + (FlopsPerCube * n))) + (m * m * m);
        }
    }

    public double Bytes => sizeof(double) * (Math.Pow(Unknowns, 2) + (Math.Pow(Block.Order, 2)
        * Array.FindAll(Rows, row => IsLong(Terms.Matrix.ColumnsOf(row).Length)).Length));

    /// <summary>Null if the problem is not of this kind.</summary>
    public static SpectralStructure? Find(ConstraintMap map, SparseMatrix? hessian)
    {
        if (map.Blocks is not [var block] || block.Entries.Length != block.TermCount
            || 2L * block.TermCount <= EntryCount(block) || TermsOf(block, map.ColumnCount) is not { } termOf)
            return null;

        var (sources, cones) = (new List<double[]>(), new List<int>());
        if (hessian is not null && !TryAddObjective(hessian, block, termOf, sources))
            return null;
        foreach (var (start, size) in map.Cone.Segments(WeightShape.DiagonalPlusLowRank))
        {
            if (size > block.TermCount)
                sources.Add(CurvatureOfCone(map.Rows, new RowRange(start + 1, start + size), block, termOf, cones));
        }

        if (sources.Count == 0 || FitDiagonal(block, sources[0]) is not { } diagonal
            || !sources.TrueForAll(curvature => IsProportional(block, curvature, diagonal)))
            return null;
        var terms = new RowTerms(map, sparse: true);
        var isCurvature = new bool[terms.Matrix.RowCount];
        cones.ForEach(row => isCurvature[row] = true);
        return new SpectralStructure(map, termOf, diagonal, terms, isCurvature);
    }

    /// <summary>&lt;F, U F U&gt; for a term's one entry.</summary>
    public static double Curvature(MatrixEntry entry, double[] diagonal) =>
        Square(entry) * diagonal[entry.Row] * diagonal[entry.Column];

    /// <summary>Whether a row with so many entries is cheaper to transform by products of matrices.</summary>
    public bool IsLong(int entries) => entries > Block.Order;

    private static double Square(MatrixEntry entry) => (entry.Row == entry.Column ? 1 : 2) * entry.Value * entry.Value;

    private static long EntryCount(MatrixBlock block) => (long)block.Order * (block.Order + 1) / 2;

    private static int[]? TermsOf(MatrixBlock block, int variables)
    {
        var (termOf, isTaken) = (new int[variables], new bool[block.Order * block.Order]);
        Array.Fill(termOf, -1);
        for (var t = 0; t < block.TermCount; t++)
        {
            if (block.Term(t) is not [var (row, column, value)] || value == 0 || isTaken[row + (column * block.Order)])
                return null;
            (isTaken[row + (column * block.Order)], termOf[block.Variables[t]]) = (true, t);
        }

        return termOf;
    }

    // False if the objective couples an entry with another variable.
    private static bool TryAddObjective(SparseMatrix hessian, MatrixBlock block, int[] termOf, List<double[]> sources)
    {
        var curvature = new double[block.TermCount];
        for (var i = 0; i < hessian.RowCount; i++)
        {
            for (var p = hessian.RowStart[i]; p < hessian.RowStart[i + 1]; p++)
            {
                if (hessian.Columns[p] != i && Math.Max(termOf[i], termOf[hessian.Columns[p]]) >= 0)
                    return false;
                if (termOf[i] >= 0)
                    curvature[termOf[i]] = hessian.Values[p];
            }
        }

        if (Vectors.MaxAbs(curvature) > 0)
            sources.Add(curvature);
        return true;
    }

    // A cone gives all its rows one weight, so those of a single entry add to the diagonal in fixed proportions.
    private static double[] CurvatureOfCone(
        SparseMatrix rows, RowRange tail, MatrixBlock block, int[] termOf, List<int> used)
    {
        var curvature = new double[block.TermCount];
        foreach (var i in tail)
        {
            if (rows.ColumnsOf(i) is [var j] && termOf[j] >= 0)
            {
                curvature[termOf[j]] += rows.ValuesOf(i)[0] * rows.ValuesOf(i)[0];
                used.Add(i);
            }
        }

        return curvature;
    }

    // Each entry fixes u_i u_j. From u_0 = 1 that gives all, up to a factor that alternates along the paths.
    private static double[]? FitDiagonal(MatrixBlock block, double[] curvature)
    {
        var (diagonal, sides, factor) = (new double[block.Order], new int[block.Order], 1.0);
        (diagonal[0], sides[0]) = (1, 1);
        for (var hasGrown = true; hasGrown;)
        {
            hasGrown = false;
            for (var t = 0; t < block.TermCount; t++)
            {
                var (entry, product) = (block.Entries[t], curvature[t] / Square(block.Entries[t]));
                var (i, j) = sides[entry.Row] != 0 ? (entry.Row, entry.Column) : (entry.Column, entry.Row);
                if (!(product > 0))
                    return null;
                if (sides[i] != 0 && sides[j] == 0)
                    (diagonal[j], sides[j], hasGrown) = (product / diagonal[i], -sides[i], true);
                else if (sides[i] != 0 && sides[i] == sides[j])
                    factor = sides[i] > 0 ? product / (diagonal[i] * diagonal[j]) : diagonal[i] * diagonal[j] / product;
            }
        }

        for (var i = 0; i < diagonal.Length; i++)
            diagonal[i] *= sides[i] > 0 ? Math.Sqrt(factor) : 1 / Math.Sqrt(factor);
        return Array.IndexOf(sides, 0) < 0 ? diagonal : null;
    }

    private static bool IsProportional(MatrixBlock block, double[] curvature, double[] diagonal)
    {
        var first = curvature[0] / Curvature(block.Entries[0], diagonal);
        for (var t = 0; t < curvature.Length; t++)
        {
            if (!(Math.Abs((curvature[t] / Curvature(block.Entries[t], diagonal)) - first) <= Proportional * first))
                return false;
        }

        return true;
    }
}
