using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Every penalty at its defaults, in one table: study 1 of the function selection review, and real data.</summary>
internal static class PenaltySection
{
    private static readonly (string Name, Func<AdditiveTrainerOptions> Create)[] Penalties =
    [
        ("GAMSEL", () => new GamselOptions()),
        ("SpAM", () => new SpamOptions()),
        ("Adaptive SpAM", () => new SpamOptions { AdaptivePower = 2 }),
        ("SCAD", () => new SpamOptions { Penalty = SpamPenalty.Scad }),
        ("MCP", () => new SpamOptions { Penalty = SpamPenalty.Mcp }),
        ("Sparsity-smoothness", () => new SpamOptions { Penalty = SpamPenalty.SparsitySmoothness }),
        ("COSSO", () => new SpamOptions { Penalty = SpamPenalty.Cosso }),
        ("Adaptive COSSO", () => new SpamOptions { Penalty = SpamPenalty.Cosso, AdaptivePower = 2 }),
        ("Double penalty", () => new SpamOptions { Penalty = SpamPenalty.DoublePenalty }),
        ("PAM1", () => new PamOptions()),
        ("PAM2", () => new PamOptions { Variant = PamVariant.Pam2 }),
    ];

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(50);
        Markdown.Heading("Penalties");
        Markdown.Paragraph(Machine.Description);
        (string Name, Split[] Folds)[] real = [.. RealDataSections.ReferenceSets(context).Select(file => (file.Name, file.Folds()))];
        Study[] studies = [.. SimulationSections.Settings.Select(setting => new Study(context, setting, runs))];
        Markdown.Paragraph(
            $"A simulation (n, signal-to-noise, active of all) gives means of {runs} runs: the test RMSE over that of mgcv given the true terms, the share of features "
            + "rightly kept or dropped, and the share with exactly the right status. Real data give the held-out RMSE or binomial deviance. "
            + "In brackets are processor seconds a fit, on one thread.");
        Markdown.Header(["Method", .. studies.Select(study => study.Setting.Name), .. real.Select(set => set.Name)]);
        foreach ((string name, Func<AdditiveTrainerOptions> create) in Penalties)
        {
            // The compiler's work would be charged to the first cell.
            Timing.WarmUp(() => FitAll(create, studies[0].Splits[..1]));
            Markdown.Row([name, .. studies.Select(study => Simulated(create, study)), .. real.Select(set => Real(create, set.Folds))]);
        }
    }

    private static string Simulated(Func<AdditiveTrainerOptions> create, Study study)
    {
        (AdditiveModelParameters[] models, string time) = FitAll(create, study.Splits);
        double? ratio = study.Splits.Select((split, run) => study.Oracle[run] is { } peer
            ? Losses.Rmse(split.Test.Labels, models[run].Scores(split.Test)) / Losses.Rmse(split.Test.Labels, peer) : (double?)null).Average();
        var tally = new StatusTally(study.Setting.Truth, models);
        double? kept = tally.Share((actual, found) => actual == TermStatus.Zero == (found == TermStatus.Zero)), exact = tally.Share((actual, found) => actual == found);
        return $"{Markdown.Fixed(ratio)}, {Markdown.Percent(kept, 0)}, {Markdown.Percent(exact, 0)} ({time})";
    }

    private static string Real(Func<AdditiveTrainerOptions> create, Split[] folds)
    {
        bool isBinary = folds[0].Train.IsBinary;
        if (isBinary && create() is PamOptions { Variant: PamVariant.Pam2 })
            return "-";
        (AdditiveModelParameters[] models, string time) = FitAll(create, folds);
        double loss = Losses.Pooled(folds, models.Zip(folds, (model, fold) => model.Scores(fold.Test)));
        return $"{Markdown.Significant(isBinary ? loss : Math.Sqrt(loss))} ({time})";
    }

    private static (AdditiveModelParameters[] Models, string Seconds) FitAll(Func<AdditiveTrainerOptions> create, Split[] splits)
    {
        AdditiveTrainerOptions options = create();
        options.NumberOfThreads = 1;
        TimeSpan start = Environment.CpuUsage.TotalTime;
        AdditiveModelParameters[] models = Array.ConvertAll(splits, split => Training.Fit(split.Train.ToDataView(), options).GetAdditiveModel());
        return (models, Markdown.Significant((Environment.CpuUsage.TotalTime - start).TotalSeconds / splits.Length, 2));
    }

    private sealed class Study
    {
        public Study(QualityContext context, Simulation setting, int runs)
        {
            (Setting, Splits) = (setting, [.. Enumerable.Range(0, runs).Select(run => setting.Draw(run).Split)]);
            Oracle = context.Cache.Scores(Peer.Oracle(setting.Truth), Splits);
        }

        public Simulation Setting { get; }

        public Split[] Splits { get; }

        public double[]?[] Oracle { get; }
    }
}
