using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Scale;

/// <summary>How the time grows with ten times the data.</summary>
internal static class GrowthChecks
{
    private const int Factor = 10;

    public static void Rows(ScaleContext context) =>
        Compare(context, "Ten times the rows", [Workload.Tall, Workload.Logistic], workload =>
            workload with { Rows = Factor * workload.Rows });

    public static void Features(ScaleContext context) =>
        Compare(context, "Ten times the features", [Workload.Wide], workload => workload with { Features = Factor * workload.Features });

    public static void Smoothers(ScaleContext context)
    {
        Workload large = context.Shrink(Workload.Tall);
        Table table = large.ToTable();
        IDataView[] views = [table.Subset(Enumerable.Range(0, large.Rows / Factor)).ToDataView(), table.ToDataView()];
        Markdown.Heading("SpAM's smoothers on ten times the rows");
        Markdown.Header("Smoother", $"Seconds on {large.Rows / Factor} rows", $"On {large.Rows}", "Ratio");
        foreach (SmootherKind smoother in Enum.GetValues<SmootherKind>())
        {
            ITransformer Fit(IDataView data) => Training.Fit(data, FitKind.SpamPath(smoother));

            double[] seconds = Array.ConvertAll(views, data => Timing.Best(() => Fit(data), warmUp: () => Fit(views[0])).Seconds);
            Markdown.Row(
                $"{smoother}",
                Markdown.Significant(seconds[0]),
                Markdown.Significant(seconds[1]),
                Markdown.Significant(seconds[1] / seconds[0]));
        }
    }

    private static void Compare(ScaleContext context, string title, Workload[] workloads, Func<Workload, Workload> grow)
    {
        Markdown.Heading(title);
        Markdown.Header("Workload", "Rows, features", "Fit", "Seconds", "Seconds at ten times", "Ratio");
        foreach (Workload workload in workloads.Select(context.Shrink))
        {
            IDataView small = workload.ToTable().ToDataView();
            IDataView large = grow(workload).ToTable().ToDataView();
            foreach (FitKind kind in FitKind.Both)
            {
                ITransformer Fit(IDataView data) => Training.Fit(data, kind.Options(context.Overrides));

                double before = Timing.Best(() => Fit(small)).Seconds;
                double after = Timing.Best(() => Fit(large), warmUp: () => Fit(small)).Seconds;
                Markdown.Row(
                    workload.Name, $"{workload.Rows}, {workload.Features}", kind.Name,
                    Markdown.Significant(before), Markdown.Significant(after), Markdown.Significant(after / before));
            }
        }
    }
}
