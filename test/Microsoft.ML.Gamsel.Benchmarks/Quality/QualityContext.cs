using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>What every section gets from the command line.</summary>
internal sealed class QualityContext
{
    private readonly int? _runs;
    private readonly string? _data;

    public QualityContext(Arguments arguments)
    {
        _runs = arguments.Count("--runs");
        _data = arguments.Folder("--data");
        MoreData = arguments.Folder("--more-data");
        Cache = new PeerCache(arguments.Value("--cache") ?? Path.Combine("artifacts", "peer-cache"));
        Methods = new Methods(new OptionOverrides(arguments.Values("--set")), arguments.Count("--seed") ?? 1);
        Chosen = arguments.Choose("--methods", Methods.All, method => method.Name) ?? [Methods.All[0]];
        Peer[] peers = [Peer.Lasso, Peer.Bam, Peer.Gam];
        Peers = arguments.Choose("--peers", peers, peer => peer.Name) ?? peers;
    }

    public string? MoreData { get; }

    public PeerCache Cache { get; }

    public Methods Methods { get; }

    /// <summary>The methods that <c>--methods</c> picks.</summary>
    public IReadOnlyList<Method> Chosen { get; }

    /// <summary>The peers on real data that <c>--peers</c> picks.</summary>
    public IReadOnlyList<Peer> Peers { get; }

    public int Runs(int usual) => _runs ?? usual;

    /// <summary>A data set from <c>--data</c> or from beside the program. Says so, and gives null, when neither has it.</summary>
    public CsvFile? Data(string name)
    {
        string[] places = _data is null ? [CsvFile.Bundled(name)] : [Path.Combine(_data, name + ".csv"), CsvFile.Bundled(name)];
        if (places.FirstOrDefault(File.Exists) is { } path)
            return new CsvFile(path);
        Markdown.Paragraph($"Skipped {name}: --data should name a folder that holds {name}.csv.");
        return null;
    }
}
