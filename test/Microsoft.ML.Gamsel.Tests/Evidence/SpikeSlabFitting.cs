namespace Microsoft.ML.Gamsel.Tests.Evidence;

internal static class SpikeSlabFitting
{
    /// <summary>Trains SpikeSlab for the table's kind of label, on its weights and offsets if it has any.</summary>
    public static AdditiveModelParameters Sample(this Table table, SpikeSlabOptions options = null, int seed = 1)
    {
        var ml = new MLContext(seed);
        options ??= new SpikeSlabOptions { NumberOfSweeps = 300 };
        options.ExampleWeightColumnName = table.Weights is null ? null : "Weight";
        options.OffsetColumnName = table.Offsets is null ? null : "Offset";
        ITransformer model = table.IsBinary
            ? ml.BinaryClassification.Trainers.SpikeSlab(options).Fit(table.View(ml))
            : ml.Regression.Trainers.SpikeSlab(options).Fit(table.View(ml));
        return model.GetAdditiveModel();
    }

    public static bool[] Kept(this AdditiveModelParameters model) => [.. model.Statuses().Select(status => status != TermStatus.Zero)];
}
