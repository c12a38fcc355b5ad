using Pennon.LinearAlgebra;
using Pennon.Modeling;
using Pennon.Problems;

namespace Pennon;

/// <summary>All the digits of a solution that was found and checked in extended precision.</summary>
public sealed class ExtendedSolution
{
    internal ExtendedSolution(ProblemData problem, RealPoint<DoubleDouble> point, double gap)
    {
        var objective = RealFunctions<DoubleDouble>.Objective(problem, point.X);
        Objective = ExtendedNumber.Of(problem.Maximize ? -objective : objective);
        DualObjective = ExtendedNumber.Of(problem.Maximize ? gap - objective : objective - gap);
        X = Array.ConvertAll(point.X, ExtendedNumber.Of);
        Remainder = new PrimalDualPoint(point.Remainder());
    }

    /// <summary>The objective in the problem's own sense, constant included.</summary>
    public ExtendedNumber Objective { get; }

    /// <summary>The value that the multipliers give for the optimum.</summary>
    public ExtendedNumber DualObjective { get; }

    /// <summary>The variables. A model's come first, in the order in which they were made.</summary>
    public IReadOnlyList<ExtendedNumber> X { get; }

    /// <summary>What each variable and multiplier of <see cref="Solution.Point"/> leaves out.</summary>
    public PrimalDualPoint Remainder { get; }

    internal CompiledModel? Model { get; set; }

    /// <summary>A variable of the model that was solved.</summary>
    public ExtendedNumber this[Expression variable] =>
        Guard.Leaf(variable, Operation.Variable) is var index
            && Model is not null && variable.Owner == Model.Symbols && index < Model.VariableCount
            ? X[index]
            : throw Guard.Mistake($"{variable} is not a variable of the model that was solved.");
}
