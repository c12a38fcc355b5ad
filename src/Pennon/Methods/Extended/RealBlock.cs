using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Extended;

/// <summary>A semidefinite block with the HKM weight: W dS is the symmetric part of Y dS S^-1.</summary>
internal sealed class RealBlock<T>(MatrixBlock block, int index, Workers workers) : RealCone<T>
    where T : struct, IReal<T>
{
    private readonly int _order = block.Order;
    private readonly RealCholesky<T> _factor = new(block.Order);
    private readonly RealBlockHessian<T> _hessian = new(block);

    // The inverses of the Cholesky factors of S and Y, and of S itself.
    private readonly T[] _slackRoot = new T[block.Order * block.Order];
    private readonly T[] _multiplierRoot = new T[block.Order * block.Order];
    private T[] _inverse = [];

    public override int Degree => _order;

    public override double LargestCoefficient => MatrixBlock.MaxAbs(block.Entries);

    public override T[] Evaluate(T[] x, bool withConstant) => RealFunctions<T>.Evaluate(block, x, withConstant);

    public override void AddAdjoint(T[] y, T[] result) => RealFunctions<T>.AddAdjoint(block, y, result);

    public override bool TryScale()
    {
        if (!_factor.TryFactor(workers, Multiplier))
            return false;
        _factor.InvertLower(_multiplierRoot);
        if (!_factor.TryFactor(workers, Slack))
            return false;
        _factor.InvertLower(_slackRoot);
        _inverse = Multiply(Transpose(_slackRoot), _slackRoot, isSymmetric: true);
        return true;
    }

    public override void AddHessian(RealCholesky<T> matrix) => _hessian.Add(Multiplier, _inverse, matrix, workers);

    public override T[] Weigh(T[] ds) => SymmetricProduct(Multiplier, ds);

    public override T[] Target(T mu, T[] ds, T[] dy) =>
        Reals<T>.Sum(Reals<T>.Sum(SymmetricProduct(dy, ds, -0.5), mu, _inverse), -1, Multiplier);

    public override (double Slack, double Multiplier) LeastRates(T[] ds, T[] dy) =>
        (LeastRate(_slackRoot, ds), LeastRate(_multiplierRoot, dy));

    // Eigenvectors in double precision will do, since both matrices are built from the same ones.
    public override void Center(T[] difference, double ratio, double mu)
    {
        var (vectors, values) = (Reals<T>.Round(difference), new double[_order]);
        SymmetricEigen.Decompose(workers, DenseMatrix.Square(vectors, _order), values);
        var (basis, slack, multiplier) = (Reals<T>.Of(vectors), new T[vectors.Length], new T[vectors.Length]);
        for (var k = 0; k < _order; k++)
        {
            var value = CentralSlack(values[k], ratio, mu);
            T.AddScaled(value, basis.AsSpan(k * _order, _order), slack.AsSpan(k * _order, _order));
            T.AddScaled(mu / value, basis.AsSpan(k * _order, _order), multiplier.AsSpan(k * _order, _order));
        }

        Slack = Multiply(Transpose(basis), slack, isSymmetric: true);
        Multiplier = Multiply(Transpose(basis), multiplier, isSymmetric: true);
    }

    public override T[] MultiplierIn(PointData point) => Reals<T>.Of(point.Blocks[index].ToWhole().Clone().Data);

    public override void WriteMultiplier(RealPoint<T> point) => point.Blocks[index] = Multiplier;

    // scale (P + P'), for P = left middle S^-1.
    private T[] SymmetricProduct(T[] left, T[] middle, double scale = 0.5)
    {
        var product = Multiply(Transpose(Multiply(middle, left)), _inverse);
        for (var i = 0; i < _order; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var (lower, upper) = ((i * _order) + j, (j * _order) + i);
                product[lower] = product[upper] = (product[lower] + product[upper]) * scale;
            }
        }

        return product;
    }

    // Once the step is relative to the iterate, double precision is enough for its eigenvalue.
    private double LeastRate(T[] root, T[] step)
    {
        var relative = Reals<T>.Round(Multiply(root, Transpose(Multiply(root, step)), isSymmetric: true));
        return double.IsFinite(Vectors.Norm(relative))
            ? SymmetricEigen.Smallest(workers, DenseMatrix.Square(relative, _order))
            : double.NaN;
    }

    private T[] Multiply(T[] a, T[] b, bool isSymmetric = false) =>
        Reals<T>.Multiply(workers, _order, a, b, isSymmetric);

    private T[] Transpose(T[] a) => Reals<T>.Transpose(_order, a);
}
