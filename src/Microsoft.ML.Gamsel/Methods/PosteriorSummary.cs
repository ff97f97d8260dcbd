using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>Turns a posterior into what the model keeps of it: probabilities, a mean and a spread for each feature.</summary>
internal static class PosteriorSummary
{
    // A spread is stored at this many even steps over the range, and at as many of the percentiles or, for a curve of
    // more pieces, at all of them.
    private const int Steps = 25;

    // A term this unlikely has no draws, and so no band, and its mean need only stay finite.
    private const double Negligible = 1e-12;

    public static FittedPath AddTo(FittedPath path, Posterior posterior, Design design, BasisSet bases)
    {
        double[] nonzero = AnyOfFeature(posterior.Nonzero);
        double[] inclusion = AnyOfFeature(posterior.Inclusion);

        // All of a cycle is curve.
        double[] curve = AnyOfFeature([.. design.Groups.Select((group, g) =>
            group.Curve is { IsCyclic: true } ? posterior.Inclusion[g] : posterior.Curve[g])]);

        // A band is that of the effect if there is one. Counting the draws with none would close it around a missed feature.
        Coefficients mean = posterior.Mean.Scale(group => 1 / Math.Max(nonzero[design.TermOf(group).Inputs[0]], Negligible));
        Dictionary<int, TermEffect> means = Effects(mean).ToDictionary(effect => effect.Feature);
        ILookup<int, TermEffect> draws = posterior.Draws.SelectMany(Effects).ToLookup(effect => effect.Feature);
        FeatureInfo[] features = [.. path.Features.Select((feature, j) =>
        {
            var evidence = new FeatureEvidence(inclusion[j], curve[j]);
            if (draws.Contains(j) && means.TryGetValue(j, out TermEffect? own))
                evidence = WithSpreads(evidence with { Mean = own }, feature, bases.Bases[j], [.. draws[j]]);
            return feature with { Evidence = evidence };
        })];
        return path with { Features = features, Twins = ListTwins(posterior.Twins) };

        // A feature's groups are taken as independent.
        double[] AnyOfFeature(double[] ofGroups)
        {
            var any = new double[path.Features.Length];
            for (int group = 0; group < ofGroups.Length; group++)
            {
                int feature = design.TermOf(group).Inputs[0];
                any[feature] += (1 - any[feature]) * ofGroups[group];
            }

            return any;
        }

        TermEffect[] Effects(Coefficients model) => PathBuilder.Collapse(model, new double[model.Groups.Length], design).Terms;
    }

    private static Twins[]? ListTwins(TermTwins[] twins)
    {
        IEnumerable<Twins> ordered = twins.Select(pair => new Twins(
            Math.Min(pair.Kept.Inputs[0], pair.Other.Inputs[0]),
            Math.Max(pair.Kept.Inputs[0], pair.Other.Inputs[0]),
            pair.Share));
        Twins[] distinct = [.. ordered.OrderByDescending(pair => pair.Share).DistinctBy(pair => (pair.First, pair.Second))];
        return distinct.Length > 0 ? distinct : null;
    }

    // The draws are those in which the term is not zero.
    private static FeatureEvidence WithSpreads(
        FeatureEvidence evidence, FeatureInfo feature, FeatureBasis basis, TermEffect[] draws)
    {
        double[]? nodes = feature.Levels is null ? Nodes(basis) : null;
        return evidence with
        {
            Nodes = nodes,
            Spreads = nodes is null
                ? SpreadsAt(feature.Levels!)
                : Array.ConvertAll(nodes, x => Spread(term => term.EvaluateCurve(feature, x))),
            MissingSpread = Spread(term => term.Missing),
            SpecialSpreads = feature.SpecialValues is { } special ? SpreadsAt(special) : null,
        };

        double[] SpreadsAt(LevelBasis levels) => Array.ConvertAll(levels.Values, x => Spread(term => term.Evaluate(feature, x)));

        double Spread(Func<TermEffect, double> effect)
        {
            double mean = effect(evidence.Mean!);
            double squares = 0;
            foreach (TermEffect draw in draws)
            {
                double distance = effect(draw) - mean;
                squares += distance * distance;
            }

            return Math.Sqrt(squares / draws.Length);
        }
    }

    private static double[] Nodes(FeatureBasis basis)
    {
        int stride = basis.Curve?.Size > Steps ? 1 : 100 / Steps;
        double low = basis.Period is null ? basis.Minimum : 0;
        double high = basis.Period ?? basis.Maximum;
        IEnumerable<double> even = Enumerable.Range(0, Steps + 1).Select(k => double.Lerp(low, high, k / (double)Steps));
        IEnumerable<double> percentiles = (basis.Percentiles ?? [])
            .Where((_, percent) => percent % stride == 0)
            .Select(x => (double)x);
        return [.. even.Union(percentiles).Order()];
    }
}
