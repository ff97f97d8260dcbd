using System.Text;
using Microsoft.ML.Gamsel.Model;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// A fitted additive model: on the link scale, the score is <see cref="Bias"/> plus the sum of <see cref="Terms"/>. It is
/// immutable, safe to share between threads, and needs no <see cref="MLContext"/>.
/// </summary>
public sealed partial class AdditiveModelParameters
{
    private readonly StepScorer _scorer;
    private readonly Lazy<IReadOnlyList<ShapeFunction>> _terms;
    private readonly Lazy<RegularizationPath> _path;

    internal AdditiveModelParameters(FittedPath fitted)
    {
        (Fitted, _scorer) = (fitted, new StepScorer(fitted));
        (_terms, _path) = (new(BuildTerms), new(() => new RegularizationPath(fitted)));
    }

    /// <summary>The link-scale score of a row in which every term is at its average.</summary>
    public double Bias => Step.Bias;

    /// <summary>One term per feature, in slot order. A one-hot block is one term.</summary>
    public IReadOnlyList<ShapeFunction> Terms => _terms.Value;

    /// <summary>The path that this model is a step of.</summary>
    public RegularizationPath Path => _path.Value;

    /// <summary>The scale on which the bias and the terms add up.</summary>
    public LinkFunction Link => Fitted.Link;

    /// <summary>The length of the feature vector, before any <see cref="BasisTransformer"/>.</summary>
    public int InputSize => Fitted.InputSize;

    /// <summary>The column that is added to the link-scale score, if the model was trained with one.</summary>
    public string? OffsetColumnName => Fitted.OffsetColumnName;

    internal FittedPath Fitted { get; }

    private PathStep Step => Fitted.Steps[Fitted.SelectedIndex];

    /// <summary>Reads a model that <see cref="ToJson"/> wrote.</summary>
    /// <param name="json">The text itself, not the name of a file.</param>
    /// <returns>The model.</returns>
    /// <exception cref="ArgumentException">The text is the name of a JSON file.</exception>
    /// <exception cref="InvalidDataException">The text is cut short, altered, or of a newer format.</exception>
    public static AdditiveModelParameters FromJson(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        Check.That(!json.EndsWith(".json", StringComparison.OrdinalIgnoreCase), nameof(json), "is the name of a file", "Pass its text, from File.ReadAllText.");
        return new AdditiveModelParameters(ModelJson.ReadPath(Encoding.UTF8.GetBytes(json)));
    }

    /// <summary>Scores one row, without allocating.</summary>
    /// <param name="features">The <see cref="InputSize"/> values of the feature vector, before any <see cref="BasisTransformer"/>.</param>
    /// <param name="offset">Added on the link scale.</param>
    /// <returns>What the Score column would hold: the mean for regression, and log-odds for a classifier.</returns>
    public float Score(ReadOnlySpan<float> features, float offset = 0) => _scorer.ToScore(_scorer.Sum(Row(features)) + offset);

    /// <summary>Splits one row's score among the features.</summary>
    /// <param name="features">The <see cref="InputSize"/> values of the feature vector, before any <see cref="BasisTransformer"/>.</param>
    /// <returns>The terms that are not zero, largest in size first. With <see cref="Bias"/> and any offset they sum to the link-scale score.</returns>
    public IReadOnlyList<TermContribution> Explain(ReadOnlySpan<float> features)
    {
        FeatureVector row = Row(features);
        var contributions = new List<TermContribution>(Step.Terms.Length);
        foreach (TermEffect term in Step.Terms)
        {
            FeatureInfo feature = Fitted.Features[term.Feature];
            float x = row.Read(feature.Input);
            string? level = feature.Levels is { } levels && Array.BinarySearch(levels.Values, x) is int at and >= 0 ? feature.LevelNames![at] : null;
            contributions.Add(new TermContribution(feature.Input.Name, x, level, term.Evaluate(feature, x)));
        }

        return [.. contributions.OrderByDescending(contribution => Math.Abs(contribution.Effect))];
    }

    /// <summary>Writes the model in its documented, versioned JSON form.</summary>
    /// <param name="includePath">Whether to keep every step. Without them the text is far shorter, and the path has one step.</param>
    /// <returns>Text that <see cref="FromJson"/> reads.</returns>
    public string ToJson(bool includePath = true) => Encoding.UTF8.GetString(Serialize(includePath));

    /// <summary>Writes <see cref="ToJson"/> to a file. If that fails, a file already there stays whole.</summary>
    /// <param name="filePath">Where to write.</param>
    /// <param name="includePath">Whether to keep every step.</param>
    public void SaveJson(string filePath, bool includePath = true)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(filePath);
        AtomicFile.Write(filePath, Serialize(includePath));
    }

    /// <summary>A table of the terms, most important first, under a few lines on the fit.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public string Summary() => SummaryTable.Write(this);

    /// <summary>The same as <see cref="Summary"/>.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public override string ToString() => Summary();

    private byte[] Serialize(bool includePath) => ModelJson.Write(includePath ? Fitted : Fitted with { Steps = [Step], SelectedIndex = 0 });

    private FeatureVector Row(ReadOnlySpan<float> features) => features.Length == InputSize ? new FeatureVector(features)
        : throw new ArgumentException($"The row has {features.Length} values, but the model takes {InputSize}. Pass the whole feature vector, before any basis expansion.", nameof(features));

    private IReadOnlyList<ShapeFunction> BuildTerms()
    {
        var terms = new (TermEffect? Effect, int? Entry, int? Bend)[Fitted.Features.Length];
        for (int k = 0; k < Fitted.Steps.Length; k++)
        {
            foreach (TermEffect term in Fitted.Steps[k].Terms)
            {
                (TermEffect? effect, int? entry, int? bend) = terms[term.Feature];
                terms[term.Feature] = (k == Fitted.SelectedIndex ? term : effect, entry ?? k, bend ?? (term.Curve is null ? null : k));
            }
        }

        return [.. terms.Select((term, j) => new ShapeFunction(Fitted.Features[j], term.Effect, term.Entry, term.Bend))];
    }
}
