using Pennon.Conic;
using Pennon.Newton;

namespace Pennon.Methods.Nonlinear;

/// <summary>An <see cref="ElasticProblem"/> under a logarithmic barrier, from another subproblem's point.</summary>
internal sealed class ElasticSubproblem
{
    private readonly MethodInput _input;
    private readonly Subproblem _outer;

    public ElasticSubproblem(MethodInput input, Subproblem outer, double weight)
    {
        (_input, _outer, Elastic) = (input, outer, new ElasticProblem(input.Form, outer.Point, weight));
        Form = new StandardForm(Elastic.Problem, input.Cache, input.Form.Cone.Workers, keepOrder: true);
        var (linear, convex) = (new Linearization(Form), Form.Smooth is null || input.IsConvex);
        var solver = new NewtonPlan(linear.Map, linear.Hessian, convex, input.Cache).CreateSolver(valuesChange: true);
        Barrier = new LogBarrier(Form) { BarrierWeight = weight };
        Inner = new Subproblem(Form, linear, solver, Barrier, convex);
        Inner.Multipliers.Limit = ElasticProblem.Price;
    }

    public ElasticProblem Elastic { get; }

    public StandardForm Form { get; }

    public LogBarrier Barrier { get; }

    public Subproblem Inner { get; }

    /// <summary>The sum of the violations, as far as the new variables make up for them.</summary>
    public double Violation
    {
        get
        {
            var sum = 0.0;
            foreach (var share in Inner.Point.X[..Elastic.Count])
                sum += share;
            return sum;
        }
    }

    // The new variables' bounds come before these.
    private RowRange OldBounds => Form.Bounds with { Start = Form.FirstBound + Elastic.Count };

    /// <summary>False if a function has become undefined.</summary>
    public bool TryStart()
    {
        var point = Inner.Point;
        Elastic.Problem.Start.CopyTo(point.X);
        if (!point.TryEvaluate())
            return false;
        point.Constraints.CopyTo(point.Slack, 0);
        Form.Cone.Equalities.Of(point.Slack).Clear();
        _input.Form.Bounds.Of(_outer.Point.Slack).CopyTo(OldBounds.Of(point.Slack));
        foreach (var i in Form.InequalityRows)
            point.Slack[i] = Math.Max(point.Slack[i], Barrier.BarrierWeight / ElasticProblem.Price / 2);
        point.Tether.PriceSlacks();
        point.IsTied = point.CurvedBlocks.Length > 0;
        if (!point.TryMeasure() || !point.TryDifferentiate())
            return false;
        Inner.Multipliers.Reset();
        foreach (var i in OldBounds)
            Inner.Multipliers.Values[i] = Math.Min(ElasticProblem.Price, _outer.Multipliers.Values[i - Elastic.Count]);
        return true;
    }

    /// <summary>Sets the barrier's weight and the price of moving away from the present point.</summary>
    public void Restart(double weight, double proximity)
    {
        Barrier.BarrierWeight = weight;
        Inner.Point.Tether.Anchor(Inner.Point.X, proximity, Elastic.Count);
        Inner.Restart();
    }

    /// <summary>Takes a step. False if none makes progress.</summary>
    public bool TryStep()
    {
        Form.Cone.Workers.ThrowIfStopped();
        _input.Monitor.Host.CountNewtonStep();
        return Inner.TryStep();
    }

    /// <summary>Moves the outer subproblem's x and slack here. False if a function is undefined.</summary>
    public bool TryHandBack()
    {
        var point = _outer.Point;
        Inner.Point.X[Elastic.Count..].CopyTo(point.X);
        Elastic.Restrict(Inner.Point.Slack, point.Slack);
        if (!point.TryEvaluate())
            return false;
        foreach (var i in _input.Form.InequalityRows)
            point.Slack[i] = point.Constraints[i] > 0 ? point.Constraints[i] : point.Slack[i];
        return true;
    }
}
