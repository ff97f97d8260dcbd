using Microsoft.ML.Gamsel.Families;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Estimators.Tuning;

/// <summary>Rough fits by the user's estimator, from which a family learns the parameter of its loss.</summary>
internal sealed class Pilots(Estimator estimator, TrainingData data, FeaturePlan plan, BasisSet bases)
{
    private const int PathLength = 30;

    public TrainingData Data => data;

    /// <summary>Fits a model under a loss, and chooses its step without folds.</summary>
    public Solution Fit(Family family)
    {
        var rough = new SelectionSettings { PathLength = PathLength, Criterion = SelectionCriterion.Bic, AdaptivePower = 0 };
        return estimator.Fit(new FitContext(new FitProblem(data, family, []), rough, plan, bases, FitLog.Silent)).Model;
    }
}
