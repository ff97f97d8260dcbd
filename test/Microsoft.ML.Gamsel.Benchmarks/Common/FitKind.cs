namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>The two fits that are timed.</summary>
internal sealed record FitKind(string Name, Func<GamselOptions> Create)
{
    /// <summary>One path of the size that the peers fit.</summary>
    public static FitKind Path { get; } =
        new("single path", () => new GamselOptions { NumberOfFolds = 0, PathLength = 50, MinimumLambdaRatio = 0.01, BasisSize = 10 });

    /// <summary>The defaults, with folds and the sampler.</summary>
    public static FitKind Default { get; } = new("default Fit", () => new GamselOptions());

    public static IReadOnlyList<FitKind> Both { get; } = [Path, Default];

    /// <summary>SpAM on one thread, along the same path as <see cref="Path"/>.</summary>
    public static SpamOptions SpamPath(SmootherKind smoother) => new()
    {
        Smoother = smoother,
        BasisSize = smoother == SmootherKind.Series ? 10 : null,
        NumberOfFolds = 0,
        PathLength = 50,
        MinimumLambdaRatio = 0.01,
        NumberOfThreads = 1,
    };

    public GamselOptions Options(OptionOverrides? overrides = null, int threads = 1)
    {
        GamselOptions options = Create();
        options.NumberOfThreads = threads;
        return overrides?.Apply(options) ?? options;
    }
}
