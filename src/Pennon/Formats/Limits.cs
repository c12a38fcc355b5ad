using System.Globalization;

namespace Pennon.Formats;

/// <summary>What keeps a small file from costing much time or memory. They are listed in docs/formats.md.</summary>
internal static class Limits
{
    /// <summary>Holds a cost vector of over a million numbers at full precision.</summary>
    public const int LineBytes = 32 << 20;

    /// <summary>The largest order whose dense matrix fits one array.</summary>
    public const int MatrixOrder = 46_340;

    /// <summary>An SDPA block may be this large, if the file has a coefficient for each of its rows.</summary>
    public const int SparseOrder = 100_000_000;

    /// <summary>Lines in a row without data. They need no memory, so nothing else would stop a bomb of them.</summary>
    public const int IdleLines = 1_000_000;

    /// <summary>The most that deflate can expand, so a larger claim is false.</summary>
    public const int DeflateExpansion = 1032;

    /// <summary>Rows or variables that a header may declare beyond the data; they cost some 50 MB.</summary>
    private const int UnusedItems = 1_000_000;

    /// <summary>Below this, unpacking or allocating is cheap whatever the file holds.</summary>
    private const int HarmlessBytes = 8 << 20;

    /// <summary>Refuses a declared count of rows or variables that the file's data are far too few to fill.</summary>
    public static void RequireData(string path, int line, long declared, string what, long coefficients)
    {
        if (declared > coefficients + UnusedItems)
            throw TooFewData(path, line, declared, what, coefficients);
    }

    public static ProblemFormatException TooFewData(
        string path, int line, long declared, string what, long coefficients) =>
        new(path, line, $"the file declares {declared} {what} but only {coefficients} coefficients. Check the sizes.");

    /// <summary>Refuses, before anything is allocated, what the machine cannot hold.</summary>
    public static void RequireMemory(string path, double bytes)
    {
        if (bytes <= HarmlessBytes)
            return;
        var available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes > available)
        {
            throw new InsufficientMemoryException(string.Create(
                CultureInfo.InvariantCulture,
                $"{path}: it needs about {bytes / 1e9:F1} GB of memory, and there are {available / 1e9:F1} GB."));
        }
    }
}
