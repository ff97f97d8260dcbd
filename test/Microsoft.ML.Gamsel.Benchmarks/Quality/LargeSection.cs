using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Tables of thousands of rows with text and empty cells, against a boosted additive model.</summary>
internal static class LargeSection
{
    public static readonly string[] Names = ["california", "bike", "abalone", "adult", "telco", "magic", "bank", "taiwan"];

    public static void Run(QualityContext context)
    {
        Markdown.Heading("Large tables");
        CsvFile[] files = context.Tables(Names);
        Markdown.Paragraph(
            "Squared error or binomial deviance on the first fold. EBM is InterpretML's, without pairs and with 2 outer "
            + "bags. Its seconds and the baseline's are from the run that filled the cache.");
        Markdown.Header(
            "Data", "Method", "Loss", "Over EBM", "Over baseline", "Processor seconds", "Terms kept", "Degrees of freedom");
        Contender? ebm = context.Peers(Peer.Ebm).SingleOrDefault();
        Contender[] contenders = context.Contenders(context.Chosen, warmUp: true);
        Tally[] tallies = [.. contenders.Prepend(ebm).OfType<Contender>().Select(contender => new Tally(contender))];
        foreach (CsvFile file in files)
        {
            Split[] fold = file.Folds()[..1];
            double? baseline = context.BaselineLoss(fold);
            double? boosted = ebm is null ? null : Losses.Pooled(fold, ebm.Run(fold));
            foreach (Tally tally in tallies)
            {
                Outcome? outcome = tally.Contender.Run(fold)[0];
                double? loss = Losses.Pooled(fold, [outcome]);
                int? kept = outcome?.Count(status => status != TermStatus.Zero);
                Markdown.Row(
                    file.Name,
                    tally.Contender.Name,
                    Markdown.Significant(loss, 4),
                    tally.OverEbm.Add(file.Name, loss / boosted),
                    tally.OverBaseline.Add(file.Name, loss / baseline),
                    Markdown.Significant(outcome?.Seconds, 2),
                    kept is null ? Markdown.Missing : $"{kept} of {file.Features.Count()}",
                    Markdown.Fixed(outcome?.DegreesOfFreedom, 1));
            }
        }

        foreach (Tally tally in tallies.Where(tally => tally.Contender != ebm))
        {
            tally.OverEbm.Summarize($"{tally.Contender.Name} over EBM");
            if (tally.Contender != context.Baseline)
                tally.OverBaseline.Summarize($"{tally.Contender.Name} over the baseline");
        }
    }

    private sealed record Tally(Contender Contender)
    {
        public Ratios OverEbm { get; } = new();

        public Ratios OverBaseline { get; } = new();
    }
}
