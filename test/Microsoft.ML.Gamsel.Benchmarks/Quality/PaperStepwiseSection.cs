using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Figure 10 of Chouldechova and Hastie: GAMSEL against the search of step.Gam, at equal model sizes.</summary>
internal static class PaperStepwiseSection
{
    // Fine enough that a path seldom skips a size.
    private const int PathLength = 200;

    private static readonly int[] Sizes = [4, 8, 12];

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(100);
        TermStatus[] truth = PaperSimulationSection.Truth(linear: 6, nonlinear: 4);
        Method[] methods =
        [
            context.Methods.Of("stepwise", () => Unvalidated(GreedySections.LikeStepGam())),
            context.Methods.Of("GAMSEL, gamma 0.4", () => Gamsel(0.4)),
            context.Methods.Of("GAMSEL, gamma 0.5", () => Gamsel(0.5)),
        ];
        TermStatus[][][][] paths = [.. Enumerable.Range(0, runs)
            .Select(run => PaperSimulationSection.Draw(truth, run))
            .Select(table => Array.ConvertAll(methods, method => StatusesByStep(method.Fit(table).Path)))];

        Markdown.Heading("GAMSEL paper: against stepwise search");
        Markdown.Paragraph(
            $"Misclassification rates in the simulation of paper-simulation, at each path's last step with so many terms. Of {runs} "
            + "runs, those count in which all three paths have such a step.");
        Markdown.Header("Terms", "Runs", "Method", "Zero against nonzero", "Of linear", "Of nonlinear");
        foreach (int size in Sizes)
        {
            TermStatus[]?[][] models = [.. paths
                .Select(run => Array.ConvertAll(run, path => path.LastOrDefault(step => step.Count(IsNonzero) == size)))
                .Where(run => !run.Contains(null))];
            foreach ((int m, Method method) in methods.Index())
            {
                var tally = new StatusTally(truth, models.Select(run => run[m]!));
                Markdown.Row(
                    $"{size}",
                    $"{models.Length}",
                    method.Name,
                    Markdown.Fixed(tally.Share((actual, found) => IsNonzero(actual) != IsNonzero(found)), 2),
                    Markdown.Fixed(1 - tally.Recall(status => status == TermStatus.Linear), 2),
                    Markdown.Fixed(1 - tally.Recall(status => status == TermStatus.Nonlinear), 2));
            }
        }
    }

    private static bool IsNonzero(TermStatus status) => status != TermStatus.Zero;

    private static TermStatus[][] StatusesByStep(RegularizationPath path) =>
        [.. path.Lambdas.Select((_, step) => path.At(step).Terms.Select(term => term.Status).ToArray())];

    private static AdditiveTrainerOptions Gamsel(double gamma)
    {
        GamselOptions options = GamselOptions.RPackage();
        options.Gamma = gamma;
        return Unvalidated(options);
    }

    private static AdditiveTrainerOptions Unvalidated(AdditiveTrainerOptions options)
    {
        options.Criterion = SelectionCriterion.CrossValidation;
        options.NumberOfFolds = 0;
        options.PathLength = PathLength;
        return options;
    }
}
