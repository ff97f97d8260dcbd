using MathNet.Numerics.Statistics;
using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>The wage models of Bacallado and Taylor's lecture on additive models, by classical backfitting and by R's gam package.</summary>
internal static class WageSection
{
    private const float HighWage = 250;

    public static void Run(QualityContext context)
    {
        Markdown.Heading("Classical backfitting: wages, against R's gam");
        if (context.Data("wage") is not { } file)
            return;
        (float[] wage, float[] year, float[] age, float[] education) = (file.Column("wage"), file.Column("year"), file.Column("age"), file.Levels("education"));
        var wages = new Table([.. wage.Select((_, i) => new[] { year[i], age[i], education[i] })], wage, false);
        var high = new Table(wages.Rows, Array.ConvertAll(wage, value => value > HighWage ? 1f : 0), true);
        Table educated = high.Subset(
            Enumerable.Range(0, wage.Length)
                .GroupBy(i => education[i])
                .Where(level => level.Any(i => wage[i] > HighWage))
                .SelectMany(level => level)
                .Order());

        Markdown.Paragraph(
            "The largest difference of fitted values, in their standard deviations. Every model has education as a factor. One of its levels has no high "
            + "earner and so no finite log-odds; with that level in, probabilities are compared.");
        Markdown.Header("Label", "Terms", "Deviance per row", "gam's", "Largest difference");
        Compare("wage", wages, "ns(x1, 4) + ns(x2, 5)", SmootherKind.Series, 4);
        Compare("wage", wages, "s(x1, 4) + s(x2, 5)", SmootherKind.SmoothingSpline, 4);
        Compare("wage > 250", high, "x1 + s(x2, 5)", SmootherKind.SmoothingSpline, 1);
        Compare("wage > 250, without that level", educated, "x1 + s(x2, 5)", SmootherKind.SmoothingSpline, 1);

        void Compare(string label, Table table, string terms, SmootherKind smoother, double yearFreedom)
        {
            var options = new SpamOptions
            {
                Smoother = smoother,
                KnotPlacement = smoother == SmootherKind.Series ? KnotPlacement.RowQuantiles : default,
                Lambda = 0,
                PathLength = 1,
                Features =
                [
                    new() { Index = 0, DegreesOfFreedom = yearFreedom },
                    new() { Index = 1, DegreesOfFreedom = 5 },
                    new() { Index = 2, Categorical = true },
                ],
            };
            Split[] all = [new Split(table, table)];
            double[] ours = Training.Fit(table.ToDataView(), options).GetAdditiveModel().Scores(table);
            double[]? theirs = context.Cache.Scores(Peer.InR("backfit", $"{terms} + factor(x3)"), all)[0];
            Func<double, double> scale = ReferenceEquals(table, high) ? MathNet.Numerics.SpecialFunctions.Logistic : score => score;
            Markdown.Row(
                label,
                terms.Replace("x1", "year").Replace("x2", "age"),
                Markdown.Significant(Losses.Pooled(all, [ours]), 7),
                Markdown.Significant(theirs is null ? null : Losses.Pooled(all, [theirs]), 7),
                Markdown.Scientific(
                    theirs?.Zip(ours, (a, b) => Math.Abs(scale(a) - scale(b))).Max() / theirs?.Select(scale).StandardDeviation()));
        }
    }
}
