using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Labels that no feature explains, where the right model is the empty one.</summary>
internal static class NoiseSection
{
    private const int Rows = 500;
    private const int Features = 50;

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(100);
        Markdown.Heading("Pure noise");
        Markdown.Paragraph($"{runs} runs of {Rows} rows and {Features} features.");
        Markdown.Header("Label", "Method", "Empty model", "Mean number of terms");
        foreach (bool binary in new[] { false, true })
        {
            foreach (Method method in context.Chosen)
            {
                int[] sizes =
                [
                    .. Enumerable.Range(0, runs)
                    .Select(run => method.Fit(Draw(binary, run)).Terms.Count(term => term.Status != TermStatus.Zero)),
                ];
                Markdown.Row(
                    binary ? "binary" : "numeric",
                    method.Name,
                    Markdown.Percent(sizes.Count(size => size == 0) / (double)runs),
                    Markdown.Fixed(sizes.Average(), 2));
            }
        }
    }

    private static Table Draw(bool binary, int run)
    {
        var draws = new Draws("noise", run);
        float[][] rows = draws.Features(Rows, Features);
        return new Table(rows, Array.ConvertAll(rows, _ => binary ? draws.Bernoulli(0) : (float)draws.Normal()), binary);
    }
}
