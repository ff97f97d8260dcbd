using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace Microsoft.ML.Gamsel.Benchmarks.Micro;

/// <summary>Runs every public BenchmarkDotNet class of this project, in this process.</summary>
internal static class MicroCommand
{
    public static string Usage => """
        micro [argument...]       BenchmarkDotNet, with its own arguments, such as --filter '*Scoring*'.
        """;

    public static void Run(string[] words)
    {
        ManualConfig config = DefaultConfig.Instance
            .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .WithArtifactsPath(Path.Combine("artifacts", "micro"))
            .WithOptions(ConfigOptions.DisableLogFile);
        BenchmarkSwitcher.FromAssembly(typeof(MicroCommand).Assembly).Run(words.Length > 0 ? words : ["--filter", "*"], config);
    }
}
