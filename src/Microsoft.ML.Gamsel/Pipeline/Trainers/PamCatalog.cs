using Microsoft.ML.Gamsel;

namespace Microsoft.ML;

/// <summary>Adds the PAM trainers to the catalogs of <see cref="MLContext"/>.</summary>
public static class PamCatalog
{
    /// <summary>Creates a <see cref="PamTrainer"/>, which selects every feature's line and curve separately.</summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="labelColumnName">A <see cref="float"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static PamTrainer Pam(
        this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new PamOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="PamTrainer"/> from options.</summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static PamTrainer Pam(
        this RegressionCatalog.RegressionTrainers catalog,
        PamOptions options) =>
        new(catalog, options);

    /// <summary>
    /// Creates a <see cref="PamBinaryTrainer"/>, which selects every feature's line and curve separately.
    /// </summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="labelColumnName">A <see cref="bool"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static PamBinaryTrainer Pam(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new PamOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="PamBinaryTrainer"/> from options.</summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static PamBinaryTrainer Pam(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        PamOptions options) =>
        new(catalog, options);
}
