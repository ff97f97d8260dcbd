using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Held-out loss on real data, against the best of the untuned peers.</summary>
internal static class RealDataSections
{
    private const string Concrete = "concrete";
    private const int NumberOfFolds = 5;

    public static void Reference(QualityContext context)
    {
        Markdown.Heading("Real data");
        Compare(context, ReferenceSets(context));
    }

    public static void More(QualityContext context)
    {
        Markdown.Heading("More real data");
        Compare(context, context.MoreTables());
    }

    public static void All(QualityContext context)
    {
        Markdown.Heading("All real data");
        Compare(context, [.. ReferenceSets(context), .. context.MoreTables()]);
    }

    public static CsvFile[] ReferenceSets(QualityContext context) => context.Tables(Concrete, "boston", "pima", "spambase");

    private static void Compare(QualityContext context, CsvFile[] files)
    {
        if (files.Length == 0)
            return;

        Contender[] peers = context.Peers(Peer.Lasso, Peer.Bam, Peer.Gam);
        Contender[] contenders = context.Contenders(context.Chosen);
        Markdown.Paragraph(
            "Squared error or binomial deviance, pooled over the `fold` column, or for concrete over folds of whole mixes. "
            + "A dash marks a peer that gave no fit.");
        Markdown.Header(
        [
            "Data", "Label", "Rows, features", .. peers.Select(peer => peer.Name),
            .. contenders.SelectMany(contender => new[]
            {
                contender.Name, "Over best peer", "Linear, nonlinear terms", "Processor seconds a fit",
            }),
        ]);
        Ratios[] ratios = [.. contenders.Select(_ => new Ratios())];
        foreach (CsvFile file in files)
        {
            Split[] folds = file.Name == Concrete ? FoldsByMix(file) : file.Folds();
            double?[] peerLosses = [.. peers.Select(peer => Losses.Pooled(folds, peer.Run(folds)))];
            List<string> cells =
            [
                file.Name,
                folds[0].Train.IsBinary ? "binary" : "numeric",
                $"{folds.Sum(fold => fold.Test.Rows.Length)}, {file.Features.Count()}",
                .. peerLosses.Select(loss => Markdown.Significant(loss, 4)),
            ];
            foreach ((Contender contender, Ratios own) in contenders.Zip(ratios))
            {
                Outcome?[] outcomes = contender.Run(folds);
                double? loss = Losses.Pooled(folds, outcomes);

                string Terms(TermStatus kind) =>
                    Markdown.Fixed(outcomes.Average(outcome => outcome?.Count(status => status == kind)), 1);

                cells.AddRange(
                    Markdown.Significant(loss, 4),
                    own.Add(file.Name, loss / peerLosses.Min()),
                    $"{Terms(TermStatus.Linear)}, {Terms(TermStatus.Nonlinear)}",
                    Markdown.Significant(outcomes.Average(outcome => outcome?.Seconds), 2));
            }

            Markdown.Row([.. cells]);
        }

        foreach ((Contender contender, Ratios own) in contenders.Zip(ratios))
            own.Summarize($"{contender.Name} over the best peer");
    }

    // A mix is tested at several ages, so folds of rows would reward a model that recognizes the mix.
    private static Split[] FoldsByMix(CsvFile concrete)
    {
        int[] mixes = concrete.Groups(concrete.Features.Where(name => name != "age"));
        int[] order = new Draws("mixes").Permutation(mixes.Max() + 1);
        Table table = concrete.ToTable() with { Groups = mixes };
        return table.Folds(Array.ConvertAll(mixes, mix => order[mix] % NumberOfFolds));
    }
}
