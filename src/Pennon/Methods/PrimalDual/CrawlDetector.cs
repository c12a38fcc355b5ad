using Pennon.LinearAlgebra;

namespace Pennon.Methods.PrimalDual;

/// <summary>
/// Notices a start that was smaller than the solution: steps stay short while the iterate grows by a few percent each.
/// </summary>
internal sealed class CrawlDetector(Iterate point)
{
    // So many steps in a row below this length, with this much growth, call for a larger start, a few times at most.
    private const double ShortStep = 0.3;
    private const int Patience = 6;
    private const double Growth = 2;
    private const int MostRestarts = 2;

    // From too small a start, the residuals' terms outweigh the products in the gap. While the gap is this share of
    // the products, the multipliers only grow because the feasible set is thin, and a larger start would not help.
    private const double ProductShare = 0.5;

    private int _shortSteps;
    private double _sizeBefore;
    private int _restarts;

    /// <summary>Takes in a step's length, and tells whether to start again from further inside.</summary>
    public bool CallsForRestart(double length, bool isFeasible, in Estimate estimate)
    {
        var isShort = length < ShortStep;
        var size = isShort ? Vectors.MaxAbs(point.X) * Vectors.MaxAbs(point.Multiplier) : 0;
        (_shortSteps, _sizeBefore) = !isShort ? (0, 0) : (_shortSteps + 1, _shortSteps == 0 ? size : _sizeBefore);
        if (isFeasible || _restarts == MostRestarts || _shortSteps < Patience || !(size > Growth * _sizeBefore))
            return false;
        if (estimate.Objective - estimate.DualObjective > ProductShare * estimate.Complementarity)
            return false;
        (_restarts, _shortSteps) = (_restarts + 1, 0);
        return true;
    }
}
