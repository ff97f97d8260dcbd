using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Support;

internal static class Fitting
{
    public static double Normal(this Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    /// <summary>Trains GAMSEL for the table's kind of label, on its weights and offsets if it has any.</summary>
    public static ITransformer Train(this Table table, GamselOptions options = null, MLContext ml = null)
    {
        (ml, options) = (ml ?? new MLContext(1), options ?? new GamselOptions());
        options.ExampleWeightColumnName = table.Weights is null ? null : "Weight";
        options.OffsetColumnName = table.Offsets is null ? null : "Offset";
        return table.IsBinary
            ? ml.BinaryClassification.Trainers.Gamsel(options).Fit(table.View(ml))
            : ml.Regression.Trainers.Gamsel(options).Fit(table.View(ml));
    }

    public static AdditiveModelParameters Fit(this Table table, GamselOptions options = null, MLContext ml = null) =>
        table.Train(options, ml).GetAdditiveModel();

    /// <summary>The Score column.</summary>
    public static float[] Scores(this ITransformer model, Table table) =>
        [.. model.Transform(table.View(new MLContext(1))).GetColumn<float>("Score")];

    /// <summary>The bias plus the terms in double precision, for a table with no one-hot block.</summary>
    public static double[] LinkScores(this AdditiveModelParameters model, Table table) =>
        [.. table.X.Select((x, i) => model.Bias + model.Terms.Sum(term => term.Evaluate(x[term.Slot])) + (table.Offsets?[i] ?? 0))];

    public static TermStatus[] Statuses(this AdditiveModelParameters model) => [.. model.Terms.Select(term => term.Status)];

    /// <summary>The largest difference, in standard deviations of the expected values.</summary>
    public static double Distance(IReadOnlyList<double> expected, IEnumerable<double> actual) =>
        expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max()
            / Math.Max(MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(expected), 1e-9);

    public static void AssertClose(IReadOnlyList<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.InRange(Distance(expected, actual), 0, tolerance);
}
