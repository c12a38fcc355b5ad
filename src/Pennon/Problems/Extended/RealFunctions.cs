using Pennon.Conic;
using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>A conic problem's functions in any precision. Its data count as exact.</summary>
internal static class RealFunctions<T>
    where T : struct, IReal<T>
{
    private static readonly T RootOfHalf = T.Sqrt(0.5);

    /// <summary>Q x.</summary>
    public static T[] QuadraticGradient(ProblemData problem, ReadOnlySpan<T> x)
    {
        var gradient = new T[x.Length];
        for (var i = 0; i < problem.Quadratic?.RowCount; i++)
        {
            for (var p = problem.Quadratic.RowStart[i]; p < problem.Quadratic.RowStart[i + 1]; p++)
            {
                var (j, value) = (problem.Quadratic.Columns[p], problem.Quadratic.Values[p]);
                gradient[i] += x[j] * value;
                if (j != i)
                    gradient[j] += x[i] * value;
            }
        }

        return gradient;
    }

    public static T Objective(ProblemData problem, ReadOnlySpan<T> x) =>
        T.Dot(Reals<T>.Sum(Reals<T>.Of(problem.Cost), 0.5, QuadraticGradient(problem, x)), x) + problem.Constant;

    /// <summary>S(x), with or without its constant.</summary>
    public static T[] Evaluate(MatrixBlock block, ReadOnlySpan<T> x, bool withConstant)
    {
        var matrix = new T[block.Order * block.Order];
        if (withConstant)
            Add(1, block.Constant, block.Order, matrix);
        for (var t = 0; t < block.TermCount; t++)
            Add(x[block.Variables[t]], block.Term(t), block.Order, matrix);
        return matrix;
    }

    /// <summary>result[Variables[t]] += &lt;F_t, matrix&gt;.</summary>
    public static void AddAdjoint(MatrixBlock block, ReadOnlySpan<T> matrix, Span<T> result)
    {
        for (var t = 0; t < block.TermCount; t++)
            result[block.Variables[t]] += Inner(block.Term(t), block.Order, matrix);
    }

    /// <summary>The trace inner product with a matrix that need not be symmetric.</summary>
    public static T Inner(ReadOnlySpan<MatrixEntry> entries, int order, ReadOnlySpan<T> matrix)
    {
        var sum = default(T);
        foreach (var (i, j, value) in entries)
            sum += (i == j ? matrix[(i * order) + i] : matrix[(i * order) + j] + matrix[(j * order) + i]) * value;
        return sum;
    }

    /// <summary>Turns a rotated cone's vector into a second-order cone's, or back, in place.</summary>
    public static T[] Turn(ConeKind kind, T[] z)
    {
        if (kind is RotatedKind)
            (z[0], z[1]) = (RootOfHalf * (z[0] + z[1]), RootOfHalf * (z[0] - z[1]));
        return z;
    }

    /// <summary>The norm of all entries but the first.</summary>
    public static T TailNorm(ReadOnlySpan<T> z) => T.Sqrt(T.Dot(z[1..], z[1..]));

    private static void Add(T scale, ReadOnlySpan<MatrixEntry> entries, int order, T[] matrix)
    {
        foreach (var (i, j, value) in entries)
            matrix[(j * order) + i] = matrix[(i * order) + j] += scale * value;
    }
}
