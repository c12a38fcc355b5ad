using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Extended;

/// <summary>
/// A second-order cone, or a rotated one turned into it. With J = diag(1, -1, ...), Nesterov and Todd's weight is
/// W = G² = θ² (2 w w' - J), which takes s to y.
/// </summary>
internal sealed class RealSecondOrderCone<T> : RealCone<T>
    where T : struct, IReal<T>
{
    private readonly ConeKind _kind;
    private readonly int _start;
    private readonly double[] _offset;
    private readonly SparseMatrix _rows;
    private readonly int[] _variables;
    private T[] _w = [];
    private T _theta;

    public RealSecondOrderCone(ProblemData problem, Cone cone, int start)
    {
        (_kind, _start, _offset) = (cone.Kind, start, problem.ConeOffset.AsSpan(start, cone.Size).ToArray());
        var builder = new SparseBuilder();
        for (var i = 0; i < cone.Size; i++)
            builder.AddRow(i, problem.ConeRows, start + i);
        _rows = builder.Build(cone.Size, problem.VariableCount);
        _variables = [.. new SortedSet<int>(_rows.Columns)];
    }

    public override int Degree => 1;

    public override double LargestCoefficient => Vectors.MaxAbs(_rows.Values);

    public override T[] Evaluate(T[] x, bool withConstant)
    {
        var values = withConstant ? Reals<T>.Of(_offset) : new T[_offset.Length];
        Reals<T>.AddProduct(_rows, x, values);
        return Turned(values);
    }

    public override void AddAdjoint(T[] y, T[] result) => Reals<T>.AddTransposeProduct(_rows, Turned(y), result);

    public override bool TryScale()
    {
        var (slack, multiplier) = (RootOfDeterminant(Slack), RootOfDeterminant(Multiplier));
        if (!(slack.Rounded > 0 && multiplier.Rounded > 0))
            return false;
        var scale = 1 / T.Sqrt(2 + (2 * T.Dot(Slack, Multiplier) / (slack * multiplier)));
        _w = Reals<T>.Sum(Scaled(scale / multiplier, Multiplier), scale / slack, Reflected(Slack));
        _theta = T.Sqrt(multiplier / slack);
        return true;
    }

    // -J = I - 2 e e', where e is the first unit vector.
    public override void AddHessian(RealCholesky<T> matrix)
    {
        var (square, axis) = (_theta * _theta, new T[_w.Length]);
        for (var i = 0; i < _rows.RowCount; i++)
            Reals<T>.AddOuterProduct(_rows, i, square, matrix);
        axis[0] = 1;
        AddRankOne(axis, -2 * square, matrix);
        AddRankOne(_w, 2 * square, matrix);
    }

    public override T[] Weigh(T[] ds) =>
        Scaled(-(_theta * _theta), Reals<T>.Sum(Reflected(ds), -2 * T.Dot(_w, ds), _w));

    // With λ = G s, it is G u - y, where the Jordan product of λ and u is mu e less that of G ds and G^-1 dy.
    public override T[] Target(T mu, T[] ds, T[] dy)
    {
        var (lambda, a, b) = (Root(Slack), Root(ds), Scaled(1 / _theta, Boost(Reflected(_w), dy)));
        var product = Reals<T>.Sum(Scaled(-a[0], b), -b[0], a);
        product[0] = mu - T.Dot(a, b);
        var head = T.Dot(Reflected(lambda), product) / T.Dot(Reflected(lambda), lambda);
        var u = Scaled(1 / lambda[0], Reals<T>.Sum(product, -head, lambda));
        u[0] = head;
        return Reals<T>.Sum(Root(u), -1, Multiplier);
    }

    public override (double Slack, double Multiplier) LeastRates(T[] ds, T[] dy) =>
        (LeastRate(Slack, ds), LeastRate(Multiplier, dy));

    public override void Center(T[] difference, double ratio, double mu)
    {
        var tail = RealFunctions<T>.TailNorm(difference);
        T large = CentralSlack((difference[0] + tail).Rounded, ratio, mu);
        T small = CentralSlack((difference[0] - tail).Rounded, ratio, mu);
        Slack = Scaled(tail.Rounded > 0 ? (large - small) / (2 * tail) : 0, difference);
        Slack[0] = (large + small) * 0.5;
        Multiplier = Scaled(mu / (large * small), Reflected(Slack));
    }

    public override T[] MultiplierIn(PointData point) =>
        Turned(Reals<T>.Of(point.Cones.AsSpan(_start, _offset.Length)));

    public override void WriteMultiplier(RealPoint<T> point) => Turned(Multiplier).CopyTo(point.Cones, _start);

    private static T[] Scaled(T scale, T[] z) => Reals<T>.Sum(new T[z.Length], scale, z);

    // J z.
    private static T[] Reflected(T[] z)
    {
        var result = Scaled(-1, z);
        result[0] = z[0];
        return result;
    }

    private static T RootOfDeterminant(T[] z) => z[0].Rounded > 0 ? T.Sqrt(T.Dot(Reflected(z), z)) : 0;

    // The hyperbolic rotation that takes e to w, applied to z.
    private static T[] Boost(T[] w, T[] z)
    {
        var inner = T.Dot(w, z);
        var result = Reals<T>.Sum(z, (z[0] + inner) / (1 + w[0]), w);
        result[0] = inner;
        return result;
    }

    private static double LeastRate(T[] z, T[] step)
    {
        var scale = 1 / RootOfDeterminant(z);
        var relative = Boost(Reflected(Scaled(scale, z)), step);
        return ((relative[0] - RealFunctions<T>.TailNorm(relative)) * scale).Rounded;
    }

    // G z.
    private T[] Root(T[] z) => Scaled(_theta, Boost(_w, z));

    private T[] Turned(T[] z) => RealFunctions<T>.Turn(_kind, (T[])z.Clone());

    private void AddRankOne(T[] z, T weight, RealCholesky<T> matrix)
    {
        var image = new T[matrix.Order];
        AddAdjoint(z, image);
        for (var p = 0; p < _variables.Length; p++)
        {
            var scale = weight * image[_variables[p]];
            var target = matrix.Row(_variables[p]);
            for (var q = 0; q <= p && scale.Rounded != 0; q++)
                target[_variables[q]] += scale * image[_variables[q]];
        }
    }
}
