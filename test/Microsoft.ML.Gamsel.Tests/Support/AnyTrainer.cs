namespace Microsoft.ML.Gamsel.Tests.Support;

/// <summary>Trains whichever trainer some options belong to.</summary>
internal static class AnyTrainer
{
    public static IEstimator<ITransformer> Of(AdditiveTrainerOptions options, MLContext ml, bool isBinary)
    {
        RegressionCatalog.RegressionTrainers numbers = ml.Regression.Trainers;
        BinaryClassificationCatalog.BinaryClassificationTrainers classes = ml.BinaryClassification.Trainers;
        return options switch
        {
            SpamOptions own => isBinary ? classes.Spam(own) : numbers.Spam(own),
            PamOptions own => isBinary ? classes.Pam(own) : numbers.Pam(own),
            SpikeSlabOptions own => isBinary ? classes.SpikeSlab(own) : numbers.SpikeSlab(own),
            AdditiveBoostingOptions own => isBinary ? classes.AdditiveBoosting(own) : numbers.AdditiveBoosting(own),
            AdditiveStepwiseOptions own => isBinary ? classes.AdditiveStepwise(own) : numbers.AdditiveStepwise(own),
            _ => isBinary ? classes.Gamsel((GamselOptions)options) : numbers.Gamsel((GamselOptions)options),
        };
    }

    /// <summary>For the table's kind of label, on its weights and offsets if it has any.</summary>
    public static ITransformer TrainBy(this Table table, AdditiveTrainerOptions options, MLContext ml = null)
    {
        ml ??= new MLContext(1);
        options.ExampleWeightColumnName = table.Weights is null ? null : "Weight";
        options.OffsetColumnName = table.Offsets is null ? null : "Offset";
        return Of(options, ml, table.IsBinary).Fit(table.View(ml));
    }

    public static AdditiveModelParameters FitBy(this Table table, AdditiveTrainerOptions options, MLContext ml = null) =>
        table.TrainBy(options, ml).GetAdditiveModel();
}
