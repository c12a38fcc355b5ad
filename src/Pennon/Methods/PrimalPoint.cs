using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods;

/// <summary>The objective and the constraints at one x.</summary>
internal sealed class PrimalPoint(StandardForm form, Linearization linear)
{
    private readonly double[] _product = new double[form.VariableCount];

    /// <summary>v = (x, φ(x)).</summary>
    public double[] Columns { get; } = new double[form.Cost.Length];

    /// <summary>G(x) = A v + b, laid out as a slack.</summary>
    public double[] Constraints { get; } = form.Cone.NewSlack();

    /// <summary>f(x), without log det terms.</summary>
    public double Objective { get; private set; }

    /// <summary>
    /// Evaluates the functions at the x in <see cref="Columns"/>. Returns the first undefined one, or -1.
    /// </summary>
    public int Evaluate()
    {
        if (linear.EvaluateFunctions(Columns) is var undefined and >= 0)
            return undefined;
        form.Evaluate(Columns, Constraints);
        Array.Clear(_product);
        form.Quadratic?.AddSymmetricProduct(0.5, Columns, _product);
        Objective = Vectors.Dot(form.Cost, Columns) + Vectors.Dot(_product, Columns);
        return -1;
    }
}
