using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>SpAM with a series smoother (Ravikumar and others, equation 25): on orthonormal columns, a plain group lasso.</summary>
internal sealed class SeriesMethod(SpamOptions options) : FitMethod
{
    // Nothing but the size of the basis smooths a series.
    private const int DefaultSize = 5;

    public override BasisRequest[] Requests(LoadedData data) => data.Plan.Requests(data.Profile.Sample.CountDistinctRows, options.Penalty == SpamPenalty.GroupLasso ? DefaultSize : null);

    public override SearchedPath Fit(FitContext context)
    {
        // The paper's Cp (equation 29) charges a function the whole trace of its smoother.
        bool byTrace = context.Settings.Criterion == SelectionCriterion.Cp;
        GroupPenalty[] penalties = Penalties(context, 1, (_, _) => new GroupPenalty { GroupWeight = 1 });
        return StageSearch.Run(context.Problem, context.Settings, [.. penalties.Select(own => own with { CountsEveryColumn = byTrace })], context.Log);
    }
}
