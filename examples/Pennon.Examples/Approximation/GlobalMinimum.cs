using static Pennon.Functions;

namespace Pennon.Examples;

/// <summary>
/// Finds both global minima of the six-hump camel function, with a proof that nothing is lower. Then proves that
/// Motzkin's polynomial is nowhere negative, although it is no sum of squares.
/// </summary>
internal static class GlobalMinimum
{
    private static readonly Polynomial X = Polynomial.Indeterminate("x"), Y = Polynomial.Indeterminate("y");

    public static Polynomial Camel =>
        (4 * X.Pow(2)) - (2.1 * X.Pow(4)) + (X.Pow(6) / 3) + (X * Y) - (4 * Y.Pow(2)) + (4 * Y.Pow(4));

    public static Polynomial Motzkin => (X.Pow(4) * Y.Pow(2)) + (X.Pow(2) * Y.Pow(4)) - (3 * (X * Y).Pow(2)) + 1;

    public static void Run(TextWriter output)
    {
        var bound = new PolynomialProblem(Camel).LowerBound();
        output.WriteLine($"The camel function is at least {bound.Value:F6}.");
        foreach (var point in bound.Minimizers)
            output.WriteLine($"  It is {Camel.At(point):F6} at x = {point["x"]:F4}, y = {point["y"]:F4}.");

        var model = new Model();
        var alone = model.Add(SumOfSquares(Motzkin));
        output.WriteLine($"{Motzkin} as a sum of squares: {model.Solve().Status}.");
        model.Remove(alone);
        var multiplied = model.Add(SumOfSquares(((X * X) + (Y * Y) + 1) * Motzkin));
        output.WriteLine("Times 1 + x^2 + y^2, it is the sum of the squares of");
        foreach (var root in model.Solve().EnsureOptimal().Squares(multiplied))
        {
            if (root.Terms.Any(term => Math.Abs(term.Coefficient) > 0.01))
                output.WriteLine($"  {root}");
        }
    }
}
