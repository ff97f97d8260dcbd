using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>The methods that the sections compare.</summary>
internal sealed class Methods(OptionOverrides overrides, int seed)
{
    private static readonly (string Name, Func<AdditiveTrainerOptions> Options)[] Alternatives =
    [
        ("spike-slab", () => new SpikeSlabOptions()),
        ("boosting", () => new AdditiveBoostingOptions()),
        ("stepwise", () => new AdditiveStepwiseOptions()),
        ("stepwise-bic", () => new AdditiveStepwiseOptions { Criterion = SelectionCriterion.Bic }),
        ("greedy", () => new AdditiveStepwiseOptions { Search = StepwiseSearch.Greedy }),
        ("spam", () => new SpamOptions()),
        ("adaptive-spam", () => new SpamOptions { AdaptivePower = 2 }),
        ("scad", () => new SpamOptions { Penalty = SpamPenalty.Scad }),
        ("mcp", () => new SpamOptions { Penalty = SpamPenalty.Mcp }),
        ("sparsity-smoothness", () => new SpamOptions { Penalty = SpamPenalty.SparsitySmoothness }),
        ("cosso", () => new SpamOptions { Penalty = SpamPenalty.Cosso }),
        ("adaptive-cosso", () => new SpamOptions { Penalty = SpamPenalty.Cosso, AdaptivePower = 2 }),
        ("double-penalty", () => new SpamOptions { Penalty = SpamPenalty.DoublePenalty }),
        ("pam1", () => new PamOptions()),
        ("pam2", () => new PamOptions { Variant = PamVariant.Pam2 }),
    ];

    public static IEnumerable<string> Names => new Methods(new OptionOverrides([]), seed: 1).All.Select(method => method.Name);

    /// <summary>The default, and every other estimator.</summary>
    public IReadOnlyList<Method> Estimators => [All[0], .. All.TakeLast(Alternatives.Length)];

    /// <summary>What <c>--methods</c> chooses from. The first is the default.</summary>
    public IReadOnlyList<Method> All =>
    [
        Of("defaults", () => overrides.Apply(new GamselOptions())),
        Of("one-stage", () => overrides.Apply(new GamselOptions { AdaptivePower = 0 })),
        Of("r-package", GamselOptions.RPackage),
        .. Alternatives.Select(method => Of(method.Name, method.Options)),
    ];

    /// <summary>The GAMSEL paper's estimator: one stage of pseudo-splines, ten folds and the one-standard-error rule.</summary>
    public Method Paper(double gamma, double degreesOfFreedom, ValidationMetric metric = ValidationMetric.Deviance) =>
        Of("paper's settings", () =>
        {
            GamselOptions options = GamselOptions.RPackage();
            options.Gamma = gamma;
            options.DegreesOfFreedom = degreesOfFreedom;
            options.NumberOfFolds = 10;
            options.Rule = SelectionRule.OneStandardError;
            options.Metric = metric;
            return options;
        });

    public Method Of(string name, Func<AdditiveTrainerOptions> options) =>
        new(name, table => Training.Fit(table, options(), seed));
}
