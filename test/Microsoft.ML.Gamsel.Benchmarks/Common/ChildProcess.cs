using System.Diagnostics;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

internal static class ChildProcess
{
    /// <summary>Runs a program to its end and collects its standard output. Standard error passes through.</summary>
    public static (int ExitCode, string Output) Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output);
    }
}
