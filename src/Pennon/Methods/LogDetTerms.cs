using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods;

/// <summary>
/// The objective's terms -w log det S. Given a factor of S and its inverse Z, such a block implies the multiplier
/// w Z, and needs no multiplier of its own. If a method shifts S, the shift must vanish in the end.
/// </summary>
internal sealed class LogDetTerms(StandardForm form, ConeFactor factor, double[] inverse)
{
    public double Value() => form.LogDetValue(factor);

    /// <summary>The part of the product of slacks and multipliers that belongs at the optimum.</summary>
    public double Complementarity()
    {
        var sum = 0.0;
        foreach (var term in form.LogDetTerms)
            sum += term.Weight * term.Shape.Order;
        return sum;
    }

    /// <summary>Takes the blocks out of the reciprocal barrier.</summary>
    public void Exclude(double[] multiplier)
    {
        foreach (var term in form.LogDetTerms)
            term.Shape.Entries(multiplier).Clear();
    }

    public void Implied(double[] implied)
    {
        foreach (var term in form.LogDetTerms)
            Vectors.AddScaled(term.Weight, term.Shape.Entries(inverse), term.Shape.Entries(implied));
    }

    /// <summary>Such a block's Hessian has L = W.</summary>
    public void SetWeights(double[] iterate, NewtonWeights weights)
    {
        foreach (var term in form.LogDetTerms)
            term.Shape.Entries(iterate).CopyTo(term.Shape.Entries(weights.Left));
    }
}
