using Pennon.LinearAlgebra;

namespace Pennon.Problems;

/// <summary>A problem's functions and their first derivatives at one x.</summary>
internal sealed class Evaluation
{
    private readonly ProblemData _problem;

    public Evaluation(ProblemData problem, double[] x)
    {
        _problem = problem;
        Columns = x;
        if (problem.Smooth is { } smooth)
        {
            Columns = new double[problem.ColumnCount];
            x.CopyTo(Columns, 0);
            Jacobian = smooth.JacobianPattern.WithValues(new double[smooth.JacobianPattern.Count]);
            Evaluator = smooth.CreateEvaluator();
            Evaluator.Values(x, Columns.AsSpan(x.Length));
            Evaluator.Jacobian(x, Jacobian.Values);
        }

        Rows = new double[problem.Rows.RowCount];
        problem.Rows.Multiply(Columns, Rows);
        Cones = new double[problem.ConeOffset.Length];
        problem.ConeRows.Multiply(Columns, Cones);
        Vectors.AddScaled(1, problem.ConeOffset, Cones);
        QuadraticGradient = new double[x.Length];
        problem.Quadratic?.AddSymmetricProduct(1, x, QuadraticGradient);
    }

    /// <summary>v = (x, φ(x)).</summary>
    public double[] Columns { get; }

    /// <summary>The Jacobian of φ, if there is a φ.</summary>
    public SparseMatrix? Jacobian { get; }

    /// <summary>The rows' values.</summary>
    public double[] Rows { get; }

    /// <summary>The cones' vectors.</summary>
    public double[] Cones { get; }

    /// <summary>The evaluator of φ, for a look at points nearby.</summary>
    public ISmoothEvaluator? Evaluator { get; }

    /// <summary>Q x.</summary>
    public double[] QuadraticGradient { get; }

    /// <summary>The sum of multiplier times constraint gradient, with respect to the columns.</summary>
    public static double[] ConstraintGradient(ProblemData problem, PointData point)
    {
        var gradient = new double[problem.ColumnCount];
        point.Bounds.CopyTo(gradient, 0);
        problem.Rows.AddTransposeProduct(1, point.Rows, gradient);
        problem.ConeRows.AddTransposeProduct(1, point.Cones, gradient);
        for (var k = 0; k < problem.Blocks.Length; k++)
            problem.Blocks[k].AddAdjoint(point.Blocks[k], gradient);
        return gradient;
    }

    /// <summary>The same sum over the magnitudes of its terms.</summary>
    public static double[] ConstraintTerms(ProblemData problem, PointData point)
    {
        var terms = new double[problem.ColumnCount];
        Vectors.Magnitudes(point.Bounds).CopyTo(terms, 0);
        problem.Rows.Magnitudes().AddTransposeProduct(1, Vectors.Magnitudes(point.Rows), terms);
        problem.ConeRows.Magnitudes().AddTransposeProduct(1, Vectors.Magnitudes(point.Cones), terms);
        for (var k = 0; k < problem.Blocks.Length; k++)
        {
            var (block, multiplier) = (problem.Blocks[k], point.Blocks[k]);
            for (var t = 0; t < block.TermCount; t++)
            {
                foreach (var (row, column, value) in block.Term(t))
                    terms[block.Variables[t]] += (row == column ? 1 : 2) * Math.Abs(value * multiplier[row, column]);
            }
        }

        return terms;
    }

    /// <summary>The chain rule: from a gradient with respect to the columns to one with respect to x.</summary>
    public double[] ToVariables(double[] gradient) => Chain(Jacobian, gradient);

    /// <summary>The same for sums of magnitudes.</summary>
    public double[] ToVariableTerms(double[] terms) => Chain(Jacobian?.Magnitudes(), terms);

    private double[] Chain(SparseMatrix? jacobian, double[] gradient)
    {
        var n = _problem.VariableCount;
        var result = gradient.AsSpan(0, n).ToArray();
        jacobian?.AddTransposeProduct(1, gradient.AsSpan(n), result);
        return result;
    }
}
