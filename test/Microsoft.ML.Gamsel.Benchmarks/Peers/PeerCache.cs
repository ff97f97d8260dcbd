using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>
/// Keeps the peers' scores on disk under a hash of the data, in a folder for each peer. Delete that folder after changing the peer.
/// </summary>
internal sealed class PeerCache(string folder)
{
    private readonly SortedSet<string> _notInstalled = [];

    public IReadOnlyCollection<string> NotInstalled => _notInstalled;

    /// <summary>Each split's test scores: null where the fit failed, or where the peer is neither cached nor installed.</summary>
    public double[]?[] Scores(Peer peer, IReadOnlyList<Split> splits)
    {
        string[] paths = [.. splits.Select(split => Path.Combine(folder, peer.Name, Key(peer, split)))];
        int[] missing = [.. Enumerable.Range(0, paths.Length).Where(i => !File.Exists(paths[i]))];
        if (missing.Length > 0 && !_notInstalled.Contains(peer.Name))
        {
            if (peer.Score([.. missing.Select(i => splits[i])]) is { } scores)
            {
                for (int k = 0; k < missing.Length; k++)
                    Write(paths[missing[k]], scores[k]);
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
        content.Position = 0;
        return Convert.ToHexStringLower(SHA256.HashData(content), 0, 16);
    }

    private static double[]? Read(string path) => File.Exists(path) && File.ReadAllBytes(path) is { Length: > 0 } bytes
        ? Array.ConvertAll(MemoryMarshal.Cast<byte, float>(bytes).ToArray(), score => (double)score)
        : null;

    // The rename keeps an interrupted or concurrent run from leaving half a file.
    private static void Write(string path, float[] scores)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        string partial = $"{path}.{Environment.ProcessId}";
        File.WriteAllBytes(partial, MemoryMarshal.AsBytes(scores.AsSpan()));
        File.Move(partial, path, overwrite: true);
    }
}
