using Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

namespace Microsoft.ML.Gamsel.Methods.Spam;

/// <summary>Joins a trainer's smoother with a feature's own settings.</summary>
internal static class FeatureSmoothers
{
    /// <summary>A feature's smoother. Its own amount of smoothing, however it is given, replaces the trainer's.</summary>
    public static SmootherSettings For(this SmootherSettings shared, FeatureOptions own)
    {
        var smoother =
            new SmootherSettings(own.Smoother ?? shared.Kind, own.DegreesOfFreedom, own.Bandwidth, own.Span, own.Smoothing);
        if (!smoother.IsEmpty)
            return smoother;
        return smoother.Kind == shared.Kind ? shared : smoother with { DegreesOfFreedom = shared.DegreesOfFreedom };
    }
}
