namespace Microsoft.ML.Gamsel.Tests.Support;

/// <summary>Small tables of one feature with a chosen distribution, for tests that repeat a fit over many seeds.</summary>
internal static class LoneFeature
{
    public const int Seeds = 20;

    public static Table Draw(int rows, int seed, Func<Random, double> feature, Func<double, Random, double> label)
    {
        var random = new Random(seed);
        float[][] x = [.. Enumerable.Range(0, rows).Select(_ => new[] { (float)feature(random) })];
        return new Table(x, [.. x.Select(row => (float)label(row[0], random))]);
    }

    /// <summary>The fit of a trainer with its defaults, but for the family.</summary>
    public static AdditiveModelParameters FitWith(this Table table, string trainer, RegressionFamily family = default)
    {
        var ml = new MLContext(1);
        RegressionCatalog.RegressionTrainers trainers = ml.Regression.Trainers;
        IEstimator<ITransformer> estimator = trainer switch
        {
            "SpikeSlab" => trainers.SpikeSlab(new SpikeSlabOptions { Family = family }),
            "Spam" => trainers.Spam(new SpamOptions { Family = family }),
            "Pam" => trainers.Pam(new PamOptions { Family = family }),
            _ => trainers.Gamsel(new GamselOptions { Family = family }),
        };
        return estimator.Fit(table.View(ml)).GetAdditiveModel();
    }

    public static AdditiveModelParameters[] OverSeeds(Func<int, AdditiveModelParameters> fit) =>
        [.. Enumerable.Range(0, Seeds).Select(fit)];

    /// <summary>The link-scale score.</summary>
    public static double At(this AdditiveModelParameters model, double x) => model.Bias + model.Terms[0].Evaluate(x);
}
