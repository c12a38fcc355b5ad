using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.DualScaling;

/// <summary>What the data imply about a problem before it is solved (section 5.1 of the HDSDP paper).</summary>
internal sealed class ImpliedStructure
{
    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly List<int> _diagonal = [];

    public ImpliedStructure(StandardForm form)
    {
        (_form, _cone) = (form, form.Cone);
        foreach (var batch in _cone.All.Batches)
            _diagonal.AddRange(((ISymmetricBatch)batch).Diagonal);
        var isLinear = form.Quadratic is null && form.LogDetTerms.Length == 0;
        IsFeasibilityProblem = isLinear && Vectors.MaxAbs(form.Cost) == 0;
        (Lower, Upper) = Bounds();
        IsBoxed = double.IsFinite(Vectors.MaxAbs(Lower) + Vectors.MaxAbs(Upper));

        var (signs, image) = (OneSignedVariables(), _cone.NewSlack());
        for (var j = 0; j < signs.Length; j++)
            MultiplierLacksInterior |= isLinear && signs[j] != 0 && form.Cost[j] == 0;
        form.Map.Apply(signs, image);
        TraceDirection = AllDiagonals(i => image[i] > 0) ? signs : null;

        var varies = VaryingDiagonals();
        SlackLacksInterior = !AllDiagonals(i => varies[i] || form.Offset[i] != 0);
    }

    /// <summary>There is no objective, so any feasible x is optimal, with the multiplier zero.</summary>
    public bool IsFeasibilityProblem { get; }

    /// <summary>The bounds on x that rows of one entry imply.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>Every variable has both bounds.</summary>
    public bool IsBoxed { get; }

    /// <summary>
    /// A u for which A u is diagonal and positive. Every multiplier then has the weighted trace &lt;A u, Y&gt; = c'u,
    /// and a long enough move along u makes any x strictly feasible.
    /// </summary>
    public double[]? TraceDirection { get; }

    /// <summary>A variable without cost only adds to the diagonal of S, so Y is zero there.</summary>
    public bool MultiplierLacksInterior { get; }

    /// <summary>A diagonal entry of S is zero for every x.</summary>
    public bool SlackLacksInterior { get; }

    public string? Summary
    {
        get
        {
            string?[] findings =
            [
                IsFeasibilityProblem ? "no objective" : null,
                TraceDirection is null ? null : "an implied trace",
                IsBoxed ? "bounds on every variable" : null,
                MultiplierLacksInterior ? "a multiplier without interior" : null,
                SlackLacksInterior ? "a slack without interior" : null,
            ];
            findings = Array.FindAll(findings, finding => finding is not null);
            return findings.Length == 0 ? null : string.Join(", ", findings);
        }
    }

    private (double[] Lower, double[] Upper) Bounds()
    {
        var (rows, n) = (_form.Map.Rows, _form.VariableCount);
        var (lower, upper) = (Vectors.Filled(n, double.NegativeInfinity), Vectors.Filled(n, double.PositiveInfinity));
        foreach (var i in _cone.Inequalities)
        {
            if (rows.ColumnsOf(i) is not [var j])
                continue;
            var value = rows.ValuesOf(i)[0];
            if (value > 0)
                lower[j] = Math.Max(lower[j], -_form.Offset[i] / value);
            else if (value < 0)
                upper[j] = Math.Min(upper[j], -_form.Offset[i] / value);
        }

        return (lower, upper);
    }

    // 1 or -1 for a variable whose entries are all on the diagonal and of that sign, and otherwise 0.
    private double[] OneSignedVariables()
    {
        const int Raises = 1, Lowers = 2;
        var effects = new int[_form.VariableCount];
        _form.Map.ForEachEntry(_diagonal, (j, place, value) =>
            effects[j] |= place < 0 ? Raises | Lowers : value > 0 ? Raises : Lowers);
        var signs = new double[effects.Length];
        for (var j = 0; j < signs.Length; j++)
            signs[j] = effects[j] == Raises ? 1 : effects[j] == Lowers ? -1 : 0;
        return signs;
    }

    private bool[] VaryingDiagonals()
    {
        var varies = new bool[_cone.SlackLength];
        _form.Map.ForEachEntry(_diagonal, (_, place, _) =>
        {
            if (place >= 0)
                varies[place] = true;
        });
        return varies;
    }

    private bool AllDiagonals(Predicate<int> holds) => _diagonal.TrueForAll(holds);
}
