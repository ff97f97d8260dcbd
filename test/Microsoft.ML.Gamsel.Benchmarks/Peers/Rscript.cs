using System.ComponentModel;
using System.Diagnostics;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>Runs the scripts in the <c>R</c> folder.</summary>
internal static class Rscript
{
    private const int PackageMissing = 3;

    /// <summary>The script's standard output, or null when R or a package that the script needs is not installed.</summary>
    public static string? Run(string script, params string[] arguments)
    {
        var start = new ProcessStartInfo("Rscript", [script, .. arguments])
        {
            WorkingDirectory = Path.Combine(AppContext.BaseDirectory, "R"),
            Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1", ["MKL_NUM_THREADS"] = "1" },
        };
        try
        {
            return ChildProcess.Run(start) switch
            {
                (0, string output) => output,
                (PackageMissing, _) => null,
                (int code, _) => throw new InvalidOperationException($"{script} {arguments[0]} ended with status {code}."),
            };
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
