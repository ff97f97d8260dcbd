using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>How often clean data get a warning, and which warnings real tables get.</summary>
internal static class WarningsSection
{
    private const int Features = 6;
    private const double Correlation = 0.5;

    private static readonly string[] Labels = ["numeric", "binary", "counts"];
    private static readonly string[] Forms = ["plain", "rounded", "whole numbers", "sorted by a feature", "sorted by the label"];
    private static readonly int[] Sizes = [60, 400, 5000];

    private static readonly string[] Tables =
    [
        "abalone", "adult", "bank", "bike", "boston", "california", "concrete", "datacar", "insurance", "magic", "pima",
        "pima-missing", "spambase", "taiwan", "telco", "wage", "wine",
    ];

    public static void Run(QualityContext context)
    {
        Markdown.Heading("Warnings");
        Clean(context.Runs(20));
        Markdown.Paragraph("The defaults on all rows of each real table, with the first sentence of each warning.");
        Markdown.Header("Table", "Warnings");
        foreach (CsvFile file in context.Tables(Tables).Concat(context.MoreTables()))
        {
            IReadOnlyList<string> warnings = Training.Fit(file.ToTable(), new GamselOptions(), seed: 1).Warnings;
            IEnumerable<string> causes = warnings.Select(warning => WithNames(warning.Split(". ")[0], file));
            Markdown.Row(file.Name, warnings.Count == 0 ? "none" : string.Join("; ", causes));
        }
    }

    private static void Clean(int runs)
    {
        Markdown.Paragraph($"Fits of clean data that get any warning, of {runs} in each cell, with {Features} correlated features.");
        Markdown.Header(["Label", "Rows", .. Forms]);
        List<string> alarms = [];
        foreach ((string label, int rows) in Labels.SelectMany(_ => Sizes, (label, rows) => (label, rows)))
        {
            string[][] cells = [.. Forms.Select(form => Enumerable.Range(0, runs)
                .SelectMany(run => WarningsOf(label, rows, form, run).Take(1))
                .ToArray())];
            alarms.AddRange(cells.SelectMany(cell => cell));
            Markdown.Row([label, $"{rows}", .. cells.Select(cell => $"{cell.Length}")]);
        }

        Markdown.Paragraph($"{alarms.Count} of {runs * Labels.Length * Sizes.Length * Forms.Length} fits got a warning.");
        foreach ((string cause, int count) in alarms.CountBy(warning => warning.Split(". ")[0]))
            Markdown.Paragraph($"{count}: {cause}.");
    }

    private static IReadOnlyList<string> WarningsOf(string label, int count, string form, int run)
    {
        var draws = new Draws($"warnings {label} {count} {form}", run);
        float[][] rows = Array.ConvertAll(draws.Features(count, Features, Correlation), row => Array.ConvertAll(row, x => form switch
        {
            "rounded" => MathF.Round(x, 1),
            "whole numbers" => MathF.Round(x),
            _ => x,
        }));
        float[] labels = Array.ConvertAll(rows, x => Label(label, x[0] + Math.Sin(2 * x[1]) + x[2] * x[2] / 2 - 1, draws));
        IEnumerable<int> order = Enumerable.Range(0, count).OrderBy(i => form switch
        {
            "sorted by a feature" => rows[i][1],
            "sorted by the label" => labels[i],
            _ => i,
        });
        var options = new GamselOptions { Family = label == "counts" ? RegressionFamily.Poisson : RegressionFamily.Gaussian };
        return Training.Fit(new Table(rows, labels, label == "binary").Subset(order), options, seed: 1).Warnings;
    }

    private static float Label(string kind, double signal, Draws draws)
    {
        if (kind != "counts")
            return kind == "binary" ? draws.Bernoulli(signal) : (float)(signal + draws.Normal());

        // A Poisson count is the number of exponential waits that fit in its mean.
        int events = -1;
        for (double left = Math.Exp(signal / 2); left > 0; left += Math.Log(1 - draws.Uniform()))
            events++;
        return events;
    }

    // A table's view has no slot names, so its features go by their first slots.
    private static string WithNames(string text, CsvFile file)
    {
        int slot = 0;
        foreach (string name in file.Features)
        {
            text = text.Replace($"'Features[{slot}]'", name, StringComparison.Ordinal);
            slot += file.ToTable(file.Except().First(), [name]).FeatureCount;
        }

        return text;
    }
}
