using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>What the sampler found on one training set.</summary>
/// <param name="Model">The pruned posterior mean, whose zeros are the statuses.</param>
/// <param name="Ridges">For each group that was sampled, the ridge that smooths it as the posterior does.</param>
/// <param name="Posterior">The probabilities and draws, if they were asked for.</param>
internal sealed record Evidence(Coefficients Model, double[]?[] Ridges, Posterior? Posterior)
{
    /// <summary>Penalties that allow only what was kept, with its smoothness.</summary>
    /// <param name="penalties">Say what is penalized or constrained. Their ridges stay where they are stronger.</param>
    /// <param name="ridgeShare">How much of the posterior's shrinkage to take.</param>
    /// <param name="problem">The rows.</param>
    public GroupPenalty[] Restrict(GroupPenalty[] penalties, double ridgeShare, FitProblem problem)
    {
        GroupPenalty[] restricted = AdaptiveWeights.Apply(penalties, new Pilot(Model, Power: 0), problem);
        foreach (int group in Model.Groups)
        {
            GroupPenalty penalty = restricted[group];
            ColumnGroup columns = problem.Data.Design.Groups[group];

            // What the user keeps is not shrunk, but a curve is always smoothed.
            int unshrunk = columns.HasLine ? (penalty.LineWeight == 0 ? 1 : 0) : (penalty.GroupWeight == 0 ? columns.Size : 0);
            var ridge = new double[columns.Size];
            for (int k = 0; k < ridge.Length; k++)
                ridge[k] = Math.Max(penalty.RidgeAt(k), k < unshrunk ? 0 : ridgeShare * Ridges[group]!.ElementAtOrDefault(k));
            restricted[group] = penalty with { Ridge = ridge, LeastFreedom = 1 };
        }

        return restricted;
    }
}
