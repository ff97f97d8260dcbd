using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>
/// Binds a model to a schema. ML.NET's own mapper reads the feature column alone, and a model may have an offset column
/// too.
/// </summary>
internal sealed class ScoreMapper : ISchemaBoundRowMapper
{
    private readonly AdditiveModelParameters _model;
    private readonly DataViewSchema.Column _features;
    private readonly DataViewSchema.Column? _offset;

    public ScoreMapper(AdditiveModelParameters model, RoleMappedSchema schema)
    {
        _model = model;
        _features = FindFeatures(model, schema);
        _offset = FindOffset(model, schema.Schema);
        InputRoleMappedSchema = schema;
        string scoreKind = model.Link == LinkFunction.Logit
            ? AnnotationUtils.Const.ScoreColumnKind.BinaryClassification
            : AnnotationUtils.Const.ScoreColumnKind.Regression;
        OutputSchema = ScoreSchemaFactory.Create(NumberDataViewType.Single, scoreKind);
    }

    public RoleMappedSchema InputRoleMappedSchema { get; }

    public DataViewSchema InputSchema => InputRoleMappedSchema.Schema;

    public DataViewSchema OutputSchema { get; }

    public ISchemaBindableMapper Bindable => _model;

    public IEnumerable<KeyValuePair<RoleMappedSchema.ColumnRole, string>> GetInputColumnRoles() =>
        [RoleMappedSchema.ColumnRole.Feature.Bind(_features.Name)];

    public IEnumerable<DataViewSchema.Column> GetDependenciesForNewColumns(IEnumerable<DataViewSchema.Column> dependingColumns)
    {
        if (!dependingColumns.Any())
            return [];
        return _offset is { } offset ? [_features, offset] : [_features];
    }

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new SimpleRow(OutputSchema, input, [activeColumns.Any() ? ScoreGetter(input) : null]);

    private static DataViewSchema.Column FindFeatures(AdditiveModelParameters model, RoleMappedSchema schema)
    {
        DataViewSchema.Column features = schema.Feature!.Value;
        if (Shapes.IsVectorOfSingles(features.Type, model.TrainedType.Size))
            return features;

        throw new ArgumentOutOfRangeException(
            nameof(schema),
            $"The feature column '{features.Name}' is {features.Type}, but the model takes {model.TrainedType}. " +
            "Build it as in training.");
    }

    private static DataViewSchema.Column? FindOffset(AdditiveModelParameters model, DataViewSchema schema)
    {
        if (model.OffsetColumnName is not { } name)
            return null;

        DataViewSchema.Column? offset = schema.GetColumnOrNull(name);
        if (offset?.Type == NumberDataViewType.Single)
            return offset;

        throw new ArgumentOutOfRangeException(
            nameof(schema),
            $"The model was trained with the offset column '{name}', which is missing or not Single. " +
            "Add it; 0 means no offset.");
    }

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
