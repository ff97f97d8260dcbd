using MathNet.Numerics.Distributions;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Speed;

/// <summary>What the default fit of a binary or a Poisson label costs beside that of squared loss, on a million rows.</summary>
internal static class FamilyTimes
{
    public const string Name = "million";

    private const double MostTimesSquaredLoss = 4;
    private const int MostReads = 15;

    // Enough to hold the rows, so that the first fit of each label reads them once.
    private const int AmpleMegabytes = 2048;

    // The workload's label has a standard deviation of about 4.5, and a log mean of a sixth of it gives small counts.
    private const double LogMeanPerLabel = 1.0 / 6;

    public static void Run(OptionOverrides overrides)
    {
        Workload squared = Workload.Tall with { Rows = 1_000_000, Correlation = 0 };
        Table numbers = squared.ToTable();
        var random = new Random(1);
        Table counts = numbers with { Labels = [.. numbers.Labels.Select(y => Poisson.Sample(random, Math.Exp(LogMeanPerLabel * y)))] };
        Table classes = (squared with { IsBinary = true }).ToTable() with { Rows = numbers.Rows };

        Markdown.Heading("A million rows of 50 features");
        Markdown.Paragraph(
            $"The default Fit. The goals are at most {MostTimesSquaredLoss} times squared loss in memory, and {MostReads} reads streamed.");
        Markdown.Header("Label", "Seconds in memory", "Times squared loss", "Seconds streamed", "Reads", "Terms", "Optimality gap");
        double? reference = null;
        foreach ((string name, Table table, RegressionFamily family) in (ReadOnlySpan<(string, Table, RegressionFamily)>)
            [("Squared loss", numbers, default), ("Binary", classes, default), ("Poisson", counts, RegressionFamily.Poisson)])
        {
            Timing.WarmUp(() => Fit(table.Subset(Enumerable.Range(0, Workload.Logistic.Rows)).ToDataView(), AmpleMegabytes));
            int reads = 0;
            IDataView data = table.ToDataView(passStarted: () => reads++);
            double held = Timing.Once(() => Fit(data, AmpleMegabytes)).Seconds;
            reference ??= held;
            reads = 0;
            (double streamed, AdditiveModelParameters model) = Timing.Once(() => Fit(data, megabytes: 0));
            Markdown.Row(
                name,
                Markdown.Significant(held),
                Markdown.Significant(held / reference, 2),
                Markdown.Significant(streamed),
                Markdown.Fixed(reads, 0),
                Markdown.Fixed(model.Terms.Count(term => term.Status != TermStatus.Zero), 0),
                Markdown.Scientific(model.OptimalityGap()));

            AdditiveModelParameters Fit(IDataView rows, int megabytes)
            {
                GamselOptions options = FitKind.Default.Options(overrides);
                options.Family = family;
                options.MemoryBudgetInMegabytes = megabytes;
                return Training.Fit(rows, options).GetAdditiveModel();
            }
        }
    }
}
