namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What every edit does to a model: it is recorded, the bias makes up for it, and stale figures go.</summary>
internal static class PathEditing
{
    public static int IndexOf(this FittedPath path, string name, string parameter)
    {
        ArgumentNullException.ThrowIfNull(name, parameter);
        int index = Array.FindIndex(path.Features, feature => feature.Input.Name == name);
        if (index >= 0)
            return index;

        string cure = Suggest(name, path.Features.Select(feature => feature.Input.Name), "Terms");
        throw new ArgumentException($"The model has no term '{name}'. {cure}", parameter);
    }

    /// <summary>The cure for a name that is none of some names, which a public list holds.</summary>
    public static string Suggest(string name, IEnumerable<string> names, string list) =>
        names.FirstOrDefault(other => other.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)) is { } near
            ? $"Did you mean '{near}'?"
            : $"Use a name from {list}.";

    public static PairEffect[] PairsOf(this FittedPath path, int feature) =>
        [.. (path.Pairs ?? []).Where(pair => pair.First.Feature == feature || pair.Second.Feature == feature)];

    public static string Quoted(this FittedPath path, PairEffect pair) =>
        $"'{PairFunction.Join(path.Features[pair.First.Feature].Input.Name, path.Features[pair.Second.Feature].Input.Name)}'";

    public static FittedPath RemovePair(this FittedPath path, string first, string second)
    {
        int one = path.IndexOf(first, nameof(first));
        int other = path.IndexOf(second, nameof(second));
        PairEffect pair = path.PairsOf(one).Intersect(path.PairsOf(other)).FirstOrDefault(_ => one != other)
            ?? throw new ArgumentException(
                $"The model has no pair of '{first}' and '{second}'. Use one from Pairs.", nameof(second));
        return path.Record($"Removed the pair {path.Quoted(pair)}.").Without([pair]);
    }

    /// <summary>The model as a lone step with one more edit, and with no figure of how well it fits.</summary>
    /// <remarks>An edited shape is no sum of a basis transformer's columns, so the model reads the original features.</remarks>
    public static FittedPath Record(this FittedPath path, string edit)
    {
        FittedPath plain = path.WithoutOtherSteps().WithoutExpansion();
        PathStep step = plain.SelectedStep;
        return plain with
        {
            Steps = [new PathStep(Lambda: 0, step.Bias, step.Terms, DevianceExplained: 0, OptimalityGap: 0, Converged: true)],
            AdaptivePower = 0,
            ValidationMeasure = null,
            PairHint = null,
            Edits = [.. path.Edits ?? [], edit],
        };
    }

    /// <summary>The same model, for the features from before any basis transformer.</summary>
    public static FittedPath WithoutExpansion(this FittedPath path) => path with
    {
        ExpandedSize = null,
        Features = Array.ConvertAll(path.Features, feature => feature with { ExpandedSlot = null }),
        Steps = Array.ConvertAll(path.Steps, step => step with
        {
            Terms = Array.ConvertAll(step.Terms, term => term with { ExpandedWeights = null }),
        }),
    };

    /// <summary>A term's mean over the training rows. That of a fitted one is 0, unless it is of random intercepts.</summary>
    public static double MeanOf(this FittedPath path, TermEffect? term)
    {
        if (term?.Levels is null)
            return term?.Edit?.Mean ?? 0;
        FeatureInfo feature = path.Features[term.Feature];
        double ofLevels = term.Levels.Zip(feature.Levels!.Shares, (effect, share) => effect * share).Sum();
        return ofLevels + term.Missing * feature.MissingShare;
    }

    /// <summary>A recorded model with another term for a feature, or none.</summary>
    public static FittedPath WithTerm(this FittedPath path, int feature, TermEffect? term)
    {
        PathStep step = path.SelectedStep;
        TermEffect? old = Array.Find(step.Terms, other => other.Feature == feature);
        IEnumerable<TermEffect?> terms = step.Terms.Where(other => other.Feature != feature).Append(term);
        step = step with
        {
            Bias = step.Bias + path.MeanOf(old) - path.MeanOf(term),
            Terms = [.. terms.OfType<TermEffect>().OrderBy(other => other.Feature)],
        };
        FeatureInfo[] features = [.. path.Features];
        features[feature] = features[feature] with { Evidence = null, RandomSpread = null };
        Twins[]? twins = path.Twins?.Where(twin => twin.First != feature && twin.Second != feature).ToArray();
        return path with { Steps = [step], Features = features, Twins = twins };
    }

    /// <summary>A recorded model without some pairs.</summary>
    public static FittedPath Without(this FittedPath path, PairEffect[] pairs) => path with
    {
        Steps = [path.SelectedStep with { Bias = path.SelectedStep.Bias + pairs.Sum(pair => pair.Mean ?? 0) }],
        Pairs = path.Pairs?.Except(pairs).ToArray() is { Length: > 0 } kept ? kept : null,
    };
}
