using Pennon.Formats;
using Pennon.Problems;

namespace Pennon;

/// <summary>
/// Reads and writes problem files. The format comes from the extension, in any letter case, under an optional
/// <c>.gz</c>.
/// </summary>
public static class ProblemFile
{
    /// <summary>Reads a problem.</summary>
    /// <param name="path">
    /// An SDPA (.dat-s, .dat), MPS (.mps, .qps), CPLEX LP (.lp), SeDuMi (.mat), CBF (.cbf) or AMPL (.nl) file.
    /// </param>
    /// <exception cref="ProblemFormatException">The file's extension or content cannot be understood.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    /// <exception cref="InsufficientMemoryException">The problem needs more memory than there is.</exception>
    public static Problem Read(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return Read(path, ExtensionOf(path));
    }

    /// <summary>Reads a problem from a file whose name does not tell its format.</summary>
    /// <param name="path">The file.</param>
    /// <param name="extension">The extension that names its format, such as <c>.dat-s</c>.</param>
    /// <inheritdoc cref="Read(string)" path="/exception"/>
    public static Problem Read(string path, string extension)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(extension);
        return new Problem(extension.ToLowerInvariant() switch
        {
            ".dat-s" => SdpaReader.ReadSparse(path),
            ".dat" => SdpaReader.ReadDense(path),
            ".nl" => AmplReader.Read(path),
            ".mps" or ".qps" => QuadraticRow.WithConicForm(MpsReader.Read(path)),
            ".lp" => QuadraticRow.WithConicForm(LpReader.Read(path)),
            ".mat" => SeDuMiReader.Read(path),
            ".cbf" => CbfReader.Read(path),
            _ => throw new ProblemFormatException(
                path,
                0,
                "the extension names no known format. " +
                "Use .dat-s, .dat, .mps, .qps, .lp, .mat, .cbf or .nl, with or without .gz."),
        });
    }

    /// <summary>Writes a problem with round-trip precision. An existing file is replaced atomically.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="path">An SDPA (.dat-s), MPS (.mps, .qps), CPLEX LP (.lp) or CBF (.cbf) file.</param>
    /// <exception cref="NotSupportedException">The format is unknown, or cannot hold this problem.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(Problem problem, string path)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentException.ThrowIfNullOrEmpty(path);
        Action<ProblemData, TextOutput> write = ExtensionOf(path) switch
        {
            ".dat-s" => SdpaWriter.Write,
            ".mps" or ".qps" => MpsWriter.Write,
            ".lp" => LpWriter.Write,
            ".cbf" => (data, output) => CbfWriter.Write(
                (data.Restatement is { IsConic: true } conic ? conic.Problem : null) ?? data, output),
            _ => throw new NotSupportedException(
                $"{path}: the extension names no format that can be written. Use .dat-s, .mps, .qps, .lp or .cbf."),
        };
        var asStored = ExtensionOf(path) == ".cbf" && CbfWriter.TakesStored(problem.Stored);
        OutputFile.Write(path, output => write(asStored ? problem.Stored : problem.Data, output));
    }

    /// <summary>The extension in lower case, looking under <c>.gz</c>.</summary>
    internal static string ExtensionOf(string path) =>
        Path.GetExtension(IsCompressed(path) ? path[..^3] : path).ToLowerInvariant();

    internal static bool IsCompressed(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
}
