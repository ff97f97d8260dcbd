using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>
/// Keeps the peers' outcomes on disk under a hash of the data and the peer's setting, in a folder for each peer.
/// Delete that folder after changing the peer, or to time it again.
/// </summary>
internal sealed class PeerCache(string folder)
{
    private const string Details = ".json";

    // By name, so that an entry does not depend on how a build numbers the statuses.
    private static readonly JsonSerializerOptions Json = new() { Converters = { new JsonStringEnumConverter() } };

    private readonly SortedSet<string> _notInstalled = [];

    public IReadOnlyCollection<string> NotInstalled => _notInstalled;

    public double[]?[] Scores(Peer peer, IReadOnlyList<Split> splits) =>
        Array.ConvertAll(Outcomes(peer, splits), outcome => outcome?.Scores);

    /// <summary>Each split's outcome: null where the fit failed, or the peer is neither cached nor installed.</summary>
    public Outcome?[] Outcomes(Peer peer, IReadOnlyList<Split> splits)
    {
        string[] paths = [.. splits.Select(split => Path.Combine(folder, peer.Name, Key(peer, split)))];
        int[] missing = [.. Enumerable.Range(0, paths.Length).Where(i => !File.Exists(paths[i]))];
        if (missing.Length > 0 && !_notInstalled.Contains(peer.Name))
        {
            if (peer.Run([.. missing.Select(i => splits[i])]) is { } outcomes)
            {
                for (int k = 0; k < missing.Length; k++)
                    Write(paths[missing[k]], outcomes[k]);
            }
            else
            {
                _notInstalled.Add(peer.Name);
            }
        }

        return Array.ConvertAll(paths, Read);
    }

    private static string Key(Peer peer, Split split)
    {
        using var content = new MemoryStream();
        content.Write(Encoding.UTF8.GetBytes(peer.Setting));
        split.Train.Write(content);
        split.Test.Write(content);
        content.Write(MemoryMarshal.AsBytes(split.Train.Groups.AsSpan()));
        content.Position = 0;
        return Convert.ToHexStringLower(SHA256.HashData(content), 0, 16);
    }

    private static Outcome? Read(string path)
    {
        if (!File.Exists(path) || File.ReadAllBytes(path) is not { Length: > 0 } scores)
            return null;
        Outcome details = File.Exists(path + Details)
            ? JsonSerializer.Deserialize<Outcome>(File.ReadAllBytes(path + Details), Json)!
            : new Outcome();
        return details with { Scores = ScoreBytes.Decode(scores) };
    }

    // The scores go last, since their file marks the entry as done.
    private static void Write(string path, Outcome outcome)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        Replace(path + Details, JsonSerializer.SerializeToUtf8Bytes(outcome, Json));
        Replace(path, ScoreBytes.Encode(outcome.Scores));
    }

    // The rename keeps an interrupted or concurrent run from leaving half a file.
    private static void Replace(string path, byte[] bytes)
    {
        string partial = $"{path}.{Environment.ProcessId}";
        File.WriteAllBytes(partial, bytes);
        File.Move(partial, path, overwrite: true);
    }
}
