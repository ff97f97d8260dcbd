using BenchmarkDotNet.Attributes;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Benchmarks.Micro;

/// <summary>The cross products of the tall workload on one thread, from encoded rows to the finished matrix.</summary>
public class CrossProductBenchmarks
{
    private static readonly Workers OneThread = new(1, () => { });

    private RowStore _rows = null!;
    private Design _design = null!;

    [Params(10, 20, 32, 64)]
    public int BasisSize { get; set; }

    [GlobalSetup]
    public void Encode()
    {
        Table table = Workload.Tall.ToTable();
        var categorical = new bool[table.FeatureCount];
        var profile = new DataProfile(categorical, classCount: 0);
        _rows = new RowStore(Blocks(table, categorical));
        _rows.Load(long.MaxValue, profile.Add);
        BasisRequest[] requests = Array.ConvertAll(categorical, _ => new BasisRequest { Size = BasisSize });
        _design = Design.OfFeatures(BasisLearner.Learn(_rows, profile, requests, OneThread), profile);
    }

    [Benchmark]
    public double Pass() => new FoldGrams(_rows, _design, folds: [], center: 0, OneThread).All.Weight;

    private static IEnumerable<RowBlock> Blocks(Table table, bool[] categorical)
    {
        var draws = new Draws(nameof(CrossProductBenchmarks));
        var builder = new RowBlockBuilder(categorical, hasOffsets: false, OneThread);
        foreach ((int i, float[] row) in table.Rows.Index())
        {
            builder.AddDense(new RowHeader(table.Labels[i], Weight: 1, Offset: 0, RowBlock.NoFold, (uint)draws.Next()), row);
            if (builder.IsFull || i == table.Rows.Length - 1)
                yield return builder.Build();
        }
    }
}
