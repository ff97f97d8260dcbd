using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel;

/// <summary>
/// One additive model per class, each against the rest, for apps that score without ML.NET. The classes' probabilities are
/// divided by their sum. It is immutable and safe to share between threads.
/// </summary>
public sealed class MulticlassAdditiveModel
{
    private readonly AdditiveModel[] _classes;
    private RowReader? _rows;

    internal MulticlassAdditiveModel(string[] names, AdditiveModel[] classes)
    {
        _classes = classes;
        Scores = new ScoreSet(ScoreSetKind.OneAgainstRest, names, Array.ConvertAll(classes, model => model.Fitted));
        Warnings = [.. classes.SelectMany(model => model.Warnings).Distinct()];
    }

    /// <summary>
    /// Each class's model of its log-odds against the rest, in the order of the label's keys and of the Score column.
    /// </summary>
    public IReadOnlyList<AdditiveModel> Classes => Array.AsReadOnly(_classes);

    /// <summary>Each class's value before it became a key, or else its index.</summary>
    public IReadOnlyList<string> ClassNames => Array.AsReadOnly(Scores.Names);

    /// <summary>
    /// Every warning that training gave. Those about the data come once, and those about one class's model start with its
    /// name.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    internal ScoreSet Scores { get; }

    private RowReader Rows => _rows ??= new RowReader(Scores.Paths);

    /// <summary>Reads a model that <c>MulticlassAdditiveModelParameters.ToJson</c> or <c>SaveJson</c> wrote.</summary>
    /// <param name="json">The text itself, not the name of a file.</param>
    /// <returns>The model.</returns>
    /// <exception cref="ArgumentException">The text is the name of a JSON file.</exception>
    /// <exception cref="InvalidDataException">
    /// The text is cut short, altered, of a newer format, or of another kind of model.
    /// </exception>
    public static MulticlassAdditiveModel FromJson(string json) =>
        ModelJson.Read(ModelJson.Bytes(json)) is { Kind: not ScoreSetKind.One } set
            ? new MulticlassAdditiveModel(set.Names, Array.ConvertAll(set.Paths, path => new AdditiveModel(path)))
            : throw new InvalidDataException(
                "The model has one score, and not one for each class. Read it with AdditiveModel.FromJson.");

    /// <summary>Scores a feature vector.</summary>
    /// <param name="features">As for <see cref="AdditiveModel.Score(ReadOnlySpan{float}, float)"/>.</param>
    /// <returns>What ML.NET's Score column would hold: each class's probability.</returns>
    public float[] Score(ReadOnlySpan<float> features) => Score(_classes[0].Row(features));

    /// <summary>Scores a table's row, reading each cell as training did.</summary>
    /// <param name="row">As for <see cref="AdditiveModel.Score(RawRow)"/>.</param>
    /// <returns>What ML.NET's Score column would hold: each class's probability.</returns>
    public float[] Score(RawRow row) => Score(Rows.Features(row));

    /// <summary>Splits each class's log-odds against the rest among the features.</summary>
    /// <param name="row">As for <see cref="AdditiveModel.Score(RawRow)"/>.</param>
    /// <returns>For each class, what <see cref="AdditiveModel.Explain(RawRow)"/> gives.</returns>
    public IReadOnlyList<IReadOnlyList<TermContribution>> Explain(RawRow row)
    {
        FeatureVector features = Rows.Features(row);
        var explained = new IReadOnlyList<TermContribution>[_classes.Length];
        for (int k = 0; k < explained.Length; k++)
            explained[k] = _classes[k].Explain(features);
        return explained;
    }

    /// <inheritdoc cref="AdditiveModel.Inspect"/>
    public IReadOnlyList<UnusualValue> Inspect(RawRow row) => Rows.Inspect(row);

    /// <summary>Changes the model of one class, or of every class, as in <c>Edit(one => one.RemoveTerm("age"))</c>.</summary>
    /// <param name="edit">Gives a class's new model, from its present one.</param>
    /// <param name="className">One of <see cref="ClassNames"/>, or null for all.</param>
    /// <returns>A new model.</returns>
    /// <exception cref="ArgumentException">No class has that name, or the edit gives a model of other features.</exception>
    public MulticlassAdditiveModel Edit(Func<AdditiveModel, AdditiveModel> edit, string? className = null)
    {
        ArgumentNullException.ThrowIfNull(edit, nameof(edit));
        if (className is not null && !Scores.Names.Contains(className))
        {
            string cure = PathEditing.Suggest(className, Scores.Names, nameof(ClassNames));
            throw new ArgumentException($"The model has no class '{className}'. {cure}", nameof(className));
        }

        var paths = new FittedPath[_classes.Length];
        for (int k = 0; k < paths.Length; k++)
        {
            AdditiveModel? edited = className is null || className == Scores.Names[k] ? edit(_classes[k]) : _classes[k];
            if (edited is not { Link: LinkFunction.Logit, OffsetColumnName: null }
                || !ScoreSet.HaveSameInputs(edited.Fitted, Scores.Paths[k]))
            {
                throw new ArgumentException(
                    "edit gave no classifier of the same features. Return an edit of the model that it gets.", nameof(edit));
            }

            paths[k] = edited.Fitted;
        }

        // An edited class reads the features from before any basis transformer, so all must.
        bool leavesBases = paths.Any(path => path.ExpandedSize is null);
        return new MulticlassAdditiveModel(
            Scores.Names, Array.ConvertAll(paths, path => new AdditiveModel(leavesBases ? path.WithoutExpansion() : path)));
    }

    /// <summary>
    /// Writes each class's probability as an SQL expression, which reads columns as <see cref="AdditiveModel.ToSql"/>
    /// does.
    /// </summary>
    /// <inheritdoc cref="AdditiveModel.ToSql" path="/param"/>
    /// <returns>One for each class. Each holds every class's model, since it divides by their sum.</returns>
    public IReadOnlyList<string> ToSql(
        SqlDialect dialect, string? table = null, IReadOnlyDictionary<string, string>? columns = null) =>
        new SqlModel(dialect, Scores.Paths, table, columns).Shares();

    /// <summary>Each class's table of terms, and then any warnings.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public string Summary() => SummaryTable.Write(Scores.Names.Zip(_classes, (name, model) => (name, model)), Warnings);

    /// <summary>The same as <see cref="Summary"/>.</summary>
    /// <returns>Plain text for a fixed-width font.</returns>
    public override string ToString() => Summary();

    /// <summary>Replaces each class's log-odds by its probability.</summary>
    internal static void ToProbabilities(Span<float> scores)
    {
        // With the greatest taken out, probabilities that would all be 0 stay apart.
        double top = double.NegativeInfinity;
        foreach (float logOdds in scores)
            top = Math.Max(top, Math.Min(logOdds, 0));
        double sum = 0;
        foreach (ref float score in scores)
            sum += score = (float)(Math.Exp(Math.Min(score, 0) - top) / (1 + Math.Exp(-Math.Abs(score))));
        foreach (ref float score in scores)
            score = (float)(score / sum);
    }

    private float[] Score(FeatureVector features)
    {
        var scores = new float[_classes.Length];
        for (int k = 0; k < scores.Length; k++)
            scores[k] = StepScorer.ToSingle(_classes[k].Scorer.Sum(features));
        ToProbabilities(scores);
        return scores;
    }
}
