using Pennon.Methods.LowRank;
using Pennon.Presolve;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>
/// A problem as the low-rank method takes it. That method has no Newton matrix, and planning one can take longer than
/// its whole solve, so this stands beside <see cref="PreparedProblem"/> and is asked first.
/// </summary>
internal sealed class LowRankProblem
{
    public const string Reason = "a large sparse block has a bounded multiplier, of which a thin factor will do";

    // The products with the Hessian in a solve where every constraint is kept exactly, and in one where not.
    private const double ProductsOnSpheres = 1500;
    private const double ProductsWithPenalty = 100_000;

    // The rank is guessed before the slack is analysed, from the fill of a grid.
    private const double UsualFill = 50;

    // What the other methods spend on a block over the cube of its order, in multiply-adds of a sparse product.
    private const double WorkPerCube = 4;

    // Below this order every method takes a moment, so the problem is not even looked at.
    private const int SmallestOrder = 400;

    // The method hands over when it has taken this many times as long as the others were expected to.
    private const double Patience = 2;

    // The factor, the gradient and the vectors of conjugate gradients, the copies that are checked, and room to grow.
    private const int TallMatrices = 12;

    // The pattern's two triangles and their values, the check's, and the lists from which they are built.
    private const int BytesPerEntry = 150;

    private readonly ProblemData _original;
    private readonly SolveContext _context;
    private readonly FactoredForm _form;

    private LowRankProblem(ProblemData problem, SolveContext context)
    {
        (_original, _context) = (problem, context);
        using var timer = PhaseTimes.Start(context.Workers, SolvePhase.Setup);
        Presolver = Presolver.KeepingBlocks(problem);
        _form = new FactoredForm(Presolver.Reduced);
    }

    public Presolver Presolver { get; }

    /// <summary>The order of the Newton system at the first rank.</summary>
    public double Unknowns => (double)_form.Order * Rank;

    /// <summary>The working memory at the first rank, without the slack's factorisation.</summary>
    public double Bytes => (sizeof(double) * TallMatrices * Unknowns) + (BytesPerEntry * Entries);

    private int Rank => LowRankStart.Rank(_form, UsualFill, _context.Options.Tolerance);

    private double Entries => (double)_form.Terms.Constant.Length + _form.Terms.Entries.Length;

    private double Work => (_form.PenalizedCount == 0 ? ProductsOnSpheres : ProductsWithPenalty)
        * Rank * ((2 * Entries) + (6.0 * _form.Order));

    private double RivalWork
    {
        get
        {
            var cubes = 0.0;
            foreach (var block in Presolver.Reduced.Blocks)
                cubes += Math.Pow(block.Order, 3);
            return WorkPerCube * cubes;
        }
    }

    /// <summary>Null unless the method is named, or is expected to be the quickest.</summary>
    /// <exception cref="NotSupportedException">It is named, and cannot take the problem.</exception>
    public static LowRankProblem? For(ProblemData problem, SolveContext context)
    {
        var (options, obstacle) = (context.Options, FactoredForm.Obstacle(problem));
        if (options.Method == SolveMethod.LowRank)
        {
            obstacle ??= context.Ranks is null ? null : "it has no Newton matrix to distribute";
            return obstacle is null ? new LowRankProblem(problem, context) : throw new NotSupportedException(
                $"The method {MethodTable.LowRankName} cannot solve this problem, because {obstacle}. Use auto.");
        }

        if (options.Method != SolveMethod.Auto || obstacle is not null || context.Ranks is not null
            || options.NewtonSolver != NewtonSolver.Automatic
            || !Array.Exists(problem.Blocks, block => block.Order >= SmallestOrder)
            || Array.Exists(problem.Blocks, block => block.Schur is not null) || !MayHaveSpheres(problem))
            return null;
        var candidate = new LowRankProblem(problem, context);
        return candidate._form.Spheres.Free.IsEmpty && candidate.Work < candidate.RivalWork ? candidate : null;
    }

    /// <summary>Runs the method until it succeeds, stalls or is stopped. Its last point reaches the checker.</summary>
    public void Attempt(PointData? warm, IClaimChecker checker, bool isAuxiliary = false)
    {
        _context.Method = SolveMethod.LowRank;
        MemoryBudget.Require(Bytes);
        var host = new MethodHost(_original, Presolver, checker, _context) { WantsEveryIterate = isAuxiliary };
        LowRankMethod method;
        using (PhaseTimes.Start(_context.Workers, SolvePhase.Setup))
        {
            method = new LowRankMethod(_form, host, _context.Workers);
            MemoryBudget.Require(Bytes + method.FactorizationBytes);
        }

        if (!isAuxiliary)
            _context.Log($"Factor: {_form.Order} rows; of the constraints, {_form.Spheres.Count} kept exactly, "
                + $"{_form.PenalizedCount} by a penalty");
        var mostWork = _context.Options.Method == SolveMethod.Auto ? Patience * RivalWork : double.PositiveInfinity;
        host.Run(() => method.Run(warm is null ? null : Presolver.Apply(warm), mostWork), () => method.Grade());
    }

    // One pass that spares most problems the preparation: each row of a block needs a diagonal term of its own.
    private static bool MayHaveSpheres(ProblemData problem)
    {
        foreach (var block in problem.Blocks)
        {
            var rows = 0;
            for (var t = 0; t < block.TermCount; t++)
            {
                var term = block.Term(t);
                var diagonal = 0;
                while (diagonal < term.Length && term[diagonal].Row == term[diagonal].Column)
                    diagonal++;
                rows += diagonal == term.Length ? diagonal : 0;
            }

            if (rows < block.Order)
                return false;
        }

        return true;
    }
}
