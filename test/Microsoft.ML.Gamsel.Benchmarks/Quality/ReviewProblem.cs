using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>One draw of a study in Scheipl, Kneib and Fahrmeir's review.</summary>
/// <param name="Split">Its rows.</param>
/// <param name="Reference">What a method's error is divided by; null if that could not be fitted.</param>
/// <param name="Truth">The true statuses of a simulation.</param>
internal sealed record ReviewProblem(Split Split, double? Reference, TermStatus[]? Truth)
{
    /// <summary>Study 1's four settings of one size and sparsity.</summary>
    public static Simulation[] Additive(int rows, bool isSparse) =>
    [
        .. from ratio in (int[])[3, 10]
           from correlation in (double[])[0, 0.7]
           select new Simulation(rows, ratio, isSparse ? 4 : 12, isSparse ? 20 : 16) { Correlation = correlation },
    ];

    /// <summary>Study 2's 72 settings, shuffled, so that the first few are a fair sample.</summary>
    public static Simulation[] WithConcurvity()
    {
        Simulation[] all =
        [
            .. from features in (int[])[10, 20]
               from ratio in (int[])[1, 3]
               from scenario in (int[])[1, 2, 3]
               from fifths in Enumerable.Range(0, 6)
               select new Simulation(100, ratio, 4, features) { Scenario = scenario, Concurvity = fifths / 5.0 },
        ];
        return Array.ConvertAll(new Draws("concurvity").Permutation(all.Length), i => all[i]);
    }

    /// <summary>Draws from the settings in turn. The reference is mgcv, given the true terms.</summary>
    public static ReviewProblem[] Simulate(Simulation[] settings, int runs, PeerCache cache)
    {
        TermStatus[] truth = settings.MinBy(setting => setting.Features)!.Truth;
        Split[] splits = [.. Enumerable.Range(0, runs).Select(run => SettingOf(run).Draw(run / settings.Length).Split)];
        double[]?[] oracle = cache.Scores(Peer.Oracle(truth), splits);
        return [.. splits.Select((split, run) =>
            new ReviewProblem(split, oracle[run] is { } scores ? Error(split, scores) : null, SettingOf(run).Truth))];

        Simulation SettingOf(int run) => settings[run % settings.Length];
    }

    /// <summary>
    /// Bootstrap samples of a data set of section 4.3, judged on the rows that they leave out. As there, they hold every
    /// feature's least and greatest value, and the reference is the model with no features.
    /// </summary>
    public static ReviewProblem[] Resample(string name, int runs)
    {
        using var folder = new TemporaryFolder();
        string path = folder.PathOf(name + ".csv");
        if (Interpreter.R.Run("review-data.R", name, path) is null)
        {
            Markdown.Paragraph($"Skipped {name}, which needs R with mlbench and kernlab.");
            return [];
        }

        Table table = new CsvFile(path).ToTable();
        int[] all = [.. Enumerable.Range(0, table.Rows.Length)];
        int[] extremes = [.. Enumerable.Range(0, table.FeatureCount)
            .SelectMany(j => (int[])[all.MinBy(i => table.Rows[i][j]), all.MaxBy(i => table.Rows[i][j])])
            .Distinct()];
        return [.. Enumerable.Range(0, runs).Select(run => Sample(new Draws(name, run)))];

        ReviewProblem Sample(Draws draws)
        {
            int[] drawn = [.. extremes, .. all.Skip(extremes.Length).Select(_ => draws.Below(all.Length))];
            draws.Permutation(drawn.Length).AsSpan().Sort(drawn.AsSpan());
            var split = new Split(table.Subset(drawn), table.Subset(all.Except(drawn)));
            double share = split.Train.Labels.Average();
            double[] constant = [.. split.Test.Labels.Select(_ => Math.Log(share / (1 - share)))];
            return new ReviewProblem(split, Error(split, constant), null);
        }
    }

    /// <summary>The test RMSE or deviance, over the reference's.</summary>
    public double? RelativeError(Outcome? outcome) => outcome is null ? null : Error(Split, outcome.Scores) / Reference;

    public double? ShareRight(Outcome? outcome) =>
        (double?)outcome?.Statuses?.Zip(Truth!).Count(term => term.First == term.Second) / Truth!.Length;

    private static double Error(Split split, double[] scores) =>
        split.Test.IsBinary ? Losses.Pooled([split], [scores]) : Losses.Rmse(split.Test.Labels, scores);
}
