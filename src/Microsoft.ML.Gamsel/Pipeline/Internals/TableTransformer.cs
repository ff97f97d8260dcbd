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
    private readonly TableStep _step;
    private readonly TableMapper _mapper;

    // The rows that it learned from, which it can surely read.
    private readonly WeakReference<IDataView?> _surveyed;

    internal TableTransformer(IHostEnvironment environment, TableStep step, IDataView? surveyed = null)
    {
        _host = environment.Register(nameof(TableTransformer));
        _step = step;
        _mapper = new TableMapper(step);
        _surveyed = new WeakReference<IDataView?>(surveyed);
    }

    /// <summary>The columns that were set aside, and other doubts. An additive model repeats them.</summary>
    public IReadOnlyList<string> Warnings => Array.AsReadOnly(_step.Warnings);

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

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) =>
        new RowToRowMapperTransform(_host, new EmptyDataView(_host, inputSchema), MapperOf(inputSchema), MapperOf);

    void ICanSaveModel.Save(ModelSaveContext ctx) => SavedForm.Write(ctx, Loader, [_step.ToJson()]);

    [SuppressMessage("Style", "IDE0051", Justification = "ML.NET finds the loader by reflection.")]
    private static TableTransformer Create(IHostEnvironment env, ModelLoadContext ctx) =>
        new(env, TableStep.FromJson(SavedForm.Read(ctx, Loader, count => count == 1)[0]));

    private RowToRowMapperTransform Apply(IDataView input)
    {
        var source = new TableSource(input);
        bool isKnown = _surveyed.TryGetTarget(out IDataView? surveyed) && surveyed == input;
        var checks = new EarlyChecks(source, source.IsHeld && !isKnown ? input : null);
        return new(_host, input, new Mapper(this, source, checks, _mapper.Outputs(input.Schema, source)), MapperOf);
    }

    private Mapper MapperOf(DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        var source = new TableSource(null);
        return new Mapper(this, source, new EarlyChecks(source, null), _mapper.Outputs(schema, source));
    }

    private sealed class Mapper(TableTransformer parent, TableSource source, EarlyChecks checks, TableOutput[] outputs)
        : NotForOnnx("A TableTransformer"), IRowMapper
    {
        public ITransformer GetTransformer() => parent;

        public void Save(ModelSaveContext ctx) => ((ICanSaveModel)parent).Save(ctx);

        public Func<int, bool> GetDependencies(Func<int, bool> activeOutput)
        {
            HashSet<int> inputs = [];
            for (int k = 0; k < outputs.Length; k++)
            {
                foreach (BoundColumn column in activeOutput(k) ? outputs[k].Inputs : [])
                    inputs.Add(column.Input.Index);
            }

            return inputs.Contains;
        }

        public DataViewSchema.DetachedColumn[] GetOutputColumns() => Array.ConvertAll(outputs, output => output.Column);

        public Delegate?[] CreateGetters(DataViewRow row, Func<int, bool> activeOutput, out Action? disposer)
        {
            var cells = new RowCells(source, row);
            disposer = cells.Dispose;
            var getters = new Delegate?[outputs.Length];
            for (int k = 0; k < outputs.Length; k++)
            {
                if (!activeOutput(k))
                    continue;
                checks.Run(outputs[k]);
                getters[k] = outputs[k].Getter(cells);
            }

            return getters;
        }
    }
}
