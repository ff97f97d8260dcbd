namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Marks a term that was changed by hand, and holds what its line and curve cannot.</summary>
/// <param name="Mean">The term's mean over the training rows, which the bias makes up for.</param>
/// <param name="Plateaus">Stretches that replace a numeric term's line and curve. The first to hold a number counts.</param>
internal sealed record TermEdit(double Mean, Plateau[] Plateaus)
{
    /// <summary>The effect of the plateau that holds a number, before any clamping; null if none does.</summary>
    public double? EffectAt(FeatureInfo feature, double x)
    {
        float single = StepScorer.ToSingle(FeatureInfo.Wrap(x, feature.Period));
        foreach (Plateau plateau in Plateaus)
        {
            if (plateau.Holds(single))
                return plateau.Effect;
        }

        return null;
    }
}

/// <summary>A stretch of a numeric feature, both ends included, with one effect.</summary>
internal sealed record Plateau(float From, float To, double Effect)
{
    public bool Holds(float x) => x >= From && x <= To;
}
