using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Section 5.2 of the GAMSEL paper: Boston's ten continuous features among twenty of noise.</summary>
internal static class PaperBostonSection
{
    private const int StrongCount = 4;

    // The four strong features come first.
    private static readonly string[] Features = ["lstat", "rm", "ptratio", "crim", "black", "tax", "nox", "dis", "indus", "age"];

    public static void Run(QualityContext context)
    {
        Markdown.Heading("GAMSEL paper: Boston with noise features");
        if (context.Data("boston") is not { } file)
            return;
        int runs = context.Runs(20);
        Table boston = file.ToTable("medv", Features);
        Markdown.Paragraph(
            $"The share of {runs} draws of the noise in which a feature enters the path before any noise. The paper shows one draw.");
        Markdown.Header(["Method", "First four together", .. Features, "Noise terms selected"]);
        Markdown.Row(["Published", "yes", .. Enumerable.Repeat("yes", 7), .. Enumerable.Repeat("no", 3), "-"]);
        foreach (Method method in context.Chosen.Prepend(context.Methods.Paper(gamma: 0.5, degreesOfFreedom: 5)))
        {
            AdditiveModelParameters[] models = [.. Enumerable.Range(0, runs).Select(run => method.Fit(WithNoise(boston, run)))];

            string Share(IEnumerable<int> features) =>
                Markdown.Percent(models.Count(model => features.All(j => EntersBeforeNoise(model, j))) / (double)runs, 0);

            Markdown.Row(
            [
                method.Name,
                Share(Enumerable.Range(0, StrongCount)),
                .. Features.Select((_, j) => Share([j])),
                Markdown.Fixed(models.Average(model => model.Terms.Skip(Features.Length).Count(term => term.Status != TermStatus.Zero)), 1),
            ]);
        }
    }

    /// <summary>Appends as many uniform features as there are real ones, and then a shuffled copy of each real one.</summary>
    public static Table WithNoise(Table table, int run)
    {
        var draws = new Draws("boston", run);
        int[][] orders = [.. Enumerable.Range(0, table.FeatureCount).Select(_ => draws.Permutation(table.Rows.Length))];
        float[] Widen(float[] row, int i) =>
            [.. row, .. row.Select(_ => (float)draws.Uniform()), .. orders.Select((order, j) => table.Rows[order[i]][j])];
        return table with { Rows = [.. table.Rows.Select(Widen)] };
    }

    private static bool EntersBeforeNoise(AdditiveModelParameters model, int feature) =>
        model.Terms[feature].EntryStep < model.Terms.Skip(Features.Length).Min(term => term.EntryStep ?? int.MaxValue);
}
