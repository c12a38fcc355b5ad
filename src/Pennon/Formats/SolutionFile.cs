using Pennon.Formats;

namespace Pennon;

/// <summary>
/// Reads and writes solution files: <c>.json</c> for any problem, and <c>.sol</c>, in CSDP's layout, for a problem
/// from an SDPA file. Either may end in <c>.gz</c>.
/// </summary>
public static class SolutionFile
{
    /// <summary>Reads a stored point, for <see cref="SolverOptions.Start"/>.</summary>
    /// <param name="problem">The problem that the point belongs to, or one of the same shape.</param>
    /// <param name="path">The file.</param>
    /// <exception cref="NotSupportedException">The format is unknown, or does not suit this problem.</exception>
    /// <exception cref="ProblemFormatException">The file is malformed, or belongs to another problem.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static PrimalDualPoint Read(Problem problem, string path) => Read(problem, path, ExtensionOf(path));

    /// <summary>Reads a stored point from a file whose name does not tell its format.</summary>
    /// <param name="problem">The problem that the point belongs to, or one of the same shape.</param>
    /// <param name="path">The file.</param>
    /// <param name="extension"><c>.json</c> or <c>.sol</c>.</param>
    /// <inheritdoc cref="Read(Problem, string)" path="/exception"/>
    public static PrimalDualPoint Read(Problem problem, string path, string extension)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return IsJson(problem, extension, path)
            ? JsonSolutionReader.Read(problem, path)
            : new(CsdpSolution.Read(problem.Data, path));
    }

    /// <summary>Writes a solution with round-trip precision. An existing file is replaced atomically.</summary>
    /// <param name="problem">The problem that was solved.</param>
    /// <param name="solution">Its solution.</param>
    /// <param name="path">The file.</param>
    /// <exception cref="NotSupportedException">The format is unknown, or does not suit this problem.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(Problem problem, Solution solution, string path) =>
        Write(problem, solution, path, ExtensionOf(path));

    /// <summary>Writes a solution to a file whose name does not tell its format, and replaces it atomically.</summary>
    /// <param name="problem">The problem that was solved.</param>
    /// <param name="solution">Its solution.</param>
    /// <param name="path">The file.</param>
    /// <param name="extension"><c>.json</c> or <c>.sol</c>.</param>
    /// <inheritdoc cref="Write(Problem, Solution, string)" path="/exception"/>
    public static void Write(Problem problem, Solution solution, string path, string extension)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        OutputFile.Write(path, WriterOf(problem, solution, IsJson(problem, extension, path)));
    }

    /// <summary>Writes a solution to a stream, which stays open.</summary>
    /// <param name="problem">The problem that was solved.</param>
    /// <param name="solution">Its solution.</param>
    /// <param name="stream">Takes UTF-8.</param>
    /// <param name="extension"><c>.json</c> or <c>.sol</c>.</param>
    /// <exception cref="NotSupportedException">The format is unknown, or does not suit this problem.</exception>
    public static void Write(Problem problem, Solution solution, Stream stream, string extension)
    {
        ArgumentNullException.ThrowIfNull(stream);
        OutputFile.WriteTo(stream, WriterOf(problem, solution, IsJson(problem, extension, extension)));
    }

    /// <summary>
    /// Writes a <c>.json</c> solution with each matrix as the solve held it, so a large one as its factor or as its
    /// entries on a pattern. <c>Write</c> does so only where the matrices have over 2^30 entries.
    /// </summary>
    /// <inheritdoc cref="Write(Problem, Solution, string)" path="/param"/>
    /// <inheritdoc cref="Write(Problem, Solution, string)" path="/exception"/>
    public static void WriteCompact(Problem problem, Solution solution, string path)
    {
        if (!IsJson(problem, ExtensionOf(path), path))
            throw new NotSupportedException($"{path}: a .sol file has no compact form. Use .json.");
        RequireFit(problem, solution);
        OutputFile.Write(path, output => JsonSolutionWriter.WriteCompact(problem, solution, output));
    }

    /// <summary>Writes the status, objectives, errors and explanation, without the point, as a line of JSON.</summary>
    /// <param name="solution">The solution.</param>
    /// <param name="stream">Takes UTF-8, and stays open.</param>
    public static void WriteSummary(Solution solution, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(solution);
        ArgumentNullException.ThrowIfNull(stream);
        var output = new TextOutput(stream);
        JsonSolutionWriter.WriteSummary(solution, output.Write('{'), ", ");
        output.Write("}\n").Flush();
    }

    /// <summary>Throws now what writing this problem's solution there would throw after a long solve.</summary>
    /// <inheritdoc cref="Write(Problem, Solution, string)" path="/exception"/>
    public static void RequireWritable(Problem problem, string path)
    {
        IsJson(problem, ExtensionOf(path), path);
        OutputFile.RequireWritable(path);
    }

    internal static void RequireFit(Problem problem, Solution solution)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(solution);
        if (!Fits(problem, solution.Point))
            throw new ArgumentException("The solution belongs to a problem of another shape.", nameof(solution));
    }

    private static Action<TextOutput> WriterOf(Problem problem, Solution solution, bool isJson)
    {
        RequireFit(problem, solution);
        return !isJson ? output => CsdpSolution.Write(problem.Data, solution, output)
            : CompactMatrices.AreNeeded(problem.Stored)
                ? output => JsonSolutionWriter.WriteCompact(problem, solution, output)
            : output => JsonSolutionWriter.Write(problem.Data, solution, output);
    }

    private static string ExtensionOf(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return ProblemFile.ExtensionOf(path);
    }

    private static bool Fits(Problem problem, PrimalDualPoint point) =>
        point.X.Count == problem.VariableCount
        && (!point.Stored.HasMultipliers || (point.Stored.Rows.Length == problem.Stored.Rows.RowCount
            && point.MatrixCount == problem.Stored.Blocks.Length));

    private static bool IsJson(Problem problem, string extension, string path)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(extension);
        return extension.ToLowerInvariant() switch
        {
            ".json" => true,
            ".sol" when CompactMatrices.AreNeeded(problem.Stored) => throw new NotSupportedException(
                $"{path}: a .sol file lists every entry of the matrices, and these have too many. Use .json."),
            ".sol" when problem.Stored.SdpaBlockSizes is not null => false,
            ".sol" => throw new NotSupportedException(
                $"{path}: a .sol file suits only a problem from an SDPA file. Use .json."),
            _ => throw new NotSupportedException($"{path}: the extension names no solution format. Use .json or .sol."),
        };
    }
}
