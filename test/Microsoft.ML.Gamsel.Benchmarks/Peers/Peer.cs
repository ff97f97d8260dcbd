using System.Runtime.InteropServices;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>Another library's estimator.</summary>
/// <param name="Name">The name on the command line and in the cache.</param>
/// <param name="Setting">Whatever decides its scores besides the data.</param>
/// <param name="Score">
/// Gives each split's link-scale test scores, empty where the fit failed, or null when the peer is not installed.
/// </param>
internal sealed record Peer(string Name, string Setting, Func<IReadOnlyList<Split>, float[][]?> Score)
{
    /// <summary>glmnet's lasso at the least cross-validated loss.</summary>
    public static Peer Lasso { get; } = InR("lasso");

    /// <summary>mgcv's <c>bam</c> with term selection.</summary>
    public static Peer Bam { get; } = InR("bam");

    public static Peer Gam { get; } = new(MLNetGam.Name, "default", splits =>
        [.. splits.Select(split => MLNetGam.Fit(split.Train.ToDataView()).Transform(split.Test.ToDataView()).GetColumn<float>("Score").ToArray())]);

    /// <summary>mgcv's REML fit, told which terms are zero, linear and nonlinear.</summary>
    public static Peer Oracle(IEnumerable<TermStatus> truth) => InR("oracle", string.Concat(truth.Select(status => status.ToString()[0])));

    /// <summary>A peer of <c>R/score-peer.R</c>.</summary>
    public static Peer InR(string name, string setting = "default") => new(name, setting, splits =>
    {
        using var folder = new TemporaryFolder();
        string[] stems = [.. splits.Select((_, i) => folder.PathOf($"split{i}"))];
        foreach ((Split split, string stem) in splits.Zip(stems))
        {
            split.Train.Write(stem + ".train");
            split.Test.Write(stem + ".test");
        }

        return Rscript.Run("score-peer.R", [name, setting, .. stems]) is null
            ? null
            : Array.ConvertAll(stems, stem => MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(stem + ".scores")).ToArray());
    });
}
