using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// A fitted additive model, for apps that score without ML.NET. On the link scale, the score is <see cref="Bias"/> plus the
/// sum of <see cref="Terms"/> and of any <see cref="Pairs"/>. It is immutable and safe to share between threads.
/// </summary>
public sealed partial class AdditiveModel
{
    private readonly Lazy<IReadOnlyList<ShapeFunction>> _terms;
    private readonly Lazy<IReadOnlyList<PairFunction>> _pairs;
    private RowReader? _rows;

    internal AdditiveModel(FittedPath fitted)
    {
        Fitted = fitted;
        Scorer = new StepScorer(fitted);
        _terms = new Lazy<IReadOnlyList<ShapeFunction>>(BuildTerms);
        _pairs = new Lazy<IReadOnlyList<PairFunction>>(BuildPairs);
    }

    /// <summary>The link-scale score of a row in which every term is at its average.</summary>
    public double Bias => Fitted.SelectedStep.Bias;

    /// <summary>One term per feature, in slot order. A one-hot block is one term.</summary>
    public IReadOnlyList<ShapeFunction> Terms => _terms.Value;

    /// <summary>The terms of two features, in the order of their features. Empty unless training was asked for some.</summary>
    public IReadOnlyList<PairFunction> Pairs => _pairs.Value;

    /// <summary>The scale on which the bias and the terms add up.</summary>
    public LinkFunction Link => Fitted.Link;

    /// <summary>The quantile that the model predicts, between 0 and 1. Null unless it was fitted to one.</summary>
    public double? QuantileLevel => Fitted.QuantileLevel;

    /// <summary>For negative binomial counts, the theta of their variance, mean + mean² / theta. Otherwise null.</summary>
    public double? NegativeBinomialTheta => Fitted.NegativeBinomialTheta;

    /// <summary>The length of the feature vector, before any basis expansion.</summary>
    public int InputSize => Fitted.InputSize;

    /// <summary>The column that is added to the link-scale score, if the model was trained with one.</summary>
    public string? OffsetColumnName => Fitted.OffsetColumnName;

    /// <summary>What the user should know about this fit: every warning that training gave. Saved with the model.</summary>
    public IReadOnlyList<string> Warnings => Array.AsReadOnly(Fitted.Warnings ?? []);

    /// <summary>Names a pair that would explain much more than the model does, if training found one. Otherwise null.</summary>
    public string? PairHint => Fitted.PairHint?.Describe(Fitted.Features);

    /// <summary>What was changed by hand since the fit, in words and in order. Saved with the model.</summary>
    public IReadOnlyList<string> Edits => Array.AsReadOnly(Fitted.Edits ?? []);

    internal FittedPath Fitted { get; }

    internal StepScorer Scorer { get; }

    private RowReader Rows => _rows ??= new RowReader([Fitted]);

    /// <summary>Reads a model that <c>AdditiveModelParameters.ToJson</c> or <c>SaveJson</c> wrote.</summary>
    /// <param name="json">The text itself, not the name of a file.</param>
    /// <returns>The model.</returns>
    /// <exception cref="ArgumentException">The text is the name of a JSON file.</exception>
    /// <exception cref="InvalidDataException">The text is cut short, altered, or of a newer format.</exception>
    public static AdditiveModel FromJson(string json) => new(ModelJson.ReadPath(ModelJson.Bytes(json)));

    /// <summary>Scores one row, without allocating.</summary>
    /// <param name="features">The <see cref="InputSize"/> values of the feature vector. NaN is a missing value.</param>
    /// <param name="offset">Added on the link scale.</param>
    /// <returns>What ML.NET's Score column would hold: the mean for regression, and log-odds for a classifier.</returns>
    /// <exception cref="ArgumentException">The row has another length.</exception>
    public float Score(ReadOnlySpan<float> features, float offset = 0) => Scorer.ToScore(Scorer.Sum(Row(features)) + offset);

    /// <summary>
    /// Scores a table's row, reading each cell as training did. Without <c>FeaturizeTable</c>, the columns are named as the
    /// <see cref="Terms"/>, and any transform but one-hot encoding and a basis transformer is yours to repeat.
    /// </summary>
    /// <param name="row">Has the columns of the features that have an effect, and any offset.</param>
    /// <returns>What ML.NET's Score column would hold: the mean for regression, and log-odds for a classifier.</returns>
    /// <exception cref="ArgumentException">The row lacks such a column.</exception>
    /// <exception cref="InvalidOperationException">A cell cannot be read, or can be in two ways.</exception>
    public float Score(RawRow row) => Scorer.ToScore(Scorer.Sum(Rows.Features(row)) + Rows.Offset(row));

