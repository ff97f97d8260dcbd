using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Scale;

/// <summary>The default Fit in a new process, compilation included, beside the same Fit later on.</summary>
internal static class FirstFitCheck
{
    public const string Job = "first-fit";

    private static readonly OrderedDictionary<string, Func<Table>> Tables = new()
    {
        ["concrete"] = () => new CsvFile(CsvFile.Bundled("concrete")).ToTable(),
        [Workload.Small.Name] = Workload.Small.ToTable,
        [Workload.Tall.Name] = Workload.Tall.ToTable,
    };

    public static void Run(ScaleContext context)
    {
        Markdown.Heading("First Fit of a new process");
        Markdown.Header("Data", "First, seconds", "Second", "Warm");
        foreach (string name in Tables.Keys)
            ChildCommand.Start(Job, name, context);
    }

    public static void Measure(string name, ScaleContext context)
    {
        IDataView data = Tables[name]().ToDataView();
        ITransformer Fit() => Training.Fit(data, FitKind.Default.Options(context.Overrides));

        Markdown.Row(
            name,
            Markdown.Significant(Timing.Once(Fit).Seconds),
            Markdown.Significant(Timing.Once(Fit).Seconds),
            Markdown.Significant(Timing.Best(Fit).Seconds));
    }
}
