using System.Diagnostics;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Scale;

/// <summary>Starts this program again, for measurements that need a fresh process: peak memory and compilation.</summary>
internal static class ChildCommand
{
    public const string Name = "scale-child";

    /// <summary>Runs one job, which prints one row of the current table.</summary>
    public static void Start(string job, string variant, ScaleContext context)
    {
        string host = Environment.ProcessPath!;
        string[] program = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(ChildCommand).Assembly.Location] : [];
        (int exitCode, string output) = ChildProcess.Run(new ProcessStartInfo(host, [.. program, Name, job, variant, .. context.Words]));
        if (exitCode == 0)
            Console.Write(output);
        else
            Markdown.Row(variant, $"**failed with status {exitCode}**");
    }

    public static void Run(string[] words)
    {
        if (words is not [string job, string variant, .. string[] options])
            throw new UsageException($"{Name} is started by the scale command.");
        var context = new ScaleContext(new Arguments(options, ScaleContext.Options));
        if (job == FirstFitCheck.Job)
            FirstFitCheck.Measure(variant, context);
        else
            IsolatedFit.All.Single(fit => fit.Name == job).Measure(FitKind.Both.Single(kind => kind.Name == variant), context);
    }
}
