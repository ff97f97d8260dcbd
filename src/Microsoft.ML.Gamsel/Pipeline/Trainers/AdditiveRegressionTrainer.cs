using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// An additive trainer for a <see cref="float"/> label. It adds the <see cref="float"/> column <c>Score</c>, the
/// predicted mean.
/// </summary>
public abstract class AdditiveRegressionTrainer
    : AdditiveTrainer<RegressionPredictionTransformer<AdditiveModelParameters>, AdditiveModelParameters>
{
    private protected AdditiveRegressionTrainer(RegressionCatalog.RegressionTrainers catalog, AdditiveTrainerOptions options)
        : base(catalog, options, LabelKind.Number)
    {
    }

    private protected override SchemaShape AddOutputs(SchemaShape input) => Shapes.WithRegressionOutputs(input);

    private protected override RegressionPredictionTransformer<AdditiveModelParameters> CreateTransformer(
        TrainingRun run, DataViewSchema schema) =>
        Host.Regression(new AdditiveModelParameters(run.FitRegression()), schema, Columns.Features);
}
