using System.Diagnostics.CodeAnalysis;
using System.Text;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Pipeline.Internals;
using Microsoft.ML.Gamsel.Pipeline.Saving;
using Microsoft.ML.Gamsel.Pipeline.Transforms;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// Expands a feature vector into each feature's basis functions, with slot names such as <c>age.linear</c> and
/// <c>age.curve1</c>. Any trainer can use the output. The additive trainers recognise it, skip building bases, and
/// still report shapes in the original units.
/// </summary>
public sealed class BasisTransformer : RowToRowTransformerBase
{
    private readonly string _output;
    private readonly string _input;
    private readonly BasisSet _bases;
    private readonly BasisExpander _expander;

    internal BasisTransformer(IHostEnvironment environment, string output, string input, BasisSet bases)
        : base(environment.Register(nameof(BasisTransformer)))
    {
        _output = output;
        _input = input;
        _bases = bases;
        _expander = new BasisExpander(bases);
    }

    internal string InputColumn => _input;

    internal string OutputColumn => _output;

    private protected override void SaveModel(ModelSaveContext ctx)
    {
        byte[][] parts = [Encoding.UTF8.GetBytes(_output), Encoding.UTF8.GetBytes(_input), BasesJson.Write(_bases)];
        SavedForm.Write(ctx, SavedForm.BasisLoader, parts);
    }

    private protected override IRowMapper MakeRowMapper(DataViewSchema schema) =>
        new Mapper(this, _expander.FindInput(schema, _input).Index);

    [SuppressMessage("Style", "IDE0051", Justification = "ML.NET finds the loader by reflection.")]
    private static BasisTransformer Create(IHostEnvironment env, ModelLoadContext ctx)
    {
        List<byte[]> parts = SavedForm.Read(ctx, SavedForm.BasisLoader, count => count == 3);
        string output = Encoding.UTF8.GetString(parts[0]);
        string input = Encoding.UTF8.GetString(parts[1]);
        return new BasisTransformer(env, output, input, BasesJson.Read(parts[2]));
    }

    private sealed class Mapper(BasisTransformer parent, int input) : NotForOnnx("A BasisTransformer"), IRowMapper
    {
        public ITransformer GetTransformer() => parent;

        public void Save(ModelSaveContext ctx) => parent.SaveModel(ctx);

        public Func<int, bool> GetDependencies(Func<int, bool> activeOutput) => column => activeOutput(0) && column == input;

        public DataViewSchema.DetachedColumn[] GetOutputColumns() => [parent._expander.OutputColumn(parent._output)];

        public Delegate?[] CreateGetters(DataViewRow row, Func<int, bool> activeOutput, out Action? disposer)
        {
            disposer = null;
            return [activeOutput(0) ? parent._expander.Getter(row.GetGetter<VBuffer<float>>(row.Schema[input])) : null];
        }
    }
}
