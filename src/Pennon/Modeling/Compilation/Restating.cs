namespace Pennon.Modeling;

/// <summary>How far the compiler may restate atoms and long squares with variables of its own.</summary>
internal enum Restating
{
    /// <summary>Not at all: the problem has exactly the given variables and rows.</summary>
    None,

    /// <summary>Each given row stays a row, in its place, as the solution of a file needs.</summary>
    KeepingRows,

    /// <summary>A row that bounds a norm may also become a cone.</summary>
    Freely,

    /// <summary>Smooth functions are restated too, so that only cones are left.</summary>
    AsCones,
}
