using MathNet.Numerics.Statistics;
using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>
/// Every estimator and peer on section 4 of Scheipl, Kneib and Fahrmeir, "Penalized likelihood and Bayesian function selection
/// in regression models".
/// </summary>
internal static class ReviewSection
{
    // A fit to real data costs about as much as this many simulated ones.
    private const int RunsPerResample = 4;

    private static readonly (string Name, Simulation[] Settings)[] Simulations =
    [
        ("sparse-100", ReviewProblem.Additive(100, isSparse: true)),
        ("dense-100", ReviewProblem.Additive(100, isSparse: false)),
        ("sparse-1000", ReviewProblem.Additive(1000, isSparse: true)),
        ("dense-1000", ReviewProblem.Additive(1000, isSparse: false)),
        ("concurvity", ReviewProblem.WithConcurvity()),
    ];

    private static readonly string[] DataSets = ["pima", "sonar", "musk"];

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(72);
        int resamples = Math.Max(runs / RunsPerResample, 1);
        Markdown.Heading("The function selection review");
        Markdown.Paragraph(Machine.Description);
        Study[] simulated = [.. Simulations
            .Where(study => context.IsPicked(study.Name))
            .Select(study => new Study(study.Name, ReviewProblem.Simulate(study.Settings, runs, context.Cache)))];
        Study[] studies =
            [.. simulated, .. DataSets.Where(context.IsPicked).Select(name => new Study(name, ReviewProblem.Resample(name, resamples)))];
        Contender[] contenders =
        [
            .. context.Contenders(context.Named ?? context.Methods.Estimators),
            .. context.Peers(Peer.Lasso, Peer.Bam, Peer.Gam, Peer.Ebm, Peer.Mboost, Peer.SpikeSlabGam),
        ];
        Dictionary<(Contender, Study), Outcome?[]> outcomes = [];

        Print(
            $"Error. A simulation gives the mean over {runs} runs of the test RMSE over that of mgcv given the true terms. A data set "
            + $"gives the mean over {resamples} bootstrap samples of the deviance of the other rows over that of no model.",
            studies,
            (study, fits) => Markdown.Fixed(MeanOfAll(study.Problems.Zip(fits, (problem, fit) => problem.RelativeError(fit)))));
        Print(
            "The share of features with exactly the right status.",
            simulated,
            (study, fits) => Markdown.Percent(MeanOfAll(study.Problems.Zip(fits, (problem, fit) => problem.ShareRight(fit))), 0));
        Print(
            "The median processor seconds of a fit.",
            studies,
            (_, fits) => fits.FirstOrDefault()?.Seconds is null
                ? Markdown.Missing
                : Markdown.Significant(fits.Select(fit => fit?.Seconds).Median(), 2));

        void Print(string caption, Study[] columns, Func<Study, Outcome?[], string> cell)
        {
            if (columns.Length == 0)
                return;
            Markdown.Paragraph(caption);
            Markdown.Header(["Method", .. columns.Select(study => study.Name)]);
            foreach (Contender contender in contenders)
                Markdown.Row([contender.Name, .. columns.Select(study => cell(study, OutcomesOf(contender, study)))]);
        }

        Outcome?[] OutcomesOf(Contender contender, Study study) => outcomes.TryGetValue((contender, study), out Outcome?[]? known)
            ? known
            : outcomes[(contender, study)] = Fit(contender, [.. study.Problems.Select(problem => problem.Split)]);
    }

    private static Outcome?[] Fit(Contender contender, Split[] splits)
    {
        try
        {
            return contender.Run(splits);
        }
        catch (ArgumentException refusal)
        {
            // As PAM2 does of a binary label.
            Console.Error.WriteLine($"{contender.Name} refused: {refusal.Message}");
            return new Outcome?[splits.Length];
        }
    }

    // A mean over fewer runs would not compare with the others.
    private static double? MeanOfAll(IEnumerable<double?> values) => values.Contains(null) ? null : values.Average();

    private sealed record Study(string Name, ReviewProblem[] Problems);
}
