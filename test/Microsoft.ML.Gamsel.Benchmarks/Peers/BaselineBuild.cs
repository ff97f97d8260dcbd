using System.Reflection;
using System.Runtime.Loader;
using System.Security.Cryptography;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>
/// Another build of the library, at its defaults. It shares ML.NET with this build, but its own types are strangers
/// here, so they are reached by name.
/// </summary>
internal sealed class BaselineBuild : AssemblyLoadContext
{
    private const string Library = "Microsoft.ML.Gamsel";

    private readonly string _folder;
    private readonly int _seed;
    private readonly Assembly _library;
    private readonly FitTimer<ITransformer> _timer;

    private BaselineBuild(string folder, int seed)
    {
        _folder = Path.GetFullPath(folder);
        _seed = seed;
        _library = Load(new AssemblyName(Library))
            ?? throw new UsageException($"--baseline: '{folder}' does not hold {Library}.dll.");
        _timer = new FitTimer<ITransformer>(Fit);
    }

    /// <summary>The build in a folder. Its files' hash is in the setting, so one cache serves several baselines.</summary>
    public static Peer In(string folder, int seed)
    {
        var baseline = new BaselineBuild(folder, seed);
        IEnumerable<string> files = Directory.GetFiles(folder, Library + "*.dll").Order(StringComparer.Ordinal);
        IEnumerable<string> hashes = files.Select(file => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file))));
        return new Peer("baseline", $"{string.Concat(hashes)}, seed {seed}", splits => [.. splits.Select(baseline.Run)]);
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Combine(_folder, assemblyName.Name + ".dll");
        bool isOwn = assemblyName.Name!.StartsWith(Library, StringComparison.Ordinal);
        return isOwn && File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    private Outcome Run(Split split)
    {
        _timer.WarmUp(split.Train);
        (double seconds, ITransformer transformer) = _timer.Fit(split.Train);
        dynamic model = Call(typeof(AdditiveModelExtensions), nameof(AdditiveModelExtensions.GetAdditiveModel), transformer);
        IEnumerable<dynamic> terms = model.Terms;
        return new Outcome
        {
            Scores = transformer.Scores(split.Test),
            Seconds = seconds,
            Statuses = [.. terms.Select(term => Enum.Parse<TermStatus>((string)term.Status.ToString()))],
            DegreesOfFreedom = terms.Sum(term => (double)term.DegreesOfFreedom),
        };
    }

    private ITransformer Fit(Table table)
    {
        dynamic options = Activator.CreateInstance(Counterpart(typeof(GamselOptions)))!;
        options.RowGroupColumnName = table.GroupColumnName;
        var ml = new MLContext(_seed);
        object catalog = table.IsBinary ? ml.BinaryClassification.Trainers : ml.Regression.Trainers;
        object trainer = Call(typeof(GamselCatalog), nameof(GamselCatalog.Gamsel), catalog, (object)options);
        return ((IEstimator<ITransformer>)trainer).Fit(table.ToDataView());
    }

    private Type Counterpart(Type type) => _library.GetType(type.FullName!, throwOnError: true)!;

    private object Call(Type type, string method, params object[] arguments) =>
        Counterpart(type).GetMethod(method, Type.GetTypeArray(arguments))!.Invoke(null, arguments)!;
}
