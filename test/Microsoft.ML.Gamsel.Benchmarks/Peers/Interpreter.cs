using System.ComponentModel;
using System.Diagnostics;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Peers;

/// <summary>Runs the scripts in one language's folder, on one thread.</summary>
internal sealed class Interpreter(string program, string folder)
{
    private const int PackageMissing = 3;

    public static Interpreter R { get; } = new("Rscript", "R");

    public static Interpreter Python { get; } = new("python3", "Python");

    /// <summary>The script's standard output, or null when the language or a package it needs is not installed.</summary>
    public string? Run(string script, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, [script, .. arguments])
        {
            WorkingDirectory = Path.Combine(AppContext.BaseDirectory, folder),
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
