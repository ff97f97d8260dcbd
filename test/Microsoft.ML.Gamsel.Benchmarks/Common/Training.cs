using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>The library's trainers, chosen by the kind of label.</summary>
internal static class Training
{
    public static bool IsBinary(IDataView data) => data.Schema["Label"].Type is BooleanDataViewType;

    public static ITransformer Fit(IDataView data, GamselOptions options, int seed = 1, CancellationToken cancellation = default)
    {
        var ml = new MLContext(seed);
        return IsBinary(data)
            ? ml.BinaryClassification.Trainers.Gamsel(options).Fit(data, validationData: null, progress: null, cancellation)
            : ml.Regression.Trainers.Gamsel(options).Fit(data, validationData: null, progress: null, cancellation);
    }

    /// <summary>The largest violation of the optimality conditions on the path, relative to the null model.</summary>
    public static double OptimalityGap(this AdditiveModelParameters model) => model.Path.OptimalityGaps.Max();

    /// <summary>Link-scale scores: means for regression, log-odds for a binary label.</summary>
    public static double[] Scores(this AdditiveModelParameters model, Table table) =>
        Array.ConvertAll(table.Rows, row => (double)model.Score(row));
}
