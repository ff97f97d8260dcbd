namespace Microsoft.ML.Gamsel.Estimators;

/// <summary>The options that only some estimators have a use for. Setting one that is not used is refused.</summary>
[Flags]
internal enum MethodOptions
{
    None = 0,

    /// <summary>A path of lambdas, and the folds or criterion that choose a step of it.</summary>
    Path = 1,
    AdaptivePower = 1 << 1,
    DegreesOfFreedom = 1 << 2,

    /// <summary>A feature's penalty weight other than 0 and 1.</summary>
    PenaltyWeight = 1 << 3,

    /// <summary>Any loss but squared error.</summary>
    Family = 1 << 4,
    MonotoneLines = 1 << 5,
    MonotoneCurves = 1 << 6,
    Concavity = 1 << 7,
    Smoothness = 1 << 8,

    /// <summary>What a weighted penalty on the path solver gets with no work of its own.</summary>
    OfPathSolver = Path | AdaptivePower | PenaltyWeight | Family | MonotoneLines,
}
