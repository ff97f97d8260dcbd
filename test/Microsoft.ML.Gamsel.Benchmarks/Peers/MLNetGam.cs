using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Trainers.FastTree;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>ML.NET's boosted additive model, with its defaults, on one thread.</summary>
internal static class MLNetGam
{
    public const string Name = "Gam";

    public static ITransformer Fit(IDataView data, int? iterations = null)
    {
        var ml = new MLContext(seed: 1);
        if (Training.IsBinary(data))
        {
            var options = new GamBinaryTrainer.Options { NumberOfThreads = 1 };
            options.NumberOfIterations = iterations ?? options.NumberOfIterations;
            return ml.BinaryClassification.Trainers.Gam(options).Fit(data);
        }
        else
        {
            var options = new GamRegressionTrainer.Options { NumberOfThreads = 1 };
            options.NumberOfIterations = iterations ?? options.NumberOfIterations;
            return ml.Regression.Trainers.Gam(options).Fit(data);
        }
    }
}
