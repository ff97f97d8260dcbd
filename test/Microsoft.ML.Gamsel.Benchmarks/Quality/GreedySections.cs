using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Boosting and stepwise search, beside the R packages that they follow and on wide tables.</summary>
internal static class GreedySections
{
    /// <summary>The search of <c>step.Gam</c> as the GAMSEL paper runs it.</summary>
    public static AdditiveStepwiseOptions LikeStepGam() =>
        new() { Search = StepwiseSearch.Greedy, Criterion = SelectionCriterion.Aic, DegreesOfFreedom = 5 };

    public static void BesideMboost(QualityContext context)
    {
        int runs = context.Runs(3);
        Markdown.Heading("Beside mboost");
        Markdown.Paragraph($"Means of {runs} runs. Both have 1,000 iterations, ten folds, and 20 or more columns a feature.");
        Method method = context.Methods.Of("boosting", () =>
            new AdditiveBoostingOptions { MaximumNumberOfIterations = 1000, NumberOfFolds = 10, BasisSize = 20, NumberOfThreads = 1 });
        Compare(context, method, Peer.Mboost, new()
        {
            ["sparse-100"] = () => Draws(new Simulation(100, 3, 4, 20)),
            ["sparse-1000"] = () => Draws(new Simulation(1000, 3, 4, 20)),
            ["pima"] = () => [.. ReviewProblem.Resample("pima", runs).Select(problem => problem.Split)],
        });

        Split[] Draws(Simulation setting) => [.. Enumerable.Range(0, runs).Select(run => setting.Draw(run).Split)];
    }

    public static void BesideStepGam(QualityContext context)
    {
        int runs = context.Runs(3);
        Markdown.Heading("Beside step.Gam");
        Markdown.Paragraph($"Means of {runs} runs of the GAMSEL paper's simulation, with the loss on its training rows.");
        TermStatus[] truth = PaperSimulationSection.Truth(linear: 6, nonlinear: 4);
        Compare(context, context.Methods.Of("greedy", LikeStepGam), Peer.StepGam, new()
        {
            ["paper"] = () => [.. Enumerable.Range(0, runs)
                .Select(run => PaperSimulationSection.Draw(truth, run))
                .Select(table => new Split(table, table))],
        });
    }

    public static void Wide(QualityContext context)
    {
        int runs = context.Runs(20);
        var setting = new Simulation(200, 3, 4, 300);
        Markdown.Heading("Four true features among 300");
        Markdown.Paragraph($"{runs} runs of the review's sparse model on {setting.Rows} rows.");
        Markdown.Header("Method", "Runs that keep all four", "Runs that rank them first", "Noise features kept", "Processor seconds");
        Table[] tables = [.. Enumerable.Range(0, runs).Select(run => setting.Draw(run).Split.Train)];
        foreach (Method method in context.Chosen)
        {
            (double Seconds, AdditiveModelParameters Model)[] fits = Array.ConvertAll(
                tables, new FitTimer<AdditiveModelParameters>(method.Fit).Fit);
            ShapeFunction[][] kept = Array.ConvertAll(fits, fit =>
                fit.Model.Terms.Where(term => term.Status != TermStatus.Zero).OrderByDescending(term => term.Importance).ToArray());
            Markdown.Row(
                method.Name,
                $"{kept.Count(terms => terms.Count(IsTrue) == setting.Active)}",
                $"{kept.Count(terms => terms.TakeWhile(IsTrue).Count() == setting.Active)}",
                Markdown.Fixed(kept.Average(terms => terms.Count(term => !IsTrue(term))), 1),
                Markdown.Significant(fits.Average(fit => fit.Seconds), 2));
        }

        bool IsTrue(ShapeFunction term) => term.Slot < setting.Active;
    }

    private static void Compare(QualityContext context, Method method, Peer peer, Dictionary<string, Func<Split[]>> problems)
    {
        Markdown.Paragraph("The peer's processor seconds are from the run that filled the cache.");
        Markdown.Header("Data", "Seconds", $"Seconds of {peer.Name}", "Times faster", "Loss over its loss", "Same status");
        Contender contender = Contender.Of(method, warmUp: true);
        foreach (string name in problems.Keys.Where(context.IsPicked))
        {
            Split[] splits = problems[name]();
            Outcome?[] own = contender.Run(splits);
            Outcome?[] theirs = context.Peers(peer).SingleOrDefault()?.Run(splits) ?? [];
            double? seconds = own.Average(outcome => outcome?.Seconds);
            double? peerSeconds = theirs.Average(outcome => outcome?.Seconds);
            double? same = own.Zip(theirs).Average(pair =>
                pair.Second?.Statuses?.Zip(pair.First!.Statuses!).Average(term => term.First == term.Second ? 1.0 : 0));
            Markdown.Row(
                name,
                Markdown.Significant(seconds),
                Markdown.Significant(peerSeconds),
                Markdown.Significant(peerSeconds / seconds),
                Markdown.Fixed(splits.Length == 0 ? null : Losses.Pooled(splits, own) / Losses.Pooled(splits, theirs)),
                Markdown.Percent(same, 0));
        }
    }
}