    /// <summary>Splits the score of a table's row among the features.</summary>
    /// <param name="row">As for <see cref="Score(RawRow)"/>.</param>
    /// <returns>The pairs, and the terms that are not zero, largest in size first.</returns>
    public IReadOnlyList<TermContribution> Explain(RawRow row) => Explain(Rows.Features(row));

    /// <summary>
    /// Says where a row's score rests on no data: unseen levels, new blanks, and values far outside the training range.
    /// </summary>
    /// <param name="row">As for <see cref="Score(RawRow)"/>.</param>
    /// <returns>An entry for each such column that has an effect. Empty for an ordinary row.</returns>
    public IReadOnlyList<UnusualValue> Inspect(RawRow row) => Rows.Inspect(row);

    /// <summary>Splits one row's score among the features.</summary>
    /// <param name="features">The <see cref="InputSize"/> values of the feature vector. NaN is a missing value.</param>
    /// <returns>
    /// The pairs, and the terms that are not zero, largest in size first. With <see cref="Bias"/> and any offset they sum to the
    /// link-scale score. A one-hot block has an entry for each slot that is set.
    /// </returns>
    /// <exception cref="ArgumentException">The row has another length.</exception>
    public IReadOnlyList<TermContribution> Explain(ReadOnlySpan<float> features) => Explain(Row(features));

    /// <summary>A table of the terms, most important first, between a few lines on the fit and any warnings.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public string Summary() => SummaryTable.Write(this);

    /// <summary>The same as <see cref="Summary"/>.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public override string ToString() => Summary();

    internal IReadOnlyList<TermContribution> Explain(FeatureVector row)
    {
        TermEffect[] terms = Fitted.SelectedStep.Terms;
        var contributions = new List<TermContribution>(terms.Length);
        foreach (TermEffect term in terms)
        {
            FeatureInfo feature = Fitted.Features[term.Feature];
            float x = row.Read(feature.Input);
            do
                contributions.Add(new TermContribution(feature, x, term.Evaluate(feature, x)));
            while (row.ReadNext(feature.Input, ref x));
        }

        foreach (PairEffect pair in Fitted.Pairs ?? [])
        {
            FeatureInfo first = Fitted.Features[pair.First.Feature];
            FeatureInfo second = Fitted.Features[pair.Second.Feature];
            var cells = new PairCells(row, Fitted.Features, pair);
            do
            {
                double effect = pair.Evaluate(Fitted.Features, cells.First, cells.Second);
                contributions.Add(new TermContribution(first, cells.First, second, cells.Second, effect));
            }
            while (cells.MoveNext());
        }

        return [.. contributions.OrderByDescending(contribution => Math.Abs(contribution.Effect))];
    }

    internal FeatureVector Row(ReadOnlySpan<float> features) =>
        features.Length == InputSize ? new FeatureVector(features) : throw WrongLength(features);

    private ArgumentException WrongLength(ReadOnlySpan<float> features) => new(
        $"The row has {features.Length} values, but the model takes {InputSize}. " +
        "Pass the whole feature vector, before any basis expansion.",
        nameof(features));

    private IReadOnlyList<PairFunction> BuildPairs() =>
        [.. (Fitted.Pairs ?? []).Select(pair => new PairFunction(Fitted.Features, pair, Terms))];

    private IReadOnlyList<ShapeFunction> BuildTerms()
    {
        int count = Fitted.Features.Length;
        var entrySteps = new int?[count];
        var bendSteps = new int?[count];
        for (int step = 0; step < Fitted.Steps.Length && !Fitted.IsEdited; step++)
        {
            foreach (TermEffect term in Fitted.Steps[step].Terms)
            {
                entrySteps[term.Feature] ??= step;
                if (term.Curve is not null)
                    bendSteps[term.Feature] ??= step;
            }
        }

        var effects = new TermEffect?[count];
        foreach (TermEffect term in Fitted.SelectedStep.Terms)
            effects[term.Feature] = term;

        ILookup<int, string> twinNames = (Fitted.Twins ?? [])
            .SelectMany(twins => new[] { twins, twins with { First = twins.Second, Second = twins.First } })
            .ToLookup(twins => twins.First, twins => Fitted.Features[twins.Second].Input.Name);
        HashSet<int> paired = Fitted.PairedFeatures();
        return [.. Fitted.Features.Select((feature, j) =>
            new ShapeFunction(feature, effects[j], paired.Contains(j), entrySteps[j], bendSteps[j], twinNames[j].Distinct()))];
    }
}
