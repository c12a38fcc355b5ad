using Pennon.Modeling;
using Pennon.Problems;

namespace Pennon;

/// <summary>A condition on a model's variables. It takes effect once it is added to the model.</summary>
public abstract class Constraint
{
    private readonly Expression? _witness;

    private protected Constraint(ReadOnlySpan<Expression> parts)
    {
        foreach (var part in parts)
        {
            if (part.IsNumber)
                Algebra.Finite(part.Number);
            _witness = Guard.SameModel(_witness, part);
        }
    }

    /// <summary>A part that has an owner, if there is one.</summary>
    internal virtual Expression? Witness => _witness;

    /// <summary>The table of the model that this was added to.</summary>
    internal SymbolTable? Home { get; set; }

    internal Label? Label { get; set; }

    /// <summary>The name, or else the position in the model.</summary>
    public sealed override string ToString() => Label?.ToString() ?? $"the constraint on {_witness ?? Algebra.Zero}";

    /// <summary>Adds the variables that it needs for itself, when it first joins a model.</summary>
    internal virtual void Declare(SymbolTable symbols)
    {
    }

    /// <summary>Returns where the multipliers begin: among the rows, the entries of cones, or the blocks.</summary>
    internal abstract int AddTo(ProblemCompiler compiler);

    /// <summary>What it states, for a model's text.</summary>
    internal virtual string Formula() => $"a condition on {_witness ?? Algebra.Zero}";
}

/// <summary>A constraint, and the handle to its multiplier.</summary>
/// <typeparam name="TDual">
/// What <see cref="ModelSolution.Dual{TDual}"/> returns: a number, a vector or a matrix.
/// </typeparam>
public abstract class Constraint<TDual> : Constraint
{
    private protected Constraint(ReadOnlySpan<Expression> parts)
        : base(parts)
    {
    }

    internal abstract TDual DualAt(int place, CompiledModel model, PointData point);
}
