using Microsoft.ML.Gamsel;

namespace Microsoft.ML;

/// <summary>Adds the SpAM trainers to the catalogs of <see cref="MLContext"/>.</summary>
public static class SpamCatalog
{
    /// <summary>Creates a <see cref="SpamTrainer"/>, which gives every feature no effect or a curve.</summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="labelColumnName">A <see cref="float"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static SpamTrainer Spam(
        this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new SpamOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="SpamTrainer"/> from options.</summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static SpamTrainer Spam(
        this RegressionCatalog.RegressionTrainers catalog,
        SpamOptions options) =>
        new(catalog, options);

    /// <summary>Creates a <see cref="SpamBinaryTrainer"/>, which gives every feature no effect or a curve.</summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="labelColumnName">A <see cref="bool"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static SpamBinaryTrainer Spam(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new SpamOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="SpamBinaryTrainer"/> from options.</summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static SpamBinaryTrainer Spam(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        SpamOptions options) =>
        new(catalog, options);
}
