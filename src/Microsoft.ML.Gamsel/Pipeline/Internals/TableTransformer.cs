using System.Diagnostics.CodeAnalysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Tables;
using Microsoft.ML.Runtime;

[assembly: LoadableClass(
    typeof(TableTransformer), null, typeof(SignatureLoadModel),
    "Table transformer", TableTransformer.Loader)]

namespace Microsoft.ML.Gamsel;

/// <summary>
/// Turns a table's columns into one vector of named features, as a <see cref="TableEstimator"/> has learned to. The rows need
/// only the columns that are features, in any order, and in any type that can hold their values.
/// </summary>
public sealed class TableTransformer : ITransformer
{
    internal const string Loader = "GamselTableTransformer";

    private readonly IHost _host;
    private readonly TablePlan _plan;
    private readonly TableMapper _mapper;

    internal TableTransformer(IHostEnvironment environment, TablePlan plan)
    {
        _host = environment.Register(nameof(TableTransformer));
        _plan = plan;
        _mapper = new TableMapper(plan);
    }

    /// <summary>The columns that were set aside, and other doubts. An additive model repeats them.</summary>
    public IReadOnlyList<string> Warnings => Array.AsReadOnly(_plan.Warnings);

    bool ITransformer.IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) =>
        RowToRowMapperTransform.GetOutputSchema(inputSchema, MapperOf(inputSchema));

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return Apply(input);
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => Apply(new EmptyDataView(_host, inputSchema));

    void ICanSaveModel.Save(ModelSaveContext ctx) => SavedForm.Write(ctx, Loader, [_plan.ToJson()]);

    [SuppressMessage("Style", "IDE0051", Justification = "ML.NET finds the loader by reflection.")]
    private static TableTransformer Create(IHostEnvironment env, ModelLoadContext ctx) =>
        new(env, TablePlan.FromJson(SavedForm.Read(ctx, Loader, count => count == 1)[0]));

    private RowToRowMapperTransform Apply(IDataView input) =>
        new(_host, input, new Mapper(this, _mapper.Outputs(input.Schema, new TableSource(input))), MapperOf);

    private Mapper MapperOf(DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        return new Mapper(this, _mapper.Outputs(schema, new TableSource(null)));
    }

    private sealed class Mapper(TableTransformer parent, TableOutput[] outputs) : IRowMapper
    {
        public ITransformer GetTransformer() => parent;

        public void Save(ModelSaveContext ctx) => ((ICanSaveModel)parent).Save(ctx);

        public Func<int, bool> GetDependencies(Func<int, bool> activeOutput) =>
            outputs.Where((_, k) => activeOutput(k)).SelectMany(output => output.Inputs).ToHashSet().Contains;

        public DataViewSchema.DetachedColumn[] GetOutputColumns() => Array.ConvertAll(outputs, output => output.Column);

        public Delegate?[] CreateGetters(DataViewRow row, Func<int, bool> activeOutput, out Action? disposer)
        {
            disposer = null;
            return [.. outputs.Select((output, k) => activeOutput(k) ? output.Getter(row) : null)];
        }
    }
}
