using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Section 5.3 of the GAMSEL paper: test error on spam.</summary>
internal static class PaperSpamSections
{
    private const int SmallSampleRows = 300;

    public static void BookSplit(QualityContext context)
    {
        Markdown.Heading("GAMSEL paper: spam on the split of The Elements of Statistical Learning");
        if (context.Data("spam-esl-split") is not { } file)
            return;
        Table mails = file.ToTable("spam", file.Except("test", "spam"));
        ILookup<bool, int> rows = file.Column("test").Index().ToLookup(row => row.Item != 0, row => row.Index);
        Compare(context, [new Split(mails.Subset(rows[false]), mails.Subset(rows[true]))], publishedSelected: "5.5%", publishedBest: "-");
    }

    public static void SmallSample(QualityContext context)
    {
        Markdown.Heading($"GAMSEL paper: spam trained on {SmallSampleRows} mails");
        if (context.Data("spambase") is not { } file)
            return;
        int runs = context.Runs(20);
        Table mails = file.ToTable();
        Markdown.Paragraph($"Means of {runs} samples, each tested on the other mails. The paper shows one sample.");
        Compare(context, [.. Enumerable.Range(0, runs).Select(run => Sample(mails, run))], publishedSelected: "-", publishedBest: "7.0%");
    }

    public static Split Sample(Table mails, int run)
    {
        int[] order = new Draws("spam", run).Permutation(mails.Rows.Length);
        return new Split(mails.Subset(order[..SmallSampleRows]), mails.Subset(order[SmallSampleRows..]));
    }

    private static void Compare(QualityContext context, Split[] splits, string publishedSelected, string publishedBest)
    {
        Method paper = context.Methods.Paper(gamma: 0.5, degreesOfFreedom: 4, ValidationMetric.Misclassification);
        Compare(splits, context.Chosen.Prepend(paper), publishedSelected, publishedBest);
        Markdown.Paragraph(
            "The paper's settings on log(x + 0.1), as the book transforms these features. The paper does not say whether it did.");
        Compare([.. splits.Select(split => new Split(Logged(split.Train), Logged(split.Test)))], [paper], publishedSelected, publishedBest);

        static Table Logged(Table table) =>
            table with { Rows = Array.ConvertAll(table.Rows, row => Array.ConvertAll(row, x => MathF.Log(x + 0.1f))) };
    }

    public static void Compare(Split[] splits, IEnumerable<Method> methods, string publishedSelected, string publishedBest)
    {
        Markdown.Header("Method", "Test error", "At the path's best step", "Range of that", "Terms");
        Markdown.Row("Published", publishedSelected, publishedBest, "-", "-");
        foreach (Method method in methods)
        {
            (AdditiveModelParameters Model, Table Test)[] fits = [.. splits.Select(split => (method.Fit(split.Train), split.Test))];
            double[] best =
            [
                .. fits.Select(fit =>
                    fit.Model.Path.Lambdas.Select((_, step) => Losses.ErrorRate(fit.Model.Path.At(step), fit.Test)).Min()),
            ];
            Markdown.Row(
                method.Name,
                Markdown.Percent(fits.Average(fit => Losses.ErrorRate(fit.Model, fit.Test))),
                Markdown.Percent(best.Average()),
                best.Length > 1 ? $"{Markdown.Percent(best.Min())} to {Markdown.Percent(best.Max())}" : "-",
                Markdown.Fixed(fits.Average(fit => fit.Model.Terms.Count(term => term.Status != TermStatus.Zero)), 1));
        }
    }
}
