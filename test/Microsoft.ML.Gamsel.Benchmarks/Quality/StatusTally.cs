using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Fitted statuses beside the true ones. Each measure is a mean over the runs in which it is defined.</summary>
internal sealed class StatusTally(IReadOnlyList<TermStatus> truth, IEnumerable<IEnumerable<TermStatus>> fitted)
{
    public static readonly string[] Headings = ["Right status", "Of zero terms", "Of linear", "Of nonlinear"];

    private readonly (TermStatus Actual, TermStatus Found)[][] _runs = [.. fitted.Select(run => truth.Zip(run).ToArray())];

    public StatusTally(IReadOnlyList<TermStatus> truth, IEnumerable<AdditiveModelParameters> models)
        : this(truth, models.Select(model => model.Terms.Select(term => term.Status)))
    {
    }

    public StatusTally(IReadOnlyList<TermStatus> truth, IEnumerable<Outcome?> outcomes)
        : this(truth, outcomes.Select(outcome => outcome?.Statuses).OfType<TermStatus[]>())
    {
    }

    /// <summary>The cells under <see cref="Headings"/>.</summary>
    public string[] Cells =>
    [
        Markdown.Percent(Share((actual, found) => actual == found)),
        Markdown.Percent(Recall(status => status == TermStatus.Zero)),
        Markdown.Percent(Recall(status => status == TermStatus.Linear)),
        Markdown.Percent(Recall(status => status == TermStatus.Nonlinear)),
    ];

    /// <summary>The share of runs with every status right.</summary>
    public double AllRight => _runs.Average(run => run.All(term => term.Actual == term.Found) ? 1.0 : 0.0);

    /// <summary>The share of features whose true and fitted statuses meet a condition.</summary>
    public double? Share(Func<TermStatus, TermStatus, bool> condition) => Mean((_, _) => true, condition);

    public double? Precision(Func<TermStatus, bool> kind) => Mean((_, found) => kind(found), (actual, _) => kind(actual));

    public double? Recall(Func<TermStatus, bool> kind) => Mean((actual, _) => kind(actual), (_, found) => kind(found));

    private double? Mean(Func<TermStatus, TermStatus, bool> among, Func<TermStatus, TermStatus, bool> condition) => _runs.Average(run => run
        .Where(term => among(term.Actual, term.Found))
        .Average(term => (double?)(condition(term.Actual, term.Found) ? 1 : 0)));
}
