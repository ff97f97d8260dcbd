using System.Text;
using Microsoft.ML.Gamsel.Pipeline.Models;
using Microsoft.ML.Gamsel.Pipeline.Saving;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// A fitted additive model: on the link scale, the score is <see cref="Bias"/> plus the sum of <see cref="Terms"/> and of
/// any <see cref="Pairs"/>. It is immutable, safe to share between threads, and needs no <see cref="MLContext"/>.
/// </summary>
[TypeFormatterSource(typeof(NotebookFormatter))]
public sealed partial class AdditiveModelParameters
{
    private readonly AdditiveModel _model;
    private readonly Lazy<RegularizationPath> _path;

    internal AdditiveModelParameters(FittedPath fitted)
        : this(new AdditiveModel(fitted))
    {
    }

    internal AdditiveModelParameters(AdditiveModel model)
    {
        _model = model;
        _path = new Lazy<RegularizationPath>(() => new RegularizationPath(model.Fitted));
    }

    /// <summary>The link-scale score of a row in which every term is at its average.</summary>
    public double Bias => _model.Bias;

    /// <summary>One term per feature, in slot order. A one-hot block is one term.</summary>
    public IReadOnlyList<ShapeFunction> Terms => _model.Terms;

    /// <summary>The terms of two features, in the order of their features. Empty unless training was asked for some.</summary>
    public IReadOnlyList<PairFunction> Pairs => _model.Pairs;

    /// <summary>The path that this model is a step of.</summary>
    public RegularizationPath Path => _path.Value;

    /// <summary>The scale on which the bias and the terms add up.</summary>
    public LinkFunction Link => _model.Link;

    /// <summary>The quantile that the model predicts, between 0 and 1. Null unless it was fitted to one.</summary>
    public double? QuantileLevel => _model.QuantileLevel;

    /// <summary>For negative binomial counts, the theta of their variance, mean + mean² / theta. Otherwise null.</summary>
    public double? NegativeBinomialTheta => _model.NegativeBinomialTheta;

    /// <summary>The length of the feature vector, before any <see cref="BasisTransformer"/>.</summary>
    public int InputSize => _model.InputSize;

    /// <summary>The column that is added to the link-scale score, if the model was trained with one.</summary>
    public string? OffsetColumnName => _model.OffsetColumnName;

    /// <summary>What the user should know about this fit: every warning that training gave. Saved with the model.</summary>
    public IReadOnlyList<string> Warnings => _model.Warnings;

    /// <summary>Names a pair that would explain much more than the model does, if training found one. Otherwise null.</summary>
    public string? PairHint => _model.PairHint;

    /// <summary>What was changed by hand since the fit, in words and in order. Saved with the model.</summary>
    public IReadOnlyList<string> Edits => _model.Edits;

    /// <summary>The number of training rows that were fitted. Null for a saved model that does not say.</summary>
    public long? RowsUsed => Fitted.Rows?.Used;

    /// <summary>
    /// The number of training rows that were left out, as for a missing label. Null where <see cref="RowsUsed"/> is.
    /// </summary>
    public long? RowsSkipped => Fitted.Rows?.Skipped;

    internal AdditiveModel Core => _model;

    internal FittedPath Fitted => _model.Fitted;

    /// <summary>Reads a model that <see cref="ToJson"/> wrote.</summary>
    /// <param name="json">The text itself, not the name of a file.</param>
    /// <returns>The model.</returns>
    /// <exception cref="ArgumentException">The text is the name of a JSON file.</exception>
    /// <exception cref="InvalidDataException">The text is cut short, altered, or of a newer format.</exception>
    public static AdditiveModelParameters FromJson(string json) => new(AdditiveModel.FromJson(json));

    /// <summary>Scores one row, without allocating.</summary>
    /// <param name="features">
    /// The <see cref="InputSize"/> values of the feature vector, before any <see cref="BasisTransformer"/>.
    /// </param>
    /// <param name="offset">Added on the link scale.</param>
    /// <returns>What the Score column would hold: the mean for regression, and log-odds for a classifier.</returns>
    public float Score(ReadOnlySpan<float> features, float offset = 0) => _model.Score(features, offset);

    /// <summary>Splits one row's score among the features.</summary>
    /// <param name="features">
    /// The <see cref="InputSize"/> values of the feature vector, before any <see cref="BasisTransformer"/>.
    /// </param>
    /// <returns>
    /// The pairs, and the terms that are not zero, largest in size first. With <see cref="Bias"/> and any offset they sum to the
    /// link-scale score. A one-hot block has an entry for each slot that is set.
    /// </returns>
    public IReadOnlyList<TermContribution> Explain(ReadOnlySpan<float> features) => _model.Explain(features);

    /// <summary>Writes the model in its documented, versioned JSON form.</summary>
    /// <param name="includePath">
    /// Whether to keep every step. Without them the text is far shorter, and the path has one step.
    /// </param>
    /// <returns>Text that <see cref="FromJson"/> reads.</returns>
    public string ToJson(bool includePath = true) => Encoding.UTF8.GetString(Serialize(includePath));

    /// <summary>
    /// Writes <see cref="ToJson"/> to a file, following symbolic links. A file already there keeps its permissions, and
    /// stays whole if writing fails.
    /// </summary>
    /// <param name="filePath">Where to write.</param>
    /// <param name="includePath">Whether to keep every step.</param>
    public void SaveJson(string filePath, bool includePath = true)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(filePath);
        AtomicFile.Write(filePath, Serialize(includePath));
    }

    /// <summary>A table of the terms, most important first, between a few lines on the fit and any warnings.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public string Summary() => _model.Summary();

    /// <summary>The same as <see cref="Summary"/>.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public override string ToString() => Summary();

    private byte[] Serialize(bool includePath) => ModelJson.Write(includePath ? Fitted : Fitted.WithoutOtherSteps());
}
