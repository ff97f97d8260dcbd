using Microsoft.ML.Gamsel.Estimators.Reml;
using Microsoft.ML.Gamsel.Pipeline.Training;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Estimators.Spam;

/// <summary>
/// SpAM with a series smoother (Ravikumar and others, equation 25), which on orthonormal columns is a plain group lasso, and
/// the other penalties of <see cref="SpamPenalty"/>.
/// </summary>
internal sealed class SeriesMethod(SpamOptions options) : FitMethod
{
    // Without a roughness penalty, nothing but the size of the basis smooths a series.
    private const int UnsmoothedSize = 5;
    private const double UsualSmoothness = 0.01;

    public override bool TunesItself => options.Penalty == SpamPenalty.DoublePenalty;

    /// <summary>Refuses the options that the chosen penalty has no use for.</summary>
    public static void Validate(SpamOptions options)
    {
        Refuse(options.Concavity is not null && options.Penalty is not (SpamPenalty.Scad or SpamPenalty.Mcp), nameof(options.Concavity));
        Refuse(options.Smoothness is not null && options.Penalty != SpamPenalty.SparsitySmoothness, nameof(options.Smoothness));
        if (options.Penalty != SpamPenalty.GroupLasso)
            RefuseDegreesOfFreedom(options, $"the Penalty {options.Penalty}");
        if (options.Penalty != SpamPenalty.DoublePenalty)
            return;

        var usual = new SpamOptions();
        Refuse(options.Lambda is not null, nameof(options.Lambda));
        Refuse(options.AdaptivePower != 0, nameof(options.AdaptivePower));
        Refuse(options.PathLength != usual.PathLength, nameof(options.PathLength));
        Refuse(options.MinimumLambdaRatio is not null, nameof(options.MinimumLambdaRatio));
        Refuse(options.NumberOfFolds != usual.NumberOfFolds && options.NumberOfFolds != 0, nameof(options.NumberOfFolds));
        Refuse(options.Criterion != usual.Criterion, nameof(options.Criterion));
        Refuse(options.Rule != usual.Rule, nameof(options.Rule));
        Refuse(options.Metric != usual.Metric, nameof(options.Metric));
        Refuse(options.Features.Any(own => own.PenaltyWeight is not (0 or 1)), nameof(FeatureOptions.PenaltyWeight));

        void Refuse(bool isSet, string option) => Check.That(!isSet, option, $"is set, but does not apply to the Penalty {options.Penalty}", "Leave it out, or choose another penalty.");
    }

    public override BasisRequest[] Requests(LoadedData data) =>
        data.Plan.Requests(data.Profile.Sample.CountDistinctRows, options.Penalty is SpamPenalty.GroupLasso or SpamPenalty.Scad or SpamPenalty.Mcp ? UnsmoothedSize : null);

    public override SearchedPath Fit(FitContext context)
    {
        return options.Penalty switch
        {
            SpamPenalty.Scad => FitConcave(context, ConcaveSolver.Scad(options.Concavity ?? 3.7)),
            SpamPenalty.Mcp => FitConcave(context, ConcaveSolver.Mcp(options.Concavity ?? 3)),
            SpamPenalty.SparsitySmoothness => options.Smoothness is double given ? Smoothed(given) : GridSearch.Run(nameof(options.Smoothness), UsualSmoothness, Smoothed, context.Log),
            SpamPenalty.Cosso => Search(Cosso(context)),
            SpamPenalty.DoublePenalty => FitDoublePenalty(context),
            _ => Search(GroupLasso(context)),
        };

        SearchedPath Search(GroupPenalty[] penalties) => StageSearch.Run(context.Problem, context.Settings, penalties, context.Log);
        SearchedPath Smoothed(double smoothness) => Search(Penalties(context, 1, (_, curve) =>
            new GroupPenalty { GroupWeight = 1, Metric = Metric(curve, 1, Math.Min(smoothness, 1e100) * CurveScale.Of(curve).Bending) }));
    }

    private static GroupPenalty[] GroupLasso(FitContext context)
    {
        // The paper's Cp (equation 29) charges a function the whole trace of its smoother.
        bool byTrace = context.Settings.Criterion == SelectionCriterion.Cp;
        return [.. Penalties(context, 1, (_, _) => new GroupPenalty { GroupWeight = 1 }).Select(own => own with { CountsEveryColumn = byTrace })];
    }

    private static double[] Metric(CurveBasis curve, double size, double roughness) => [.. curve.Roughness.Select((d, k) => k == 0 ? 1 : size + roughness * d)];

    // With the feature on [0, 1] the squared norm is (f(1) - f(0))^2 plus the integral of f''^2. It is taken in units of the line's.
    private static GroupPenalty[] Cosso(FitContext context)
    {
        Design design = context.Problem.Data.Design;
        GroupPenalty[] penalties = Penalties(context, 1, (feature, curve) =>
        {
            RefuseMonotonicity(context, feature, "COSSO");
            CurveScale scale = CurveScale.Of(curve);
            return new TiltedPenalty(CurveScale.Rises(curve)) { GroupWeight = 1, Metric = Metric(curve, 0, scale.Bending * scale.Range) };
        });
        return [.. penalties.Select((penalty, g) => penalty.Times((design.CurveOf(g) is { } curve ? CurveScale.Of(curve) : CurveScale.Uniform).Range))];
    }

    private static SearchedPath FitConcave(FitContext context, Func<double, double> slope)
    {
        FitProblem problem = context.Problem;
        GroupPenalty[] penalties = GroupLasso(context);
        double curvature = 1;
        if (problem.Family.Link != LinkFunction.Identity)
        {
            // A function that is no longer shrunk would run to infinity where it separates the labels, so all get a prior worth a tenth of a row.
            curvature = problem.CreateSolver(0, Array.ConvertAll(penalties, _ => GroupPenalty.Excluded)).MeanWorkingWeight();
            double prior = 0.1 * problem.RidgeUnit() / problem.Data.Profile.Labels.Rows;
            penalties = [.. penalties.Select((penalty, g) => penalty with { Ridge = penalty.Ridge ?? [.. Enumerable.Repeat(prior, problem.Data.Design.Groups[g].Size)] })];
        }

        return StageSearch.Run(problem, context.Settings, (fit, pilot) =>
        {
            GroupPenalty[] weighted = AdaptiveWeights.Apply(penalties, pilot, problem);
            return new ConcaveSolver(problem.CreateSolver(fit, weighted), weighted, slope, curvature);
        }, context.Log);
    }

    private static SearchedPath FitDoublePenalty(FitContext context)
    {
        for (int feature = 0; feature < context.Bases.Inputs.Length; feature++)
            RefuseMonotonicity(context, feature, "the double penalty");
        GroupPenalty[] penalties = Penalties(context, 1, (_, curve) => new TiltedPenalty(CurveScale.SlopesOverKnots(curve)) { LineWeight = 1, GroupWeight = 1, Metric = curve.Roughness });
        return RemlSearch.Run(context.Problem, penalties, context.Log);
    }
}
