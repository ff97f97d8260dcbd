using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>What the options and the rows' dependence say of one group before the sampler runs.</summary>
/// <param name="IsKept">Whether the group is never zero. Its line is then not shrunk either.</param>
/// <param name="KeepsRest">Whether its curves or levels are never zero.</param>
/// <param name="LogOdds">Added to the prior log-odds that it matters.</param>
/// <param name="DesignEffect">How many rows count as one for this group.</param>
internal sealed record GroupPrior(bool IsKept = false, bool KeepsRest = false, double LogOdds = 0, double DesignEffect = 1)
{
    /// <summary>What a path would not penalize is kept, and a penalty weight divides the odds.</summary>
    public static GroupPrior Of(GroupPenalty penalty, FeatureOptions own) => new(
        IsKept: penalty.LineWeight == 0 || penalty.GroupWeight == 0,
        KeepsRest: penalty.GroupWeight == 0,
        LogOdds: own.PenaltyWeight > 0 ? -Math.Log(own.PenaltyWeight) : 0);
}
