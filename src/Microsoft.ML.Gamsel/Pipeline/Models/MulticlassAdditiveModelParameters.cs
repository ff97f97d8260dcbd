using System.Text;
using Microsoft.ML.Gamsel.Pipeline.Models;
using Microsoft.ML.Gamsel.Pipeline.Saving;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// One additive model per class, each against the rest. The classes' probabilities are divided by their sum. Immutable.
/// </summary>
[TypeFormatterSource(typeof(NotebookFormatter))]
public sealed partial class MulticlassAdditiveModelParameters
{
    private readonly MulticlassAdditiveModel _model;

    internal MulticlassAdditiveModelParameters(IEnumerable<AdditiveModelParameters> classes, IEnumerable<string> names)
        : this(new MulticlassAdditiveModel([.. names], [.. classes.Select(model => model.Core)]))
    {
    }

    private MulticlassAdditiveModelParameters(MulticlassAdditiveModel model)
    {
        _model = model;
        Classes = [.. model.Classes.Select(one => new AdditiveModelParameters(one))];
    }

    /// <inheritdoc cref="MulticlassAdditiveModel.Classes"/>
    public IReadOnlyList<AdditiveModelParameters> Classes { get; }

    /// <inheritdoc cref="MulticlassAdditiveModel.ClassNames"/>
    public IReadOnlyList<string> ClassNames => _model.ClassNames;

    /// <inheritdoc cref="MulticlassAdditiveModel.Warnings"/>
    public IReadOnlyList<string> Warnings => _model.Warnings;

    /// <inheritdoc cref="MulticlassAdditiveModel.FromJson"/>
    public static MulticlassAdditiveModelParameters FromJson(string json) => new(MulticlassAdditiveModel.FromJson(json));

    /// <inheritdoc cref="MulticlassAdditiveModel.Score(RawRow)"/>
    public float[] Score(RawRow row) => _model.Score(row);

    /// <inheritdoc cref="MulticlassAdditiveModel.Explain"/>
    public IReadOnlyList<IReadOnlyList<TermContribution>> Explain(RawRow row) => _model.Explain(row);

    /// <inheritdoc cref="MulticlassAdditiveModel.Inspect"/>
    public IReadOnlyList<UnusualValue> Inspect(RawRow row) => _model.Inspect(row);

    /// <inheritdoc cref="MulticlassAdditiveModel.Edit"/>
    public MulticlassAdditiveModelParameters Edit(
        Func<AdditiveModelParameters, AdditiveModelParameters> edit, string? className = null)
    {
        ArgumentNullException.ThrowIfNull(edit);
        return new(_model.Edit(one => edit(new AdditiveModelParameters(one))?.Core!, className));
    }

    /// <inheritdoc cref="MulticlassAdditiveModel.ToSql"/>
    public IReadOnlyList<string> ToSql(
        SqlDialect dialect, string? table = null, IReadOnlyDictionary<string, string>? columns = null) =>
        _model.ToSql(dialect, table, columns);

    /// <inheritdoc cref="AdditiveModelParameters.ToJson"/>
    public string ToJson(bool includePath = true) => Encoding.UTF8.GetString(Serialize(includePath));

    /// <inheritdoc cref="AdditiveModelParameters.SaveJson"/>
    public void SaveJson(string filePath, bool includePath = true)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(filePath);
        AtomicFile.Write(filePath, Serialize(includePath));
    }

    /// <inheritdoc cref="MulticlassAdditiveModel.Summary"/>
    public string Summary() => _model.Summary();

    /// <summary>The same as <see cref="Summary"/>.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public override string ToString() => Summary();

    private byte[] Serialize(bool includePath) => ModelJson.Write(
        includePath
            ? _model.Scores
            : _model.Scores with { Paths = Array.ConvertAll(_model.Scores.Paths, path => path.WithoutOtherSteps()) });
}
