using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>The methods that the sections compare.</summary>
internal sealed class Methods(OptionOverrides overrides, int seed)
{
    /// <summary>What <c>--methods</c> chooses from. The first is the default.</summary>
    public IReadOnlyList<Method> All =>
    [
        Gamsel("defaults", () => overrides.Apply(new GamselOptions())),
        Gamsel("one-stage", () => overrides.Apply(new GamselOptions { AdaptivePower = 0 })),
        Gamsel("r-package", GamselOptions.RPackage),
        new("spike-slab", table => Training.Fit(table, new SpikeSlabOptions(), seed)),
    ];

    /// <summary>The GAMSEL paper's estimator: one stage of pseudo-splines, ten folds and the one-standard-error rule.</summary>
    public Method Paper(double gamma, double degreesOfFreedom, ValidationMetric metric = ValidationMetric.Deviance) =>
        Gamsel("paper's settings", () =>
        {
            GamselOptions options = GamselOptions.RPackage();
            options.Gamma = gamma;
            options.DegreesOfFreedom = degreesOfFreedom;
            options.NumberOfFolds = 10;
            options.Rule = SelectionRule.OneStandardError;
            options.Metric = metric;
            return options;
        });

    public Method Spam(string name, Func<SpamOptions> options) =>
        new(name, table => Training.Fit(table, options(), seed));

    private Method Gamsel(string name, Func<GamselOptions> options) =>
        new(name, table => Training.Fit(table, options(), seed));
}
