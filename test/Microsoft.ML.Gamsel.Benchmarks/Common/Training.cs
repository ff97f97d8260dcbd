using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>The library's trainers, chosen by the kind of label.</summary>
internal static class Training
{
    public static bool IsBinary(IDataView data) => data.Schema["Label"].Type is BooleanDataViewType;

    public static bool IsMulticlass(IDataView data) => data.Schema["Label"].Type is KeyDataViewType;

    public static ITransformer Fit(IDataView data, AdditiveTrainerOptions options, int seed = 1, CancellationToken cancellation = default)
    {
        var ml = new MLContext(seed);
        if (IsMulticlass(data))
            return ml.MulticlassClassification.Trainers.Gamsel((GamselOptions)options).Fit(data);
        if (IsBinary(data))
        {
            AdditiveBinaryTrainer classifier = options switch
            {
                SpamOptions spam => ml.BinaryClassification.Trainers.Spam(spam),
                SpikeSlabOptions spikeSlab => ml.BinaryClassification.Trainers.SpikeSlab(spikeSlab),
                PamOptions pam => ml.BinaryClassification.Trainers.Pam(pam),
                AdditiveBoostingOptions boosting => ml.BinaryClassification.Trainers.AdditiveBoosting(boosting),
                AdditiveStepwiseOptions stepwise => ml.BinaryClassification.Trainers.AdditiveStepwise(stepwise),
                _ => ml.BinaryClassification.Trainers.Gamsel((GamselOptions)options),
            };
            return classifier.Fit(data, validationData: null, progress: null, cancellation);
        }

        AdditiveRegressionTrainer regressor = options switch
        {
            SpamOptions spam => ml.Regression.Trainers.Spam(spam),
            SpikeSlabOptions spikeSlab => ml.Regression.Trainers.SpikeSlab(spikeSlab),
            PamOptions pam => ml.Regression.Trainers.Pam(pam),
            AdditiveBoostingOptions boosting => ml.Regression.Trainers.AdditiveBoosting(boosting),
            AdditiveStepwiseOptions stepwise => ml.Regression.Trainers.AdditiveStepwise(stepwise),
            _ => ml.Regression.Trainers.Gamsel((GamselOptions)options),
        };
        return regressor.Fit(data, validationData: null, progress: null, cancellation);
    }

    /// <summary>Fits a table, and names its groups in the options if it has any.</summary>
    public static AdditiveModelParameters Fit(Table table, AdditiveTrainerOptions options, int seed)
    {
        options.RowGroupColumnName = table.GroupColumnName;
        return Fit(table.ToDataView(), options, seed).GetAdditiveModel();
    }

    /// <summary>The largest violation of the optimality conditions on the path, relative to the null model.</summary>
    public static double OptimalityGap(this AdditiveModelParameters model) => model.Path.OptimalityGaps.Max();

    /// <summary>Link-scale scores: means for regression, log-odds for a binary label.</summary>
    public static double[] Scores(this AdditiveModelParameters model, Table table) =>
        Array.ConvertAll(table.Rows, row => (double)model.Score(row));

    public static double[] Scores(this ITransformer model, Table table) =>
        [.. model.Transform(table.ToDataView()).GetColumn<float>("Score").Select(score => (double)score)];
}
