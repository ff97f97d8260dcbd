using System.Globalization;
using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Speed;

/// <summary>Times other libraries on one thread. Those of R run in <c>R/time-peer.R</c>.</summary>
internal static class TimedPeers
{
    public const string RGamsel = "gamsel";
    public const string RGamselCv = "gamsel.cv";
    public const string AdelieSolver = "adelie.solver";
    public const string Sam = "SAM";
    public const string Bam = "mgcv.bam";
    public const string Gam = MLNetGam.Name;
    public const string LightGbm = MLNetLightGbm.Name;
    public const string Ebm = "EBM";

    /// <summary>The peers that fit a path, which suit every synthetic workload.</summary>
    public static IReadOnlyList<string> PathFitters { get; } = [RGamsel, RGamselCv, Sam, "grpreg", "adelie", AdelieSolver];

    public static IReadOnlyList<string> All { get; } = [.. PathFitters, Bam, Gam, LightGbm, Ebm];

    /// <summary>Null when the peer is not installed.</summary>
    public static Measurement? Time(string peer, Table table)
    {
        if (peer == LightGbm)
        {
            IDataView data = table.ToDataView();
            return new Measurement(Timing.Best(() => MLNetLightGbm.Fit(data)).Seconds);
        }

        // Its script reports processor seconds, and wants some rows to score.
        if (peer == Ebm)
            return Peer.Ebm.Run([new Split(table, table.Subset([0]))]) is [{ Seconds: double seconds }] ? new Measurement(seconds) : null;

        if (peer == Gam)
        {
            IDataView data = table.ToDataView();
            return new Measurement(Timing.Best(() => MLNetGam.Fit(data), warmUp: () => MLNetGam.Fit(data, iterations: 50)).Seconds);
        }

        using var folder = new TemporaryFolder();
        string path = folder.PathOf("table");
        table.Write(path);
        if (Interpreter.R.Run("time-peer.R", peer, path) is not { } output)
            return null;
        double[] numbers = [.. output.Trim().Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        return new Measurement(numbers[0], numbers.Length > 1 ? numbers[1] : null);
    }
}
