using System.Text.Json;

namespace Microsoft.ML.Gamsel.Tests.Losses;

/// <summary>The rows and fits of Reference/families.R. Coefficients are the intercept, two slopes and two contrasts.</summary>
internal sealed record FamilyReference(
    float[][] X, float[] Weights, float[] Offsets, float[] Amounts, float[] Counts, QuantileFit[] Quantiles, double[] CountCoefficients, double Theta)
{
    public static FamilyReference Stored { get; } = JsonSerializer.Deserialize<FamilyReference>(
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Reference", "families.json")), JsonSerializerOptions.Web);

    public static GamselOptions Linear(RegressionFamily family) =>
        new() { Family = family, Lambda = 0, BasisSize = 1, Features = [new() { Index = 2, Categorical = true }] };

    public static double[] CoefficientsOf(AdditiveModelParameters fit)
    {
        double Level(float level) => fit.Terms[2].Evaluate(level);
        float Inside(ShapeFunction term) => Stored.X[0][term.Slot];
        double intercept = fit.Bias + fit.Terms.Take(2).Sum(term => term.Evaluate(Inside(term)) - Inside(term) * term.Slope) + Level(0);
        return [intercept, fit.Terms[0].Slope, fit.Terms[1].Slope, Level(1) - Level(0), Level(2) - Level(0)];
    }

    public Table With(float[] labels) => new(X, labels) { Weights = Weights, Offsets = Offsets };
}

internal sealed record QuantileFit(double Level, double[] Coefficients, double[] Errors, double Loss);
