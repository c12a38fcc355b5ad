using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Modeling;

/// <summary>
/// Weight times Body is a row, an entry of a cone, or the entry of a block at (Row, Column). If StandIn is given, it
/// takes the place of Norm in this body alone.
/// </summary>
internal sealed record Statement(CulpritKind Kind, int Index, Expression Body, double Weight = 1)
{
    public (int Row, int Column) Entry { get; init; }

    public (Expression Norm, Expression StandIn)? Own { get; init; }

    /// <summary>The coefficient of the body in the product of the constraints with the point's multipliers.</summary>
    public double MultiplierAt(PointData point) => Weight * Kind switch
    {
        CulpritKind.Row => point.Rows[Index],
        CulpritKind.Cone => point.Cones[Index],
        _ => (Entry.Row == Entry.Column ? 1 : 2) * point.Blocks[Index][Entry.Row, Entry.Column],
    };
}

/// <summary>
/// What a compiler made of the expressions that hold parameters. It is kept only for the derivatives of a solution.
/// </summary>
internal sealed class Statements
{
    private readonly Dictionary<Expression, Expression> _standIns = [];

    public List<Statement> All { get; } = [];

    public void Add(Statement statement)
    {
        if (statement.Body.HasParameter)
            All.Add(statement);
    }

    /// <summary>Notes what took the place of a term of a body, in the compiler's own variables.</summary>
    /// <param name="term">The term.</param>
    /// <param name="standIn">The term itself if it stayed a function.</param>
    /// <param name="isRewritten">The stand-in holds the present numbers in place of parameters.</param>
    public void Replace(Expression term, Expression standIn, bool isRewritten)
    {
        var isOneThing = _standIns.TryAdd(term, standIn) || ReferenceEquals(_standIns[term], standIn);
        if (term.HasParameter && (!isOneThing || (isRewritten && !ReferenceEquals(term, standIn))))
        {
            throw new InvalidOperationException(
                $"The parameters in {term} cannot be followed through its restatement. Give each part of it that has "
                + "a kink a variable of its own, and bound that by a constraint.");
        }

        if (!isOneThing)
            _standIns[term] = term;
    }

    public Expression StandInFor(Expression term) => _standIns.GetValueOrDefault(term, term);

    /// <summary>The changes of the bodies, in the places of their multipliers, beside a change for X.</summary>
    public PointData Arrange(ProblemData problem, double[] x, ReadOnlySpan<double> changes)
    {
        var blocks = Array.ConvertAll(problem.Blocks, block => new DenseMatrix(block.Order, block.Order));
        var point = PointData.Zero(problem) with { X = x, Blocks = [.. blocks] };
        for (var k = 0; k < changes.Length; k++)
        {
            var ((kind, index, _, weight), (i, j)) = (All[k], All[k].Entry);
            if (kind == CulpritKind.Matrix)
                blocks[index][j, i] = blocks[index][i, j] += weight * changes[k];
            else
                (kind == CulpritKind.Row ? point.Rows : point.Cones)[index] += weight * changes[k];
        }

        return point;
    }
}
