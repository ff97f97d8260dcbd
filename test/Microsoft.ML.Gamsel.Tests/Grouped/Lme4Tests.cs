using System.Text.Json;
using Xunit.Abstractions;

namespace Microsoft.ML.Gamsel.Tests.Grouped;

public class Lme4Tests(ITestOutputHelper output)
{
    private static readonly Reference Lme4 = JsonSerializer.Deserialize<Reference>(
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Reference", "lme4.json")), JsonSerializerOptions.Web);

    // lmer maximizes the same restricted likelihood. glmer's variances are not restricted, which here makes its standard
    // deviations a few percent smaller, and its counts have no dispersion.
    [Theory]
    [InlineData("intercepts", 0.002, 0.01, 0.005)]
    [InlineData("weighted", 0.002, 0.01, 0.005)]
    [InlineData("slopes", 0.002, 0.01, 0.005)]
    [InlineData("binary", 0.06, 0.2, 0.1)]
    [InlineData("counts", 0.06, 0.2, 0.15)]
    [InlineData("countSlopes", 0.06, 0.2, 0.15)]
    public void Variances_lines_and_group_effects_are_those_of_lme4(
        string name, double ofSpreads, double ofErrors, double ofEffects)
    {
        Case expected = Lme4.Cases[name];
        var table = new Table([.. Lme4.G.Select((g, i) => new[] { Lme4.X[i], g, Lme4.U[i] })], expected.Y)
        {
            Names = ["x", "g", "u"],
            IsBinary = name == "binary",
            Weights = name == "weighted" ? Lme4.W : null,
        };
        AdditiveModelParameters model = table.Fit(new GamselOptions
        {
            Family = name.StartsWith("count", StringComparison.Ordinal) ? RegressionFamily.Poisson : default,
            Features =
            [
                new() { Name = "g", RandomIntercept = true, RandomSlopes = expected.Slopes.Length > 0 ? ["x"] : null },
                new() { Name = "x", AlwaysKeep = true, AtMostLinear = true },
                new() { Name = "u", AlwaysKeep = true, AtMostLinear = true },
            ],
        });
        (ShapeFunction x, ShapeFunction g, ShapeFunction u) = (model.Term("x"), model.Term("g"), model.Term("u"));
        double[] fixedEffects = [model.Bias + x.Evaluate(0) + u.Evaluate(0), x.Slope, u.Slope];
        double[] spreads = [g.RandomStandardDeviation.Value, .. model.Pairs.Select(pair => pair.RandomStandardDeviation.Value)];
        double[] effects =
        [
            .. expected.Intercepts.Select((effect, level) => (g.Evaluate(level + 1) - effect) / expected.Spreads[0]),
            .. expected.Slopes.Select((effect, level) =>
                (model.Pairs[0].Evaluate(1, level + 1) - model.Pairs[0].Evaluate(0, level + 1) - effect) / expected.Spreads[1]),
        ];
        double spreadsOff = spreads.Zip(expected.Spreads, (own, theirs) => Math.Abs(own / theirs - 1)).Max();
        double errorsOff = fixedEffects.Select((own, k) => Math.Abs(own - expected.Fixed[k]) / expected.Errors[k]).Max();
        output.WriteLine($"Off by {spreadsOff:P2}, {errorsOff:F4} errors, and {effects.Max(Math.Abs):F4} spreads.");

        Assert.Equal(expected.Spreads.Length, spreads.Length);
        Assert.InRange(spreadsOff, 0, ofSpreads);
        Assert.InRange(errorsOff, 0, ofErrors);
        Assert.InRange(effects.Max(Math.Abs), 0, ofEffects);
    }

    private sealed record Reference(float[] G, float[] X, float[] U, float[] W, Dictionary<string, Case> Cases);

    private sealed record Case(
        float[] Y, double[] Fixed, double[] Errors, double[] Spreads, double[] Intercepts, double[] Slopes);
}
