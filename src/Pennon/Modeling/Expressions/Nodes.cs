namespace Pennon.Modeling;

/// <summary>A number, a variable or a parameter.</summary>
internal sealed class Leaf : Expression
{
    public Leaf(Operation operation, double number, SymbolTable? owner = null)
        : base(operation, number)
    {
        (Owner, Degree) = (owner, operation == Operation.Variable ? Degree.Affine : Degree.Constant);
        HasParameter = operation == Operation.Parameter;
    }

    internal override int ArgumentCount => 0;

    internal override Expression Argument(int position) => throw new ArgumentOutOfRangeException(nameof(position));
}

/// <summary>
/// A node with arguments. Those with one or two have classes of their own, as a model can hold millions.
/// </summary>
internal abstract class Branch(Operation operation, double number) : Expression(operation, number)
{
    /// <summary>Checks the arguments, and derives from them what is known about this node.</summary>
    protected void Inherit()
    {
        var highest = Degree.Constant;
        for (var k = 0; k < ArgumentCount; k++)
        {
            var argument = Argument(k);
            Check(argument);
            Owner ??= argument.Owner;
            HasLogDet |= argument.HasLogDet;
            HasParameter |= argument.HasParameter;
            highest = argument.Degree > highest ? argument.Degree : highest;
        }

        Degree = Operation switch
        {
            Operation.Call => Degree.General,
            Operation.Linear or Operation.Multiple => highest,
            _ when highest == Degree.Constant => highest,
            Operation.Product when highest == Degree.Affine => Degree.Quadratic,
            Operation.Power when highest == Degree.Affine && Number == 2 => Degree.Quadratic,
            _ => Degree.General,
        };
        HasLogDet |= Degree != Degree.Constant && LogDetAtom.At(this) is not null;
    }

    private void Check(Expression argument)
    {
        if (argument.IsNumber)
            Algebra.Finite(argument.Number);
        if (Owner is not null && argument.Owner is not null && Owner != argument.Owner)
        {
            throw Guard.Mistake(
                $"{argument} belongs to another model than the rest of {this}.",
                "Build an expression from the variables of one model.");
        }
    }
}

/// <summary>A function of one argument. As a linear node it is p a.</summary>
internal sealed class UnaryNode : Branch
{
    private readonly Expression _argument;

    public UnaryNode(Operation operation, Expression argument, double number = 0)
        : base(operation, number)
    {
        _argument = argument;
        Inherit();
    }

    internal override int ArgumentCount => 1;

    internal override Expression Argument(int position) => _argument;

    internal override double Weight(int position) => Number;
}

/// <summary>A function of two arguments. As a linear node it is a + p b.</summary>
internal sealed class BinaryNode : Branch
{
    private readonly Expression _left;
    private readonly Expression _right;

    public BinaryNode(Operation operation, Expression left, Expression right, double number = 0)
        : base(operation, number)
    {
        (_left, _right) = (left, right);
        Inherit();
    }

    internal override int ArgumentCount => 2;

    internal override Expression Argument(int position) => position == 0 ? _left : _right;

    internal override double Weight(int position) => position == 0 ? 1 : Number;
}

/// <summary>A function of any number of arguments. It keeps the arrays that it is given.</summary>
internal sealed class ListNode : Branch
{
    private readonly Expression[] _arguments;

    public ListNode(Operation operation, Expression[] arguments, object? payload = null)
        : base(operation, 0)
    {
        (_arguments, Payload) = (arguments, payload);
        Inherit();
    }

    /// <summary>The weights of a sum, the operator of a call, or an atom.</summary>
    public object? Payload { get; }

    internal override int ArgumentCount => _arguments.Length;

    internal override Expression Argument(int position) => _arguments[position];

    internal override double Weight(int position) => Payload is double[] weights ? weights[position] : 1;
}
