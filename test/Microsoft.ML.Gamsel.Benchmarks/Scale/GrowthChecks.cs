using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Scale;

/// <summary>How the time grows with ten times the data.</summary>
internal static class GrowthChecks
{
    private const int Factor = 10;

    public static void Rows(ScaleContext context) =>
        Compare(context, "Ten times the rows", [Workload.Tall, Workload.Logistic], workload => workload with { Rows = Factor * workload.Rows });

    public static void Features(ScaleContext context) =>
        Compare(context, "Ten times the features", [Workload.Wide], workload => workload with { Features = Factor * workload.Features });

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
