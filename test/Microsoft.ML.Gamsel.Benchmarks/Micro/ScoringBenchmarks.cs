using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Micro;

/// <summary>Time and allocation per scored row, for default models of concrete (8 features) and of a workload with 30.</summary>
[MemoryDiagnoser]
[CategoriesColumn]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory, BenchmarkLogicalGroupRule.ByParams)]
public class ScoringBenchmarks
{
    // Enough that opening a cursor rounds to no bytes a row.
    private const int Rows = 20_000;

    // Each benchmark is set up anew, and Gam takes seconds to train.
    private static readonly Dictionary<string, (Scorer Gam, Scorer Gamsel)> Scorers = [];

    private Scorer _gam = null!;
    private Scorer _gamsel = null!;

    [Params("concrete", "small")]
    public string Data { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        if (!Scorers.TryGetValue(Data, out (Scorer, Scorer) pair))
        {
            Table table = Data == "concrete" ? new CsvFile(CsvFile.Bundled(Data)).ToTable() : Workload.Small.ToTable();
            IDataView training = table.ToDataView();

            // Rows in random order keep the branch predictor from learning the look-ups.
            var draws = new Draws("scoring");
            Table scored = table.Subset(Enumerable.Range(0, Rows).Select(_ => draws.Below(table.Rows.Length)));
            Scorers[Data] = pair = (new Scorer(MLNetGam.Fit(training), scored), new Scorer(Training.Fit(training, new GamselOptions()), scored));
        }

        (_gam, _gamsel) = pair;
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Rows)]
    [BenchmarkCategory("PredictionEngine")]
    public float GamEngine() => _gam.ThroughEngine();

    [Benchmark(OperationsPerInvoke = Rows)]
    [BenchmarkCategory("PredictionEngine")]
    public float GamselEngine() => _gamsel.ThroughEngine();

    [Benchmark(Baseline = true, OperationsPerInvoke = Rows)]
    [BenchmarkCategory("Batch")]
    public float GamBatch() => _gam.InBatch();

    [Benchmark(OperationsPerInvoke = Rows)]
    [BenchmarkCategory("Batch")]
    public float GamselBatch() => _gamsel.InBatch();
}
