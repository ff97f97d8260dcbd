using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Methods.Spam.Smoothers;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Spam;

/// <summary>
/// SpAM with a series smoother (Ravikumar and others, equation 25), which on orthonormal columns is a plain group lasso,
/// and the other path penalties of <see cref="SpamPenalty"/>.
/// </summary>
/// <param name="penalty">The penalty on each function.</param>
/// <param name="concavity">Of SCAD or MCP; null is the usual one.</param>
/// <param name="smoothness">Of the sparsity-smoothness penalty; null chooses it.</param>
/// <param name="shared">The smoother of features that have none of their own.</param>
internal sealed class SeriesEstimator(SpamPenalty penalty, double? concavity, double? smoothness, SmootherSettings shared)
    : Estimator
{
    // Without a roughness penalty, nothing but the size of the basis smooths a series.
    private const int UnsmoothedSize = 5;

    // The middle of the search. Beyond the largest value a metric would overflow, and its curves are long gone.
    private const double UsualSmoothness = 0.01;
    private const double LargestSmoothness = 1e100;

    // Fan and Li's choice, and Zhang's.
    private const double ScadConcavity = 3.7;
    private const double McpConcavity = 3;

    public override BasisRequest[] Requests(FeaturePlan plan, DataProfile profile)
    {
        bool isUnsmoothed = penalty is SpamPenalty.GroupLasso or SpamPenalty.Scad or SpamPenalty.Mcp;
        return [.. plan.Requests(profile, isUnsmoothed ? UnsmoothedSize : null).Select((request, j) =>
        {
            FeatureOptions own = plan[j];
            Check.That(
                !plan.Categorical[j] || !own.NamesSmoother,
                "Features",
                $"gives a smoother to the categorical feature '{own.Name ?? $"{own.Index}"}'",
                "Remove that setting, or pass the feature as a number.");

            // A series has no ridge, so its degrees of freedom are its size.
            bool hasFreeSize = request is { Size: > 1, Knots: null, Kind: not BasisKind.PseudoSpline };
            if (!hasFreeSize || shared.For(own) is not { Kind: SmootherKind.Series, DegreesOfFreedom: double freedom })
                return request;
            int most = plan.HasSize(own) ? request.Size : BasisSettings.LargestSize;
            return request with { Size = (int)Math.Min(Math.Ceiling(freedom), most) };
        })];
    }

    public override Estimate Fit(FitContext context)
    {
        return Estimate.Of(penalty switch
        {
            SpamPenalty.Scad => FitConcave(context, ConcaveSolver.Scad(concavity ?? ScadConcavity)),
            SpamPenalty.Mcp => FitConcave(context, ConcaveSolver.Mcp(concavity ?? McpConcavity)),
            SpamPenalty.SparsitySmoothness when smoothness is double given => Smoothed(given),
            SpamPenalty.SparsitySmoothness => GridSearch.Run("Smoothness", UsualSmoothness, Smoothed, context.Log),
            SpamPenalty.Cosso => Search(Cosso(context)),
            _ => Search(GroupLasso(context)),
        });

        SearchedPath Search(GroupPenalty[] penalties) =>
            StageSearch.Run(context.Problem, context.Settings, penalties, context.Log);

        SearchedPath Smoothed(double weight) => Search(Penalties(context, 1, (_, curve) => new GroupPenalty
        {
            GroupWeight = 1,
            Metric = Metric(curve, size: 1, Math.Min(weight, LargestSmoothness) * CurveScale.Of(curve).Bending),
        }));
    }

    /// <summary>Each function's root mean square.</summary>
    /// <param name="context">The fit.</param>
    /// <param name="countsEveryColumn">See <see cref="GroupPenalty.CountsEveryColumn"/>.</param>
    public static GroupPenalty[] GroupLasso(FitContext context, bool countsEveryColumn) => Array.ConvertAll(
        Penalties(context, 1, (_, _) => new GroupPenalty { GroupWeight = 1 }),
        own => own with { CountsEveryColumn = countsEveryColumn });

    private static double[] Metric(CurveBasis curve, double size, double roughness) =>
        [.. curve.Roughness.Select((d, k) => k == 0 ? 1 : size + roughness * d)];

    // The paper's Cp (equation 29) charges a function the whole trace of its smoother.
    private static GroupPenalty[] GroupLasso(FitContext context) =>
        GroupLasso(context, countsEveryColumn: context.Settings.Criterion == SelectionCriterion.Cp);

    // With the feature on [0, 1] the squared norm is (f(1) - f(0))^2 plus the integral of f''^2, in units of the line's.
    private static GroupPenalty[] Cosso(FitContext context)
    {
        GroupPenalty[] penalties = Penalties(context, 1, (_, curve) =>
        {
            var scale = CurveScale.Of(curve);
            double[] metric = Metric(curve, size: 0, scale.Bending * scale.Range);
            return new TiltedPenalty(CurveScale.Rises(curve)) { GroupWeight = 1, Metric = metric };
        });
        return [.. penalties.Zip(context.Design.Groups, (own, group) =>
            own.Times((group.Curve is { } curve ? CurveScale.Of(curve) : CurveScale.Uniform).Range))];
    }

    private SearchedPath FitConcave(FitContext context, Func<double, double> slope)
    {
        FitProblem problem = context.Problem;
        GroupPenalty[] penalties = GroupLasso(context);
        double curvature = problem.Family.Link == LinkFunction.Identity ? 1 : problem.MeanWorkingWeight;
        if (problem.Family.Link != LinkFunction.Identity)
        {
            // A strong function is no longer shrunk at all.
            double prior = TermPenalties.SlightPrior * problem.RidgeUnit / problem.Data.Profile.Labels.Rows;
            penalties = [.. penalties.Zip(context.Design.Groups, (own, group) =>
                own with { Ridge = own.Ridge ?? [.. Enumerable.Repeat(prior, group.Size)] })];
        }

        return StageSearch.Run(problem, context.Settings, CreateSolver, context.Log);

        IPathSolver CreateSolver(int fit, Pilot? pilot)
        {
            GroupPenalty[] weighted = AdaptiveWeights.Apply(penalties, pilot, problem);
            return new ConcaveSolver(problem.CreateSolver(fit, weighted), weighted, slope, curvature);
        }
    }
}
