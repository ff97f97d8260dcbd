using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Trainers.LightGbm;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>ML.NET's LightGBM trainer: 400 trees of 31 leaves, on one thread.</summary>
internal static class MLNetLightGbm
{
    public const string Name = "LightGBM";

    private const int Trees = 400;
    private const int Leaves = 31;

    // ML.NET's own rate suits its default of 100 trees, and overfits with these.
    private const double LearningRate = 0.05;

    public static ITransformer Fit(IDataView data)
    {
        var ml = new MLContext(1);
        if (Training.IsMulticlass(data))
        {
            return ml.MulticlassClassification.Trainers.LightGbm(new LightGbmMulticlassTrainer.Options
            {
                NumberOfIterations = Trees,
                NumberOfLeaves = Leaves,
                LearningRate = LearningRate,
                NumberOfThreads = 1,
            }).Fit(data);
        }

        if (Training.IsBinary(data))
        {
            return ml.BinaryClassification.Trainers.LightGbm(new LightGbmBinaryTrainer.Options
            {
                NumberOfIterations = Trees,
                NumberOfLeaves = Leaves,
                LearningRate = LearningRate,
                NumberOfThreads = 1,

                // So that the score is the log-odds.
                Sigmoid = 1,
            }).Fit(data);
        }

        return ml.Regression.Trainers.LightGbm(new LightGbmRegressionTrainer.Options
        {
            NumberOfIterations = Trees,
            NumberOfLeaves = Leaves,
            LearningRate = LearningRate,
            NumberOfThreads = 1,
        }).Fit(data);
    }
}
