using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Methods.Extended;

/// <summary>All scalar inequalities. W is y / s.</summary>
internal sealed class RealOrthant<T>(BoundRows<T> rows) : RealCone<T>
    where T : struct, IReal<T>
{
    private readonly T[] _weights = new T[rows.Count];

    public override int Degree => rows.Count;

    public override double LargestCoefficient => Vectors.MaxAbs(rows.Matrix.Values);

    public override T[] Evaluate(T[] x, bool withConstant) => rows.Evaluate(x, withConstant);

    public override void AddAdjoint(T[] y, T[] result) => Reals<T>.AddTransposeProduct(rows.Matrix, y, result);

    public override bool TryScale()
    {
        for (var k = 0; k < Degree; k++)
        {
            if (!(Slack[k].Rounded > 0 && Multiplier[k].Rounded > 0))
                return false;
            _weights[k] = Multiplier[k] / Slack[k];
        }

        return true;
    }

    public override void AddHessian(RealCholesky<T> matrix)
    {
        for (var k = 0; k < Degree; k++)
            Reals<T>.AddOuterProduct(rows.Matrix, k, _weights[k], matrix);
    }

    public override T[] Weigh(T[] ds)
    {
        var result = new T[Degree];
        for (var k = 0; k < Degree; k++)
            result[k] = _weights[k] * ds[k];
        return result;
    }

    public override T[] Target(T mu, T[] ds, T[] dy)
    {
        var result = new T[Degree];
        for (var k = 0; k < Degree; k++)
            result[k] = ((mu - (ds[k] * dy[k])) / Slack[k]) - Multiplier[k];
        return result;
    }

    public override (double Slack, double Multiplier) LeastRates(T[] ds, T[] dy)
    {
        double slack = 0, multiplier = 0;
        for (var k = 0; k < Degree; k++)
        {
            slack = Math.Min(slack, ds[k].Rounded / Slack[k].Rounded);
            multiplier = Math.Min(multiplier, dy[k].Rounded / Multiplier[k].Rounded);
        }

        return (slack, multiplier);
    }

    public override void Center(T[] difference, double ratio, double mu)
    {
        (Slack, Multiplier) = (new T[Degree], new T[Degree]);
        for (var k = 0; k < Degree; k++)
        {
            Slack[k] = CentralSlack(difference[k].Rounded, ratio, mu);
            Multiplier[k] = mu / Slack[k];
        }
    }

    public override T[] MultiplierIn(PointData point) => rows.MultipliersIn(point);

    public override void WriteMultiplier(RealPoint<T> point) => rows.AddMultipliers(Multiplier, point);
}
