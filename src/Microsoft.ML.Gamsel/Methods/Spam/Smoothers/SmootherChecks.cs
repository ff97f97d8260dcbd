namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>Refuses the settings that a smoother has no use for.</summary>
internal static class SmootherChecks
{
    // A window must hold some of the rows.
    private const double LeastSpan = 1e-9;

    /// <param name="smoother">The settings of a trainer, or of one of its features.</param>
    /// <param name="path">What comes before their names.</param>
    public static void Validate(SmootherSettings smoother, string path)
    {
        (SmootherKind kind, double? freedom, double? bandwidth, double? span, SmoothingCriterion? smoothing) = smoother;
        Check.Defined<SmootherKind>(kind, path + nameof(FeatureOptions.Smoother));
        Check.Between(bandwidth, 0, double.PositiveInfinity, path + nameof(FeatureOptions.Bandwidth));
        Check.Range(span, LeastSpan, 1, path + nameof(FeatureOptions.Span));
        Check.Defined(smoothing, path + nameof(FeatureOptions.Smoothing));
        Applies(bandwidth, nameof(FeatureOptions.Bandwidth), SmootherKind.Kernel, SmootherKind.LocalLinear);
        Applies(span, nameof(FeatureOptions.Span), SmootherKind.LocalLinear, SmootherKind.NearestNeighbors);
        Applies(smoothing, nameof(FeatureOptions.Smoothing), SmootherKind.SmoothingSpline);
        Check.That(
            new object?[] { freedom, bandwidth, span, smoothing }.Count(value => value is not null) <= 1,
            path + nameof(FeatureOptions.Smoother),
            "has more than one of DegreesOfFreedom, Bandwidth, Span and Smoothing, which all say how much to smooth",
            "Keep one.");

        void Applies(object? value, string option, params SmootherKind[] kinds) => Check.That(
            value is null || kinds.Contains(kind),
            path + option,
            $"is set, but the {kind} smoother has none",
            $"Remove it, or set Smoother to {string.Join(" or ", kinds)}.");
    }

    /// <summary>Checks a feature whose smoother is not the series.</summary>
    public static void ValidateBackfitted(FeatureOptions own, SmootherSettings smoother, string path)
    {
        string? option = own switch
        {
            { Basis: not null } => nameof(own.Basis),
            { BasisSize: > 1 } => nameof(own.BasisSize),
            { Knots: not null } => nameof(own.Knots),
            { FinitePeriod: not null } => nameof(own.Period),
            { KnotPlacement: not null } => nameof(own.KnotPlacement),
            { Monotonicity: not Monotonicity.None, AtMostLinear: false } => nameof(own.Monotonicity),
            _ => null,
        };
        Check.That(
            option is null,
            path + option,
            $"is set, but the {smoother.Kind} smoother has no basis to apply it to",
            "Remove it, or set this feature's Smoother to Series.");
        Check.That(
            !(smoother.IsLocalMean && own.Extrapolation == Extrapolation.Linear),
            path + nameof(own.Extrapolation),
            $"is Linear, but the {smoother.Kind} smoother has no slope at its ends",
            "Remove it, or use the LocalLinear smoother.");
    }
}
