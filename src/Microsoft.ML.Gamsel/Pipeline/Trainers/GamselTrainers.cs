using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// Regression by GAMSEL (Chouldechova and Hastie, 2015): every feature gets no effect, a straight line or a curve.
/// </summary>
/// <remarks>Create it with <c>Regression.Trainers.Gamsel</c>. <c>examples/Concrete</c> is a sample that runs.</remarks>
public sealed class GamselTrainer : AdditiveRegressionTrainer
{
    internal GamselTrainer(RegressionCatalog.RegressionTrainers catalog, GamselOptions options)
        : base(catalog, options)
    {
    }
}

/// <summary>
/// Logistic regression by GAMSEL: every feature gets no effect, a straight line or a curve on the log-odds.
/// </summary>
/// <remarks>
/// Create it with <c>BinaryClassification.Trainers.Gamsel</c>. <c>examples/Spambase</c> is a sample that runs.
/// </remarks>
public sealed class GamselBinaryTrainer : AdditiveBinaryTrainer
{
    internal GamselBinaryTrainer(BinaryClassificationCatalog.BinaryClassificationTrainers catalog, GamselOptions options)
        : base(catalog, options)
    {
    }
}

/// <summary>
/// One logistic GAMSEL model per class of a key label, on one reading of the data and one set of bases. It adds
/// <c>Score</c>, a vector of <see cref="float"/> probabilities that sum to 1, and the key column <c>PredictedLabel</c>.
/// </summary>
/// <remarks>Create it with <c>MulticlassClassification.Trainers.Gamsel</c>.</remarks>
public sealed class GamselMulticlassTrainer
    : AdditiveTrainer<MulticlassPredictionTransformer<MulticlassAdditiveModelParameters>, MulticlassAdditiveModelParameters>
{
    internal GamselMulticlassTrainer(
        MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog, GamselOptions options)
        : base(catalog, options, LabelKind.Key)
    {
    }

    private protected override SchemaShape AddOutputs(SchemaShape input) =>
        Shapes.WithMulticlassOutputs(input, Options.LabelColumnName);

    private protected override MulticlassPredictionTransformer<MulticlassAdditiveModelParameters> CreateTransformer(
        TrainingRun run, DataViewSchema schema)
    {
        string[] names = [.. KeyNames.Of(schema[Options.LabelColumnName])];
        var model = new MulticlassAdditiveModelParameters(
            run.FitClasses(names).Select(fitted => new AdditiveModelParameters(fitted)), names);
        return Host.Multiclass(model, schema, Columns.Features, Options.LabelColumnName);
    }
}
