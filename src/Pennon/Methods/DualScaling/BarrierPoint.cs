using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Methods.DualScaling;

/// <summary>
/// A point x whose shifted slack S = A x + b + r I is inside the cone, and the barrier function there:
/// F = (f(x) - y'(equalities)) / μ - log det S + |x|² / (2 B²). The last term keeps x finite where the multiplier has
/// no interior, and its pull on the solution vanishes with μ.
/// </summary>
/// <remarks>A direction holds dx, then the change of y over μ.</remarks>
internal sealed class BarrierPoint
{
    // The barrier alone pushes |x|² to at most n B². Beyond this multiple of that, it is the objective that pulls.
    private const double MostSquaredNorm = 2;

    // Only keeps x = 0 from dividing by zero.
    private const double Tiny = 1e-300;

    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly double[] _rows;
    private readonly double[] _work;
    private double[] _trial;
    private double _logDeterminant;
    private double _logDetTerms;

    public BarrierPoint(StandardForm form)
    {
        (_form, _cone, Adjoint) = (form, form.Cone, new PatternAdjoint(form.Map));
        var n = form.VariableCount;
        (X, Cost, Push, _work) = (new double[n], new double[n], new double[n], new double[n]);
        (Slack, Inverse, _trial, _rows) =
            (_cone.NewSlack(), _cone.NewSlack(), _cone.NewSlack(), new double[_cone.RowCount]);
        (Factor, Spare) =
            (_cone.All.NewSlackFactor(), _cone.All.NewSlackFactor());
    }

    public PatternAdjoint Adjoint { get; }

    /// <summary>Whether f is more than linear, so that the Newton matrix depends on μ.</summary>
    public bool IsCurved => _form.LogDetTerms.Length > 0 || _form.Quadratic is not null;

    public double[] X { get; }

    /// <summary>y, the estimate of the equalities' multipliers.</summary>
    public Span<double> EqualityMultipliers => _cone.Equalities.Of(_rows);

    /// <summary>S, after the residuals of the equalities.</summary>
    public double[] Slack { get; private set; }

    public ReadOnlySpan<double> EqualityResiduals => _cone.Equalities.Of(Slack);

    public ConeFactor Factor { get; private set; }

    /// <summary>A factor for trials.</summary>
    public ConeFactor Spare { get; private set; }

    /// <summary>Z = S^-1, on the pattern of S.</summary>
    public double[] Inverse { get; }

    /// <summary>c, the gradient of f less the equalities' part.</summary>
    public double[] Cost { get; }

    /// <summary>g = A'Z.</summary>
    public double[] Push { get; }

    /// <summary>r.</summary>
    public double Shift { get; private set; }

    public double Mu { get; set; } = 1;

    /// <summary>The weight 1 / B² of the Tikhonov term.</summary>
    public double Regularization { get; set; }

    public double Objective { get; private set; }

    public double Infeasibility => Math.Max(Shift, Vectors.MaxAbs(EqualityResiduals));

    public double[] NewDirection() => new double[X.Length + _cone.Equalities.Count];

    /// <summary>Moves to x with a given shift, unless that is outside the cone.</summary>
    public bool TryPlace(double[] x, double shift)
    {
        _form.Evaluate(x, _trial);
        _cone.All.ShiftSlack(_trial, shift);
        if (!Spare.TryFactor(_trial))
            return false;
        x.CopyTo(X, 0);
        Adopt(shift);
        return true;
    }

    /// <summary>Whether S + length change is inside the cone; if so, <see cref="Spare"/> is its factor.</summary>
    public bool Allows(double[] change, double length)
    {
        Vectors.Combine(1, Slack, length, change, _trial);
        return Spare.TryFactor(_trial);
    }

    /// <summary>By how much F would grow on the step that was last allowed, which must leave r alone.</summary>
    public double Growth(double[] direction, double[] change, double length)
    {
        var dx = direction.AsSpan(0, X.Length);
        var objective = Vectors.Dot(_form.Cost, dx) - Vectors.Dot(EqualityMultipliers, change);
        if (_form.Quadratic is { } quadratic)
        {
            Array.Clear(_work);
            quadratic.AddSymmetricProduct(1, dx, _work);
            objective += Vectors.Dot(_work, X) + (length * Vectors.Dot(_work, dx) / 2);
        }

        return (((length * objective) + (_form.LogDetValue(Spare) - _logDetTerms)) / Mu)
            - (Spare.LogDeterminant - _logDeterminant)
            + (Regularization * length * (Vectors.Dot(X, dx) + (length * Vectors.Dot(dx, dx) / 2)));
    }

    /// <summary>Takes the step that was last allowed.</summary>
    public void Advance(double[] direction, double length, double shift)
    {
        Vectors.AddScaled(length, direction.AsSpan(0, X.Length), X);
        Adopt(shift);
    }

    /// <summary>
    /// Moves a direction's change of y into y, which keeps the large part of the gradient out of the solves.
    /// </summary>
    public void UpdateMultipliers(double[] direction)
    {
        var change = direction.AsSpan(X.Length);
        if (change.IsEmpty)
            return;
        Vectors.AddScaled(Mu, change, EqualityMultipliers);
        change.Clear();
        MeasureObjective();
    }

    public void ReduceRegularization() => Regularization = Math.Min(
        Regularization, MostSquaredNorm * (_cone.Degree + 1) / (Tiny + Vectors.Dot(X, X)));

    /// <summary>Writes minus the gradient of F, and zeros for the equalities.</summary>
    public void WriteDescent(double[] descent)
    {
        var first = descent.AsSpan(0, X.Length);
        Vectors.Combine(1, Push, -1 / Mu, Cost, first);
        Vectors.AddScaled(-Regularization, X, first);
        descent.AsSpan(X.Length).Clear();
    }

    private void Adopt(double shift)
    {
        (Slack, _trial, Factor, Spare, Shift) = (_trial, Slack, Spare, Factor, shift);
        (_logDeterminant, _logDetTerms) = (Factor.LogDeterminant, _form.LogDetValue(Factor));
        Factor.InvertOnPattern(Inverse);
        Array.Clear(Push);
        Adjoint.Add(1, Inverse, Push);
        MeasureObjective();
    }

    private void MeasureObjective()
    {
        Array.Clear(Cost);
        _form.Quadratic?.AddSymmetricProduct(1, X, Cost);
        Objective = Vectors.Dot(_form.Cost, X) + (Vectors.Dot(Cost, X) / 2) + _logDetTerms;
        Vectors.AddScaled(1, _form.Cost, Cost);
        if (_cone.Equalities.Count > 0)
            _form.Map.Rows.AddTransposeProduct(-1, _rows, Cost);
        foreach (var term in _form.LogDetTerms)
            Adjoint.AddBlock(term.Block, -term.Weight, Inverse, Cost);
    }
}
