namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Fitted statuses beside the true ones. Each measure is a mean over the runs in which it is defined.</summary>
internal sealed class StatusTally(IReadOnlyList<TermStatus> truth, IEnumerable<AdditiveModelParameters> models)
{
    private readonly (TermStatus Actual, TermStatus Found)[][] _runs =
        [.. models.Select(model => truth.Zip(model.Terms.Select(term => term.Status)).ToArray())];

    /// <summary>The share of features whose true and fitted statuses meet a condition.</summary>
    public double? Share(Func<TermStatus, TermStatus, bool> condition) => Mean((_, _) => true, condition);

    public double? Precision(Func<TermStatus, bool> kind) => Mean((_, found) => kind(found), (actual, _) => kind(actual));

    public double? Recall(Func<TermStatus, bool> kind) => Mean((actual, _) => kind(actual), (_, found) => kind(found));

    private double? Mean(Func<TermStatus, TermStatus, bool> among, Func<TermStatus, TermStatus, bool> condition) => _runs.Average(run => run
        .Where(term => among(term.Actual, term.Found))
        .Average(term => (double?)(condition(term.Actual, term.Found) ? 1 : 0)));
}
