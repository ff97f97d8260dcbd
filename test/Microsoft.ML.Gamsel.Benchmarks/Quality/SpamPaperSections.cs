using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Section 5 of Ravikumar, Liu, Lafferty and Wasserman, "SpAM: sparse additive models".</summary>
internal static class SpamPaperSections
{
    private const int Relevant = 4;
    private static readonly int[] SampleSizes = [30, 60, 90, 120, 150];

    // The paper selects the first six.
    private static readonly string[] BostonFeatures = ["lstat", "rm", "ptratio", "crim", "black", "nox", "tax", "dis", "indus", "age"];

    /// <summary>The paper's estimator first: a Gaussian kernel with a plug-in bandwidth, chosen by Cp.</summary>
    private static Method[] Compared(QualityContext context) =>
    [
        context.Methods.Of("kernel, Cp", () => new SpamOptions { Smoother = SmootherKind.Kernel, Criterion = SelectionCriterion.Cp }),
        context.Methods.Of("kernel, BIC", () => new SpamOptions { Smoother = SmootherKind.Kernel, Criterion = SelectionCriterion.Bic }),
        context.Methods.Of("series, Cp", () => new SpamOptions { Criterion = SelectionCriterion.Cp }),
        context.Methods.Of("series, folds (defaults)", () => new SpamOptions()),
        context.Methods.Of("series, folds, chosen stage", () => new SpamOptions { AdaptivePower = null }),
    ];

    public static void Simulation(QualityContext context)
    {
        int runs = context.Runs(50);
        Markdown.Heading("SpAM paper: 150 rows and 200 features");
        Markdown.Paragraph(
            $"Means of {runs} runs, with features from U(-2.5, 2.5). Four matter. The error is against the true mean on new rows. The paper shows one run.");
        Markdown.Header("Method", "Exactly the four", "All four", "Others selected", "RMSE");
        Markdown.Row("Published", "yes", "yes", "0", "-");
        Table test = Draw(2000, 200, run: -1, noise: 0);
        foreach (Method method in Compared(context))
        {
            AdditiveModelParameters[] models = [.. Enumerable.Range(0, runs).Select(run => method.Fit(Draw(150, 200, run)))];
            Markdown.Row(
                method.Name, Share(models, IsExact), Share(models, model => Count(model.Terms.Take(Relevant)) == Relevant),
                Markdown.Fixed(models.Average(model => Count(model.Terms.Skip(Relevant))), 1),
                Markdown.Fixed(models.Average(model => Losses.Rmse(test.Labels, model.Scores(test))), 2));
        }
    }

    public static void Recovery(QualityContext context)
    {
        int runs = context.Runs(20);
        Markdown.Heading("SpAM paper: recovery against the number of rows");
        Markdown.Paragraph(
            $"The share of {runs} runs in which the chosen model has exactly the four relevant features, and in brackets that in which some step of the path has. "
            + "The paper plots this share for up to 150 rows and gives no table.");
        Markdown.Header(["Method", "Features", .. SampleSizes.Select(rows => $"{rows} rows")]);
        foreach (Method method in Compared(context).Take(3))
        {
            foreach (int features in (int[])[128, 256])
            {
                Markdown.Row([method.Name, $"{features}", .. SampleSizes.Select(rows =>
                {
                    AdditiveModelParameters[] models = [.. Enumerable.Range(0, runs).Select(run => method.Fit(Draw(rows, features, run)))];
                    return $"{Share(models, IsExact)} ({Share(models, model => Steps(model).Any(IsExact))})";
                })]);
            }
        }
    }

    public static void Boston(QualityContext context)
    {
        Markdown.Heading("SpAM paper: Boston with 20 noise features");
        if (context.Data("boston") is not { } file)
            return;
        int runs = context.Runs(20);
        Table boston = file.ToTable("medv", BostonFeatures);
        Markdown.Paragraph($"The share of {runs} draws of the noise in which a feature is selected. The paper shows one draw.");
        Markdown.Header(["Method", .. BostonFeatures, "Noise terms"]);
        Markdown.Row(["Published", .. Enumerable.Repeat("yes", 6), .. Enumerable.Repeat("no", 4), "0"]);
        foreach (Method method in Compared(context))
        {
            AdditiveModelParameters[] models =
                [.. Enumerable.Range(0, runs).Select(run => method.Fit(PaperBostonSection.WithNoise(boston, run)))];
            Markdown.Row(
            [
                method.Name,
                .. BostonFeatures.Select((_, j) => Share(models, model => model.Terms[j].Status != TermStatus.Zero)),
                Markdown.Fixed(models.Average(model => Count(model.Terms.Skip(BostonFeatures.Length))), 1),
            ]);
        }
    }

    public static void Mails(QualityContext context)
    {
        Markdown.Heading("SpAM paper: spam trained on 300 mails");
        if (context.Data("spambase") is not { } file)
            return;
        int runs = context.Runs(20);
        Table mails = file.ToTable();
        Markdown.Paragraph(
            $"Means of {runs} samples, each tested on the other mails. The paper shows one sample, and takes the step with the least test error.");
        Split[] splits = [.. Enumerable.Range(0, runs).Select(run => PaperSpamSections.Sample(mails, run))];

        // On so few mails the folds choose the first stage, so only a fixed power shows what adaptive weights do.
        Method adaptive = context.Methods.Of("series, folds, power 2", () => new SpamOptions { AdaptivePower = 2 });
        PaperSpamSections.Compare(splits, Compared(context).Where((_, k) => k is 0 or > 2).Append(adaptive), "-", "10.8%");
    }

    private static int Count(IEnumerable<ShapeFunction> terms) => terms.Count(term => term.Status != TermStatus.Zero);

    private static bool IsExact(AdditiveModelParameters model) =>
        Count(model.Terms) == Relevant && Count(model.Terms.Take(Relevant)) == Relevant;

    private static IEnumerable<AdditiveModelParameters> Steps(AdditiveModelParameters model) =>
        model.Path.Lambdas.Select((_, step) => model.Path.At(step));

    private static string Share(AdditiveModelParameters[] models, Func<AdditiveModelParameters, bool> holds) =>
        Markdown.Percent(models.Count(holds) / (double)models.Length, 0);

    // Equations 30 and 31, less their constants.
    private static Table Draw(int rows, int features, int run, double noise = 1)
    {
        var draws = new Draws("spam simulation", run);
        float[][] x =
        [
            .. Enumerable.Range(0, rows)
            .Select(_ => Enumerable.Range(0, features).Select(_ => (float)(5 * draws.Uniform() - 2.5)).ToArray()),
        ];
        return new Table(
            x,
            Array.ConvertAll(x, row =>
                (float)(-2 * Math.Sin(2 * row[0]) + row[1] * row[1] + row[2] + Math.Exp(-row[3]) + noise * draws.Normal())),
            false);
    }
}
