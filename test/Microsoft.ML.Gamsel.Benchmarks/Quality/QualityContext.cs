using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>What every section gets from the command line.</summary>
internal sealed class QualityContext
{
    private readonly int? _runs;
    private readonly string? _data;
    private readonly string? _moreData;
    private readonly string? _plantedData;
    private readonly string[]? _tables;
    private readonly HashSet<string> _tablesMet = [];
    private readonly IReadOnlyList<Peer> _peers;

    public QualityContext(Arguments arguments)
    {
        _runs = arguments.Count("--runs");
        _data = arguments.Folder("--data");
        _moreData = arguments.Folder("--more-data");
        _plantedData = arguments.Folder("--planted-data");
        _tables = arguments.Value("--tables")?.Split(',');
        Peer[] peers =
            [Peer.Lasso, Peer.Bam, Peer.Gam, Peer.Ebm, Peer.EbmWithPairs, Peer.LightGbm, Peer.SpikeSlabGam, Peer.Mboost, Peer.StepGam];
        _peers = arguments.Choose("--peers", peers, peer => peer.Name) ?? peers;
        int seed = arguments.Count("--seed") ?? 1;
        Cache = new PeerCache(arguments.Value("--cache") ?? Path.Combine("artifacts", "peer-cache"));
        Methods = new Methods(new OptionOverrides(arguments.Values("--set")), seed);
        Named = arguments.Choose("--methods", Methods.All, method => method.Name);
        if (arguments.Folder("--baseline") is { } build)
            Baseline = Contender.Of(BaselineBuild.In(build, seed), Cache);
    }

    public PeerCache Cache { get; }

    public Methods Methods { get; }

    /// <summary>The methods that <c>--methods</c> picks, if it is given.</summary>
    public IReadOnlyList<Method>? Named { get; }

    /// <summary>Those, or else the defaults.</summary>
    public IReadOnlyList<Method> Chosen => Named ?? [Methods.All[0]];

    public Contender? Baseline { get; }

    /// <summary>The names in <c>--tables</c> that no section has had.</summary>
    public string[] UnknownTables => [.. _tables?.Except(_tablesMet) ?? []];

    public int Runs(int usual) => _runs ?? usual;

    /// <summary>Those of a section's peers that <c>--peers</c> picks.</summary>
    public Contender[] Peers(params Peer[] offered) =>
        [.. _peers.Intersect(offered).Select(peer => Contender.Of(peer, Cache))];

    /// <summary>The baseline, if there is one, and then the methods.</summary>
    public Contender[] Contenders(IEnumerable<Method> methods, bool warmUp = false) =>
        [.. methods.Select(method => Contender.Of(method, warmUp)).Prepend(Baseline).OfType<Contender>()];

    public double? BaselineLoss(Split[] splits) => Baseline is null ? null : Losses.Pooled(splits, Baseline.Run(splits));

    /// <summary>Those of the named data sets that <c>--tables</c> picks.</summary>
    public CsvFile[] Tables(params string[] names) => [.. names.Where(IsPicked).Select(Data).OfType<CsvFile>()];

    public CsvFile[] MoreTables() => TablesIn(_moreData, "--more-data", "R/export-data.R");

    public CsvFile[] PlantedTables() => TablesIn(_plantedData, "--planted-data", "R/plant-noise.R");

    /// <summary>A data set from <c>--data</c> or from beside the program. Says so, and gives null, when neither has it.</summary>
    public CsvFile? Data(string name)
    {
        string[] places = _data is null ? [CsvFile.Bundled(name)] : [Path.Combine(_data, name + ".csv"), CsvFile.Bundled(name)];
        if (places.FirstOrDefault(File.Exists) is { } path)
            return new CsvFile(path);
        Markdown.Paragraph($"Skipped {name}: --data should name a folder that holds {name}.csv.");
        return null;
    }

    /// <summary>Whether <c>--tables</c> picks a data set or a simulation.</summary>
    public bool IsPicked(string table)
    {
        _tablesMet.Add(table);
        return _tables?.Contains(table) ?? true;
    }

    private CsvFile[] TablesIn(string? folder, string option, string script)
    {
        string[] paths = folder is null ? [] : Directory.GetFiles(folder, "*.csv");
        if (paths.Length == 0)
            Markdown.Paragraph($"Skipped: {option} should name a folder that {script} has filled.");
        IEnumerable<string> picked = paths.Order().Where(path => IsPicked(Path.GetFileNameWithoutExtension(path)));
        return [.. picked.Select(path => new CsvFile(path))];
    }
}
