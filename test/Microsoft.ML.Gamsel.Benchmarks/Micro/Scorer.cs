using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Micro;

/// <summary>Scores a table with a regression model in the two ways that applications do, and sums the scores.</summary>
internal sealed class Scorer
{
    private readonly Example<float, float[]>[] _examples;
    private readonly PredictionEngine<Example<float, float[]>, Prediction> _engine;
    private readonly IDataView _scored;

    public Scorer(ITransformer model, Table table)
    {
        _examples = Array.ConvertAll(table.Rows, row => new Example<float, float[]> { Features = row });
        _engine = new MLContext().Model.CreatePredictionEngine<Example<float, float[]>, Prediction>(
            model, inputSchemaDefinition: Example.Schema<float, float[]>(table.FeatureCount));
        _scored = model.Transform(table.ToDataView());
    }

    public float ThroughEngine()
    {
        var prediction = new Prediction();
        float sum = 0;
        foreach (Example<float, float[]> example in _examples)
        {
            _engine.Predict(example, ref prediction);
            sum += prediction.Score;
        }

        return sum;
    }

    public float InBatch()
    {
        DataViewSchema.Column column = _scored.Schema[nameof(Prediction.Score)];

        // GetRowCursor would score on several threads, and allocate to merge their batches.
        using DataViewRowCursor cursor = _scored.GetRowCursorSet([column], 1).Single();
        ValueGetter<float> getter = cursor.GetGetter<float>(column);
        float score = 0, sum = 0;
        while (cursor.MoveNext())
        {
            getter(ref score);
            sum += score;
        }

        return sum;
    }

    private sealed class Prediction
    {
        public float Score { get; set; }
    }
}
