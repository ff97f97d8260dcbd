using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Pipeline.Training;
using CalibratedModel = Microsoft.ML.Calibrators.CalibratedModelParametersBase<
    Microsoft.ML.Gamsel.AdditiveModelParameters,
    Microsoft.ML.Calibrators.PlattCalibrator>;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// An additive logistic trainer for a <see cref="bool"/> label. It adds the <see cref="float"/> columns <c>Score</c>
/// (log-odds) and <c>Probability</c>, and the <see cref="bool"/> column <c>PredictedLabel</c>.
/// </summary>
public abstract class AdditiveBinaryTrainer : AdditiveTrainer<BinaryPredictionTransformer<CalibratedModel>, CalibratedModel>
{
    private protected AdditiveBinaryTrainer(
        BinaryClassificationCatalog.BinaryClassificationTrainers catalog, AdditiveTrainerOptions options)
        : base(catalog, options, LabelKind.Boolean)
    {
    }

    private protected override SchemaShape AddOutputs(SchemaShape input) => Shapes.WithBinaryOutputs(input);

    private protected override BinaryPredictionTransformer<CalibratedModel> CreateTransformer(
        TrainingRun run, DataViewSchema schema) =>
        Host.Binary(new AdditiveModelParameters(run.FitClass(1)), schema, Columns.Features);
}
