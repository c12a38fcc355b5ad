using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>The gradient of the Lagrangian at a point, beside the terms that cancel in it.</summary>
internal sealed class Stationarity
{
    // What is left of terms that cancel exactly, after the rounding of x, the multipliers and their sum.
    private const double Rounding = 2e-15;

    // An exact residual comes from extended precision, and none of it is put down to rounding.
    public Stationarity(ProblemData problem, PointData point, Evaluation at, double[]? exactResidual = null)
    {
        Weights = Evaluation.ConstraintGradient(problem, point);
        Vectors.Combine(1, problem.Cost, -1, Weights, Weights);
        Residual = at.ToVariables(Weights);
        Vectors.AddScaled(1, at.QuadraticGradient, Residual);
        Residual = exactResidual ?? Residual;

        var columns = Evaluation.ConstraintTerms(problem, point);
        Vectors.AddScaled(1, Vectors.Magnitudes(problem.Cost), columns);
        Forces = at.ToVariableTerms(columns);

        var terms = (double[])Forces.Clone();
        problem.Quadratic?.Magnitudes().AddSymmetricProduct(1, Vectors.Magnitudes(point.X), terms);
        Significant = new double[terms.Length];
        for (var j = 0; j < terms.Length; j++)
        {
            Significant[j] = exactResidual is null && Math.Abs(Residual[j]) <= Rounding * terms[j] ? 0 : Residual[j];
            Forces[j] += Math.Abs(problem.Cost[j] + at.QuadraticGradient[j]) - Math.Abs(problem.Cost[j]);
        }
    }

    /// <summary>The Lagrangian's coefficient of each column, without Q.</summary>
    public double[] Weights { get; }

    /// <summary>The objective's gradient less the multipliers times the constraints' gradients.</summary>
    public double[] Residual { get; }

    /// <summary>The residual, with zero where it is mere rounding.</summary>
    public double[] Significant { get; }

    /// <summary>For each variable, the sum of the magnitudes of the objective's and each constraint's part.</summary>
    public double[] Forces { get; }

    /// <summary>What the residual adds to the duality gap.</summary>
    public double ProductWith(double[] x) => Vectors.Dot(Significant, x);
}
