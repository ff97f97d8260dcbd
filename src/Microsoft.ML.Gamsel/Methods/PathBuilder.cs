using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Methods.Mixed;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>Collapses an estimate's coefficients into shapes, so that the model no longer needs its bases.</summary>
internal static class PathBuilder
{
    /// <summary>The model, with each solution as a step. One that is of no path has lambda 0.</summary>
    /// <param name="estimate">What was found.</param>
    /// <param name="design">Its columns.</param>
    /// <param name="bases">Their features.</param>
    /// <param name="link">Its link.</param>
    /// <param name="isExpanded">Whether the model will be given expanded vectors.</param>
    public static FittedPath Build(Estimate estimate, Design design, BasisSet bases, LinkFunction link, bool isExpanded)
    {
        PathStep[] steps = [.. estimate.Solutions.Select((_, step) => Step(estimate, step, design, bases))];
        HashSet<int> everActive = [.. steps.SelectMany(step => step.Terms, (_, term) => term.Feature)];
        int[]? slots = isExpanded ? bases.ExpandedSlots() : null;
        FeatureInfo[] features = [.. bases.Bases.Select((basis, j) => new FeatureInfo(
            bases.Inputs[j],
            basis.Minimum,
            basis.Maximum,
            basis.MissingShare,
            basis.Clamps,
            everActive.Contains(j) && basis.Histogram.Length > 0 ? basis.Histogram : null,
            basis.Levels,
            bases.LevelNames[j],
            slots?[j],
            everActive.Contains(j) ? basis.Percentiles : null,
            SpecialValues: SpecialValues(basis.Repeated),
            Period: basis.Period))];
        SearchedPath? path = estimate.Path;
        var fitted = new FittedPath(
            link, bases.InputSize, features, steps, path?.Selected ?? 0, path?.AdaptivePower ?? 0, ExpandedSize: slots?[^1]);
        if (estimate.Posterior is { } posterior)
            fitted = PosteriorSummary.AddTo(fitted, posterior, design, bases);
        return estimate.Model.Coefficients.Random is { } random ? RandomTerms.AddTo(fitted, random, bases) : fitted;
    }

    private static PathStep Step(Estimate estimate, int step, Design design, BasisSet bases)
    {
        Solution solution = estimate.Solutions[step];
        (double bias, TermEffect[] terms) = Collapse(solution.Coefficients, solution.DegreesOfFreedom, design);
        return new PathStep(
            estimate.Path?.Points[step].Lambda ?? 0,
            bias,
            Array.ConvertAll(terms, term => bases.Bases[term.Feature].Gaps?.Bridge(term) ?? term),
            estimate.NullLoss > 0 ? Math.Max(1 - solution.Loss / estimate.NullLoss, 0) : 0,
            solution.Gap,
            solution.Converged,
            FiniteAt(estimate.Path?.Curve, step),
            FiniteAt(estimate.Path?.StandardErrors, step));
    }

    private static LevelBasis? SpecialValues(RepeatedValues? repeated) => repeated?.SpecialValues is { Length: > 0 } values
        ? new LevelBasis(values, [.. repeated.Special.Select(place => repeated.Shares[place])])
        : null;

    // A held-out row far out on a log link can overflow its loss, and JSON has no infinity.
    private static double? FiniteAt(double[]? values, int step)
    {
        if (values is null or [])
            return null;
        return double.IsFinite(values[step]) ? values[step] : double.MaxValue;
    }

    /// <summary>A model as centered terms, given the degrees of freedom of each of its groups.</summary>
    public static (double Bias, TermEffect[] Terms) Collapse(Coefficients model, double[] degreesOfFreedom, Design design)
    {
        var effects = new List<TermEffect>(model.Groups.Length);
        double bias = model.Bias;
        for (int i = 0; i < model.Groups.Length;)
        {
            Term term = design.TermOf(model.Groups[i]);
            var shape = new Shape();
            double freedom = 0;
            for (; i < model.Groups.Length && design.TermOf(model.Groups[i]) == term; i++)
            {
                term.Describe(design.Groups[model.Groups[i]], model[i], shape);
                freedom += degreesOfFreedom[i];
            }

            bias += shape.Removed;
            effects.Add(term.ToEffect(shape, freedom));
        }

        return (bias, [.. effects]);
    }
}
