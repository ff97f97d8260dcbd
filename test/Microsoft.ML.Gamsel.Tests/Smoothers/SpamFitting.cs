using System.Text.Json;

namespace Microsoft.ML.Gamsel.Tests.Smoothers;

internal static class SpamFitting
{
    /// <summary>The data and answers of smoothers.R.</summary>
    public static Dictionary<string, double[]> R { get; } =
        JsonSerializer.Deserialize<Dictionary<string, double[]>>(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Reference", "smoothers.json")));

    public static Table OneFeature => FromR("y", "x");

    public static TheoryData<SmootherKind> Smoothers =>
        [SmootherKind.Kernel, SmootherKind.LocalLinear, SmootherKind.NearestNeighbors, SmootherKind.SmoothingSpline];

    public static Table FromR(string label, params string[] features) =>
        new(
            [.. R[label].Select((_, i) => features.Select(name => (float)R[name][i]).ToArray())],
            [.. R[label].Select(y => (float)y)])
        { Names = features };

    public static ITransformer TrainSpam(this Table table, SpamOptions options, Table validation = null)
    {
        var ml = new MLContext(1);
        options.ExampleWeightColumnName = table.Weights is null ? null : "Weight";
        options.OffsetColumnName = table.Offsets is null ? null : "Offset";
        return table.IsBinary ? ml.BinaryClassification.Trainers.Spam(options).Fit(table.View(ml), validation?.View(ml))
            : ml.Regression.Trainers.Spam(options).Fit(table.View(ml), validation?.View(ml));
    }

    public static AdditiveModelParameters Spam(this Table table, SpamOptions options, Table validation = null) =>
        table.TrainSpam(options, validation).GetAdditiveModel();

    /// <summary>The fit with no penalty.</summary>
    public static AdditiveModelParameters Backfit(this Table table, SpamOptions options)
    {
        (options.Lambda, options.PathLength) = (0, 1);
        return table.Spam(options);
    }

    public static int[] Selected(this AdditiveModelParameters model) =>
        [.. model.Terms.Where(term => term.Status != TermStatus.Zero).Select(term => term.Slot)];
}
