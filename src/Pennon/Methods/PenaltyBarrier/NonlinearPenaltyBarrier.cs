using Pennon.Conic;
using Pennon.Methods.Nonlinear;

namespace Pennon.Methods.PenaltyBarrier;

/// <summary>
/// Algorithm 2.1 of Kočvara and Stingl for nonlinear and nonconvex problems: minimise the augmented Lagrangian, update
/// the multipliers, reduce the penalty. Here one step proves nothing, so each minimisation runs to a tolerance.
/// </summary>
internal sealed class NonlinearPenaltyBarrier
{
    // The penalty over the barriers' floor. A constraint whose multiplier exceeds about the reciprocal is held by that
    // multiplier, on its boundary; the others are held off theirs by the floor.
    private const double PenaltyPerFloor = 0.1;

    // However strong the barriers, a constraint is not given up by more than this.
    private const double LargestPenalty = 1e-2;

    private readonly Penalties _penalties;
    private readonly NonlinearRun _run;
    private readonly RowRange _bounds;
    private readonly bool _isPrimal;

    public NonlinearPenaltyBarrier(MethodInput input)
    {
        _bounds = input.Form.Bounds;
        _isPrimal = input.Options.PenaltyStep == PenaltyStep.Primal;
        _penalties = new Penalties(input, input.Form.Cone.NewSlack());
        _run = new NonlinearRun(input, _penalties, Reset);
    }

    public void Run()
    {
        _run.Start();
        while (!_run.ShouldStop())
        {
            while (_run.IsMinimized(out var floor))
            {
                UpdateMultipliers();
                ReducePenalty(floor);
                _run.Restart();
            }

            if (_isPrimal)
                ForgetIterate();
            if (!_run.TryAdvance())
                return;
        }
    }

    // The paper's step always starts from the implied multipliers.
    private void ForgetIterate()
    {
        _run.Multipliers.TakeImplied();
        _run.Multipliers.Update();
    }

    private void UpdateMultipliers()
    {
        _run.Multipliers.Values.CopyTo(_penalties.Multiplier, 0);
        _bounds.Of(_penalties.Multiplier).Clear();
        _penalties.LogDet.Exclude(_penalties.Multiplier);
    }

    private void ReducePenalty(double floor)
    {
        _penalties.Barrier.ReducePenalty(_penalties.Slack, PenaltyFor(floor), _penalties.Barrier.Violation());
        SetFloor(floor);
    }

    private void Reset(double floor)
    {
        Array.Clear(_penalties.Multiplier);
        _penalties.Barrier.TryFactor(_penalties.Slack, PenaltyFor(floor));
        SetFloor(floor);
    }

    private void SetFloor(double floor)
    {
        _penalties.Scalars.Penalty = PenaltyFor(floor);
        _penalties.SetFloor(floor, scalarShare: 1);
    }

    private static double PenaltyFor(double floor) => Math.Min(PenaltyPerFloor * floor, LargestPenalty);
}
