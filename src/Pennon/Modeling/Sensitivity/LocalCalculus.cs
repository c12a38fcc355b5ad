using Pennon.LinearAlgebra;

namespace Pennon.Modeling;

/// <summary>The second derivative in two arguments, either of which may be <see cref="Calculus.Self"/>.</summary>
internal readonly record struct Second(int First, int Other, double Value);

/// <summary>The value and the derivatives of one node in its arguments, for a <see cref="LocalGraph"/>.</summary>
internal sealed class LocalCalculus
{
    // An atom without a formula is differenced by the second share of its largest argument, at two points that lie the
    // first share to either side. That is far enough from a kink for each gradient to be one of its subgradients.
    private const double Aside = 1e-5;
    private const double Step = 1e-9;

    private readonly Dictionary<Expression, (double[] Values, double[] Partials)> _calls = [];

    public static Expression[] ArgumentsOf(Expression node) =>
        Algebra.ArgumentsOf(node.Operation == Operation.Output ? node.Argument(0) : node);

    public (double Value, double[] Partials, Second[] Seconds) At(Expression node, double[] a, bool wantsSeconds)
    {
        var (operation, partials) = (node.Operation, new double[a.Length]);
        switch (operation)
        {
            case Operation.Linear:
                for (var k = 0; k < a.Length; k++)
                    partials[k] = node.Weight(k);
                return (Vectors.Dot(partials, a), partials, []);
            case Operation.Product or Operation.Multiple:
                return (a[0] * a[1], [a[1], a[0]], [new(1, 0, 1)]);
            case Operation.Output:
                return Output(node, a, wantsSeconds);
            case Operation.Atom:
                return LogDetAtom.At(node) is { } logDet
                    ? LogDet(logDet.Entries, a, wantsSeconds)
                    : (Atom.In(node).Value(a), Differences(Atom.In(node), a), []);
        }

        var (value, seconds) = (Calculus.Value(operation, node.Number, a), new double[a.Length + 1]);
        if (operation >= Operation.Power)
            Calculus.UnaryDerivatives(operation, node.Number, a[0], value, out partials[0], out seconds[0]);
        else
            Calculus.Derivatives(operation, a, value, partials, seconds);
        return (value, partials, wantsSeconds ? InPairs(operation, a.Length, seconds) : []);
    }

    private static Second[] InPairs(Operation operation, int argumentCount, double[] values)
    {
        var pairs = new List<int>();
        Calculus.AddPairs(operation, argumentCount, pairs);
        return [.. pairs.Chunk(2).Select((pair, k) => new Second(pair[0], pair[1], values[k]))];
    }

    // With Z the inverse, the derivatives along symmetric E and F are tr(Z E) and -tr(Z E Z F).
    private static (double, double[], Second[]) LogDet(SymmetricEntries matrix, double[] a, bool wantsSeconds)
    {
        DenseMatrix factor = matrix.LowerTriangle(a), z = new(matrix.Order, matrix.Order);
        var value = Definiteness.LogDet(factor.Clone());
        using var workers = new Workers();
        if (!Dense.TryCholesky(workers, factor))
            return (value, Vectors.Filled(a.Length, double.NaN), []);
        Dense.InvertFromCholesky(workers, factor, z);
        Dense.MirrorLower(z);
        var (partials, seconds) = (new double[a.Length], new List<Second>());
        double Weight(int k) => matrix.Weights[k] * (matrix.Rows[k] == matrix.Columns[k] ? 1 : 2);
        for (var k = 0; k < a.Length; k++)
        {
            var (i, j) = (matrix.Rows[k], matrix.Columns[k]);
            partials[k] = Weight(k) * z[i, j];
            for (var l = 0; l <= k && wantsSeconds; l++)
            {
                var (p, q) = (matrix.Rows[l], matrix.Columns[l]);
                seconds.Add(new(k, l, -Weight(k) * Weight(l) * ((z[i, p] * z[j, q]) + (z[i, q] * z[j, p])) / 2));
            }
        }

        return (value, partials, [.. seconds]);
    }

    private static double[] Differences(Atom atom, double[] a)
    {
        var (random, partials) = (new Random(1), new double[a.Length]);
        var size = Vectors.MaxAbs(a) is > 0 and var largest ? largest : 1;
        var aside = Array.ConvertAll(a, _ => Aside * size * (random.NextDouble() - 0.5));
        foreach (var side in (ReadOnlySpan<int>)[1, -1])
        {
            var point = new double[a.Length];
            Vectors.Combine(1, a, side, aside, point);
            var value = atom.Value(point);
            for (var k = 0; k < a.Length; k++)
            {
                var given = point[k];
                point[k] += side * Step * size;
                partials[k] += (atom.Value(point) - value) / (2 * (point[k] - given));
                point[k] = given;
            }
        }

        return partials;
    }

    private (double, double[], Second[]) Output(Expression node, double[] a, bool wantsSeconds)
    {
        var (call, n) = (node.Argument(0), a.Length);
        if (!_calls.TryGetValue(call, out var known))
        {
            _calls[call] = known = (OperatorCall.ValuesOf(call, a), new double[OperatorCall.OutputCountOf(call) * n]);
            new OperatorCall(call).Partials(a, known.Partials);
        }

        var (weights, seconds) = (new double[known.Values.Length], new double[wantsSeconds ? Triangle.Size(n) : 0]);
        weights[node.Index] = 1;
        if (wantsSeconds)
            new OperatorCall(call).Seconds(a, weights, seconds);
        return (
            known.Values[node.Index],
            known.Partials[(node.Index * n)..((node.Index + 1) * n)],
            wantsSeconds ? InPairs(Operation.Call, n, seconds) : []);
    }
}
