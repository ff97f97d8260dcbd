using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>A binary label whose structure is plain enough that every status should be right.</summary>
internal static class BinarySection
{
    private const int Rows = 1000;
    private const int TestRows = 5000;

    private static readonly TermStatus[] Truth =
        [TermStatus.Linear, TermStatus.Nonlinear, TermStatus.Nonlinear, TermStatus.Zero, TermStatus.Zero, TermStatus.Zero];

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(100);
        Markdown.Heading("A binary label");
        Markdown.Paragraph(
            $"{runs} runs of {Rows} rows. The log-odds are x0 + 1.5 sin(2 x1) + x2^2 - 4/3, and three more features are "
            + $"noise. All are U[-2, 2]. The deviance is on {TestRows} test rows.");
        Markdown.Header(["Method", "Deviance", "Runs with every status right", .. StatusTally.Headings]);
        Split[] splits = [.. Enumerable.Range(0, runs).Select(Draw)];
        foreach (Contender contender in context.Contenders(context.Chosen))
        {
            Outcome?[] outcomes = contender.Run(splits);
            var tally = new StatusTally(Truth, outcomes);
            string deviance = Markdown.Significant(Losses.Pooled(splits, outcomes), 4);
            Markdown.Row([contender.Name, deviance, Markdown.Percent(tally.AllRight), .. tally.Cells]);
        }
    }

    private static Split Draw(int run)
    {
        var draws = new Draws("binary", run);
        return new Split(Sample(draws, Rows), Sample(draws, TestRows));
    }

    private static Table Sample(Draws draws, int count)
    {
        float[][] rows = draws.Features(count, Truth.Length);
        return new Table(rows, Array.ConvertAll(rows, row => draws.Bernoulli(LogOdds(row))), IsBinary: true);
    }

    private static double LogOdds(float[] x) => x[0] + 1.5 * Math.Sin(2 * x[1]) + x[2] * x[2] - 4.0 / 3;
}
