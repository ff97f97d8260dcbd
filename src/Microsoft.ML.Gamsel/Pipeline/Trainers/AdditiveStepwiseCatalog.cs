using Microsoft.ML.Gamsel;

namespace Microsoft.ML;

/// <summary>Adds the stepwise trainers to the catalogs of <see cref="MLContext"/>.</summary>
public static class AdditiveStepwiseCatalog
{
    /// <summary>
    /// Creates an <see cref="AdditiveStepwiseTrainer"/>, which picks each term's degrees of freedom.
    /// </summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="labelColumnName">A <see cref="float"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static AdditiveStepwiseTrainer AdditiveStepwise(
        this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new AdditiveStepwiseOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates an <see cref="AdditiveStepwiseTrainer"/> from options.</summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static AdditiveStepwiseTrainer AdditiveStepwise(
        this RegressionCatalog.RegressionTrainers catalog,
        AdditiveStepwiseOptions options) =>
        new(catalog, options);

    /// <summary>
    /// Creates an <see cref="AdditiveStepwiseBinaryTrainer"/>, which picks each term's degrees of freedom.
    /// </summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="labelColumnName">A <see cref="bool"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static AdditiveStepwiseBinaryTrainer AdditiveStepwise(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new AdditiveStepwiseOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates an <see cref="AdditiveStepwiseBinaryTrainer"/> from options.</summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static AdditiveStepwiseBinaryTrainer AdditiveStepwise(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        AdditiveStepwiseOptions options) =>
        new(catalog, options);
}
