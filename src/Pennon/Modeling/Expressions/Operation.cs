namespace Pennon.Modeling;

/// <summary>What a node computes from its arguments a, b, c and its number p.</summary>
internal enum Operation : byte
{
    /// <summary>p.</summary>
    Number,

    /// <summary>Variable number p.</summary>
    Variable,

    /// <summary>Parameter number p.</summary>
    Parameter,

    /// <summary>The weighted sum of the arguments.</summary>
    Linear,

    /// <summary>a b, where a depends on parameters only. It is linear in b.</summary>
    Multiple,
    Product,

    /// <summary>a^b.</summary>
    GeneralPower,
    Atan2,
    LogSumExp,
    Norm,
    Max,

    /// <summary>b if a is not zero, else c.</summary>
    Select,

    /// <summary>1 if a &lt; b, else 0.</summary>
    Less,

    /// <summary>1 if a = b, else 0.</summary>
    Equal,

    /// <summary>
    /// An <see cref="Modeling.Atom"/> that is no operation. A last, further argument is its formula, or else zero.
    /// </summary>
    Atom,

    /// <summary>A user's operator. It has no value of its own; <see cref="Output"/> nodes read its entries.</summary>
    Call,

    /// <summary>Entry p, counted along the rows of the lower triangle, of the call a.</summary>
    Output,

    /// <summary>a^p. This and all that follow take one argument.</summary>
    Power,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

/// <summary>How an expression depends on the variables, going by its form.</summary>
internal enum Degree : byte
{
    Constant,
    Affine,
    Quadratic,
    General,
}
