using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Methods.Ridges;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Boosting;

/// <summary>
/// A least-squares fit of the residuals by a line, by the curves without their line, or by levels. A ridge holds each to the
/// one degree of freedom of a line, measured by what it gains on noise, so that none is chosen more often by chance.
/// </summary>
internal sealed class BaseLearner
{
    private readonly RidgeFit _fit;
    private readonly double _ridge;

    private BaseLearner(int group, RidgeFit fit, double[] means)
    {
        Group = group;
        Means = means;
        _fit = fit;
        _ridge = fit.RidgeForNoiseGain(1);
    }

    public int Group { get; }

    /// <summary>The training means of the columns that it reads, which are the first of its group.</summary>
    public double[] Means { get; }

    /// <summary>The sum of the learning rates of its steps so far.</summary>
    public double Progress { get; set; }

    /// <summary>The learners of one of the working groups.</summary>
    /// <param name="squaredLoss">The quadratic model of squared loss on the training rows.</param>
    /// <param name="set">Its columns.</param>
    /// <param name="design">All columns.</param>
    /// <param name="group">The group.</param>
    public static BaseLearner[] Of(QuadraticModel squaredLoss, WorkingSet set, Design design, int group)
    {
        int all = set.Width(group);
        bool hasLineAndCurves = design.Groups[group].HasLine && all > 1;
        return hasLineAndCurves ? [Learner(1, 0), Learner(all, double.PositiveInfinity)] : [Learner(all, 0)];

        BaseLearner Learner(int width, double lineRidge) => new(
            group,
            RidgeFit.Of(squaredLoss, set, design, group, width, lineRidge),
            [.. Enumerable.Range(0, width).Select(k => squaredLoss.Means[set.Slot(group, k)] / squaredLoss.BiasCurvature)]);
    }

    /// <summary>Half the mean square that its fit takes from the residuals.</summary>
    /// <param name="gradient">The group's cross products with the centered residuals.</param>
    public double Gain(ReadOnlySpan<double> gradient) => _fit.Gain(gradient[..Means.Length], _ridge);

    public void Fit(ReadOnlySpan<double> gradient, Span<double> result) => _fit.Solve(gradient[..Means.Length], _ridge, result);

    /// <summary>
    /// Those of one fit under a ridge that its steps have worn down. Having been chosen costs a whole degree, as in the lasso.
    /// </summary>
    public double DegreesOfFreedom() => Progress > 0 ? Math.Max(1, _fit.Trace(_ridge / Progress)) : 0;
}
