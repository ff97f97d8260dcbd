namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>Measures the processor seconds of an estimator's fits, over all threads.</summary>
internal sealed class FitTimer<TModel>(Func<Table, TModel> fit)
{
    private const int WarmUpRows = 1000;

    private readonly HashSet<bool> _warmLabels = [];

    /// <summary>Keeps the compiler's work from being charged to the first fit to each kind of label.</summary>
    public void WarmUp(Table table)
    {
        if (!_warmLabels.Add(table.IsBinary))
            return;

        // Spread over the table, which may be sorted by its label.
        int stride = Math.Max(1, table.Rows.Length / WarmUpRows);
        Table sample = table.Subset(Enumerable.Range(0, table.Rows.Length / stride).Select(i => i * stride));
        Timing.WarmUp(() => fit(sample));
    }

    public (double Seconds, TModel Model) Fit(Table table)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        TModel model = fit(table);
        return ((Environment.CpuUsage.TotalTime - start).TotalSeconds, model);
    }
}
