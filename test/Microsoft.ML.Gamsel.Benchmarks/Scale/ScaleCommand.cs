using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Scale;

/// <summary>Measures memory, growth, awkward shapes, cancellation and start-up, all on one thread.</summary>
internal static class ScaleCommand
{
    private static readonly Check[] Checks =
    [
        .. IsolatedFit.All.Select(fit => new Check(fit.Name, fit.Run)),
        new("more-rows", GrowthChecks.Rows),
        new("more-features", GrowthChecks.Features),
        new("smoothers", GrowthChecks.Smoothers),
        new("cancellation", CancellationCheck.Run),
        new("first-fit", FirstFitCheck.Run),
    ];

    public static string Usage => $"""
        scale [check...]          Memory, growth, awkward shapes, cancellation and start-up.
            Checks: {string.Join(", ", Checks.Select(check => check.Name))}
            --shrink N            Divides the numbers of rows, for a quick look.
            --limit SECONDS       Cancels a fit in a child process after this long. Default: 600.
            --set NAME=VALUE      Changes one of GamselOptions. Repeatable.
        """;

    public static void Run(string[] words)
    {
        var arguments = new Arguments(words, ScaleContext.Options);
        var context = new ScaleContext(arguments);
        IReadOnlyList<Check> checks = arguments.Choose(Checks, check => check.Name);
        Console.WriteLine($"One thread. {Machine.Description}");
        foreach (Check check in checks)
            check.Run(context);
    }

    private sealed record Check(string Name, Action<ScaleContext> Run);
}
