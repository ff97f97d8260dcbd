namespace Microsoft.ML.Gamsel.Tests.Release;

/// <summary>What is kept of one model: its path in outline, and a few of the steps in full.</summary>
internal sealed record StoredFit(
    double[] Lambdas,
    int SelectedIndex,
    double AdaptivePower,
    double[] DegreesOfFreedom,
    double[] ValidationLosses,
    StoredStep[] Steps)
{
    public static StoredFit Of(AdditiveModelParameters model, float[][] rows)
    {
        RegularizationPath path = model.Path;
        int last = path.Lambdas.Count - 1;
        int[] steps = [last / 3, path.SelectedIndex, last];
        return new StoredFit(
            [.. path.Lambdas],
            path.SelectedIndex,
            path.AdaptivePower,
            [.. path.DegreesOfFreedom],
            [.. path.ValidationLosses],
            [.. steps.Distinct().Order().Select(step => StoredStep.Of(path.At(step), rows))]);
    }
}

/// <summary>One step of a path. <paramref name="Statuses"/> has the initial of each term's status.</summary>
internal sealed record StoredStep(int Index, string Statuses, double[] LinkScores)
{
    public static StoredStep Of(AdditiveModelParameters model, float[][] rows) => new(
        model.Path.SelectedIndex,
        string.Concat(model.Terms.Select(term => term.Status.ToString()[0])),
        // Score() rounds to single precision, which would hide small changes.
        [.. rows.Select(row => model.Bias + model.Explain(row).Sum(term => term.Effect))]);
}
