using System.Globalization;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>Another library's estimator.</summary>
/// <param name="Name">The name on the command line and in the cache.</param>
/// <param name="Setting">Whatever decides its scores besides the data.</param>
/// <param name="Run">Gives each split's outcome, or null when the peer is not installed.</param>
internal sealed record Peer(string Name, string Setting, Func<IReadOnlyList<Split>, Outcome[]?> Run)
{
    /// <summary>glmnet's lasso at the least cross-validated loss.</summary>
    public static Peer Lasso { get; } = InR("lasso");

    /// <summary>mgcv's <c>bam</c> with term selection.</summary>
    public static Peer Bam { get; } = InR("bam");

    /// <summary>R's spikeSlabGAM at its defaults, with its chains run one after another.</summary>
    public static Peer SpikeSlabGam { get; } = InR("spikeSlabGAM");

    /// <summary>R's mboost with lines and curves as separate learners, 1,000 iterations and ten folds.</summary>
    public static Peer Mboost { get; } = InR("mboost");

    /// <summary>R's <c>step.Gam</c> from the empty model, over no effect, a line and 5 degrees of freedom.</summary>
    public static Peer StepGam { get; } = InR("step.Gam");

    /// <summary>InterpretML's explainable boosting machine, without pairs.</summary>
    public static Peer Ebm { get; } = Scripted("EBM", "default", stems => Interpreter.Python.Run("ebm.py", stems));

    /// <summary>The same with its default number of pairs.</summary>
    public static Peer EbmWithPairs { get; } =
        Scripted("EBM-pairs", "default", stems => Interpreter.Python.Run("ebm.py", ["--pairs", .. stems]));

    public static Peer LightGbm { get; } = new(MLNetLightGbm.Name, "default", splits =>
        [.. splits.Select(split => new Outcome { Scores = MLNetLightGbm.Fit(split.Train.ToDataView()).Scores(split.Test) })]);

    public static Peer Gam { get; } = new(MLNetGam.Name, "default", splits =>
        [.. splits.Select(split => new Outcome { Scores = MLNetGam.Fit(split.Train.ToDataView()).Scores(split.Test) })]);

    /// <summary>mgcv's REML fit, told which terms are zero, linear and nonlinear.</summary>
    public static Peer Oracle(IEnumerable<TermStatus> truth) =>
        InR("oracle", string.Concat(truth.Select(status => status.ToString()[0])));

    /// <summary>A peer of <c>R/score-peer.R</c>.</summary>
    public static Peer InR(string name, string setting = "default") =>
        Scripted(name, setting, stems => Interpreter.R.Run("score-peer.R", [name, setting, .. stems]));

    private static Peer Scripted(string name, string setting, Func<string[], string?> script) => new(name, setting, splits =>
    {
        using var folder = new TemporaryFolder();
        string[] stems = [.. splits.Select((_, i) => folder.PathOf($"split{i}"))];
        foreach ((Split split, string stem) in splits.Zip(stems))
        {
            split.Train.Write(stem + ".train");
            split.Test.Write(stem + ".test");
        }

        return script(stems) is null ? null : Array.ConvertAll(stems, ReadOutcome);
    });

    private static Outcome ReadOutcome(string stem)
    {
        string seconds = stem + ".seconds";
        string statuses = stem + ".statuses";
        return new Outcome
        {
            Scores = ScoreBytes.Decode(File.ReadAllBytes(stem + ".scores")),
            Seconds = File.Exists(seconds) ? double.Parse(File.ReadAllText(seconds), CultureInfo.InvariantCulture) : null,
            Statuses = File.Exists(statuses) ? Array.ConvertAll(File.ReadAllLines(statuses), Enum.Parse<TermStatus>) : null,
        };
    }
}
