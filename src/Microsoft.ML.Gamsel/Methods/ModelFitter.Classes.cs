using System.Collections.Concurrent;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Methods;

internal sealed partial class ModelFitter
{
    // Besides its matrices, a class holds a batch of blocks and two scores for each row.
    private const long BatchBytes = 32L << 20;
    private const long BytesPerRow = 2 * sizeof(float);

    /// <summary>
    /// For each class, what gives its model against the rest and sends its messages. Streamed classes are fitted side by
    /// side first, as many as the budget holds, so that they share their passes.
    /// </summary>
    public IEnumerable<Func<FittedPath>> FitClasses()
    {
        IEnumerable<int> classes = Enumerable.Range(0, Labels.ClassRows.Length);
        if (data.Rows.Cached is not null || data.Rows.Bytes <= data.MemoryBudget)
            return classes.Select<int, Func<FittedPath>>(k => () => FitClass(k));

        long matrices = 2 * (data.Profile.Folds.Count + 2) * CrossProducts.BytesFor(data.Design.ColumnCount);
        long together = data.MatrixBudget / (matrices + BatchBytes + BytesPerRow * Labels.Rows);
        return classes.Chunk((int)Math.Clamp(together, 1, Labels.ClassRows.Length)).SelectMany(FitTogether);
    }

    private Func<FittedPath>[] FitTogether(int[] classes)
    {
        var results = new Func<FittedPath>[classes.Length];
        Workers workers = data.Workers.AtMost(data.Workers.Threads / classes.Length);
        IProgress<TrainingProgress>? progress = log.Progress is null ? null : new OneAtATime(log.Progress);
        SharedReading.Run(data.Rows.Source, classes.Length, data.Workers.Threads, (k, blocks) =>
        {
            ConcurrentQueue<Action> messages = [];
            var held = new FitLog(Hold(log.Info), Hold(log.Warning), progress);
            FittedPath fitted = On(data with { Rows = data.Rows.From(blocks), Workers = workers }, held).FitClass(classes[k]);
            results[k] = () =>
            {
                foreach (Action send in messages)
                    send();
                return fitted;
            };

            Action<string> Hold(Action<string> send) => message => messages.Enqueue(() => send(message));
        });
        return results;
    }

    private ModelFitter On(TrainingData rows, FitLog ownLog) => new(estimator, rows, settings, plan, bases, ownLog)
    {
        LabelName = LabelName,
        Method = Method,
        Checks = Checks,
        Pairs = Pairs,
        IsExpanded = IsExpanded,
        Route = Route,
    };

    private sealed class OneAtATime(IProgress<TrainingProgress> progress) : IProgress<TrainingProgress>
    {
        private readonly Lock _lock = new();

        public void Report(TrainingProgress value)
        {
            lock (_lock)
                progress.Report(value);
        }
    }
}
