using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Methods.SpikeSlab;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Selection.Taylor;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Tuning;

/// <summary>Rough fits by the user's estimator, from which a family learns the parameter of its loss.</summary>
internal sealed class Pilots(
    Method method, Estimator estimator, TrainingData data, SelectionSettings settings, FeaturePlan plan, BasisSet bases)
{
    private static readonly SelectionSettings Rough =
        new() { PathLength = 30, Criterion = SelectionCriterion.Bic, AdaptivePower = 0 };

    // Each pilot starts where the last one ended.
    private Expansion? _expansion;

    public TrainingData Data => data;

    /// <summary>Fits a model under a loss, and chooses its step without folds.</summary>
    public Solution Fit(Family family)
    {
        // A fit that takes few passes over a tall table must not have pilots that take many.
        if (estimator is EvidenceEstimator evidence && evidence.Samples(settings))
        {
            _expansion = _expansion?.For(data, family) ?? Expansion.IfItPays(data, family, fits: 1);
            if (_expansion is not null)
                return evidence.RoughSolution(ContextOf(family));
        }

        return estimator.Fit(ContextOf(family)).Model;
    }

    private FitContext ContextOf(Family family) =>
        new(method, new FitProblem(data, family, [], expansion: _expansion), Rough, plan, bases, FitLog.Silent);
}
