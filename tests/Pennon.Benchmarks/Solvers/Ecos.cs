using System.Runtime.InteropServices;
using Pennon.LinearAlgebra;
using Pennon.Newton;
using Pennon.Presolve;

namespace Pennon.Benchmarks.Solvers;

/// <summary>Hands a cone program to ECOS, which Debian ships only as a package for R.</summary>
internal static class Ecos
{
    public const string ScriptName = "ecos.R";

    // The data file holds its counts, then c, the offsets, the cones' sizes and the entries of the rows.
    private const string Script = """
        suppressMessages({ library(Matrix); library(ECOSolveR) })
        input <- file("ecos.bin", "rb")
        take <- function(count) readBin(input, "double", count)
        k <- as.list(setNames(take(8), c("n", "rows", "equal", "scalar", "cones", "entries", "sign", "constant")))
        cost <- take(k$n); offset <- take(k$rows); sizes <- as.integer(take(k$cones))
        rows <- sparseMatrix(i = take(k$entries), j = take(k$entries), x = take(k$entries), dims = c(k$rows, k$n))
        equal <- seq_len(k$rows) <= k$equal
        G <- -rows[!equal, , drop = FALSE]
        A <- if (k$equal > 0) rows[equal, , drop = FALSE] else NULL
        began <- Sys.time()
        answer <- ECOS_csolve(
            cost, G, offset[!equal], list(l = k$scalar - k$equal, q = sizes, e = 0L), A, -offset[equal])
        cat("own seconds", as.numeric(Sys.time() - began, units = "secs"), "\n")
        cat("objective", sprintf("%.12e", k$sign * (sum(cost * answer$x) + k$constant)), "\n")
        """;

    /// <summary>
    /// Writes the problem, or its dual if that is smaller, beside its file. False if ECOS cannot take it.
    /// </summary>
    public static bool Export(string file)
    {
        var problem = ProblemFile.Read(file).Data;
        if (problem.Blocks.Length > 0 || problem.Smooth is not null || problem.Quadratic is not null)
            return false;
        using var workers = new Workers();
        var dual = Dualization.Find(problem)?.Reduced;
        var form = new StandardForm(dual ?? problem, new AnalysisCache(), workers);
        var (cone, rows) = (form.Cone, form.Map.Rows);
        double[] numbers =
        [
            form.VariableCount, cone.RowCount, cone.EqualityCount, cone.ScalarCount, cone.Cones.Length, rows.Count,
            (dual is null) == problem.Maximize ? -1 : 1, form.Problem.Constant, .. form.Cost, .. form.Offset,
            .. cone.Cones.Select(part => part.Size),
            .. Enumerable.Range(0, rows.RowCount).SelectMany(i => Enumerable.Repeat(i + 1, rows.ColumnsOf(i).Length)),
            .. rows.Columns.Select(j => j + 1), .. rows.Values,
        ];
        var folder = Path.GetDirectoryName(file)!;
        File.WriteAllBytes(Path.Combine(folder, "ecos.bin"), MemoryMarshal.AsBytes(numbers.AsSpan()));
        File.WriteAllText(Path.Combine(folder, ScriptName), Script);
        return true;
    }
}
