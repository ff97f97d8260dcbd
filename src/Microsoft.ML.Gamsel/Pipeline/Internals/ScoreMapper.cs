using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>Binds a model to a schema. ML.NET's own mapper reads the feature column alone, and a model may have an offset column too.</summary>
internal sealed class ScoreMapper : ISchemaBoundRowMapper
{
    private readonly AdditiveModelParameters _model;
    private readonly DataViewSchema.Column _features;
    private readonly DataViewSchema.Column? _offset;

    public ScoreMapper(AdditiveModelParameters model, RoleMappedSchema schema)
    {
        (_model, InputRoleMappedSchema, _features) = (model, schema, schema.Feature!.Value);
        if (_features.Type is not VectorDataViewType vector || vector.ItemType != NumberDataViewType.Single || vector.Size != model.TrainedType.Size)
            throw new ArgumentOutOfRangeException(nameof(schema), $"The feature column '{_features.Name}' is {_features.Type}, but the model takes {model.TrainedType}. Build it as in training.");
        if (model.OffsetColumnName is { } name && (_offset = schema.Schema.GetColumnOrNull(name))?.Type != NumberDataViewType.Single)
            throw new ArgumentOutOfRangeException(nameof(schema), $"The model was trained with the offset column '{name}', which is missing or not Single. Add it; 0 means no offset.");
        OutputSchema = ScoreSchemaFactory.Create(
            NumberDataViewType.Single, model.Link == LinkFunction.Logit ? AnnotationUtils.Const.ScoreColumnKind.BinaryClassification : AnnotationUtils.Const.ScoreColumnKind.Regression);
    }

    public RoleMappedSchema InputRoleMappedSchema { get; }

    public DataViewSchema InputSchema => InputRoleMappedSchema.Schema;

    public DataViewSchema OutputSchema { get; }

    public ISchemaBindableMapper Bindable => _model;

    public IEnumerable<KeyValuePair<RoleMappedSchema.ColumnRole, string>> GetInputColumnRoles() => [RoleMappedSchema.ColumnRole.Feature.Bind(_features.Name)];

    public IEnumerable<DataViewSchema.Column> GetDependenciesForNewColumns(IEnumerable<DataViewSchema.Column> dependingColumns) =>
        !dependingColumns.Any() ? [] : _offset is { } offset ? [_features, offset] : [_features];

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new SimpleRow(OutputSchema, input, [activeColumns.Any() ? ScoreGetter(input) : null]);

    private ValueGetter<float> ScoreGetter(DataViewRow input)
    {
        ValueGetter<VBuffer<float>> getFeatures = input.GetGetter<VBuffer<float>>(input.Schema[_features.Index]);
        ValueGetter<float>? getOffset = _offset is { } column ? input.GetGetter<float>(input.Schema[column.Index]) : null;
        VBuffer<float> features = default;
        return (ref float score) =>
        {
            float offset = 0;
            getFeatures(ref features);
            getOffset?.Invoke(ref offset);
            score = _model.ScoreAsTrained(features, offset);
        };
    }
}
