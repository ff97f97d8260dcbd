using Microsoft.ML.Gamsel;

namespace Microsoft.ML;

/// <summary>Adds the GAMSEL trainers to the catalogs of <see cref="MLContext"/>.</summary>
public static class GamselCatalog
{
    /// <summary>
    /// Creates a <see cref="GamselTrainer"/>, which gives every feature no effect, a straight line or a curve.
    /// </summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="labelColumnName">A <see cref="float"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static GamselTrainer Gamsel(
        this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new GamselOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="GamselTrainer"/> from options.</summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static GamselTrainer Gamsel(
        this RegressionCatalog.RegressionTrainers catalog,
        GamselOptions options) =>
        new(catalog, options);

    /// <summary>
    /// Creates a <see cref="GamselBinaryTrainer"/>, which gives every feature no effect, a straight line or a curve.
    /// </summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="labelColumnName">A <see cref="bool"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static GamselBinaryTrainer Gamsel(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new GamselOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="GamselBinaryTrainer"/> from options.</summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static GamselBinaryTrainer Gamsel(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        GamselOptions options) =>
        new(catalog, options);

    /// <summary>
    /// Creates a <see cref="GamselMulticlassTrainer"/>, which gives every feature no effect, a straight line or a curve.
    /// </summary>
    /// <param name="catalog">The multiclass classification trainers.</param>
    /// <param name="labelColumnName">A key column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static GamselMulticlassTrainer Gamsel(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new GamselOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="GamselMulticlassTrainer"/> from options.</summary>
    /// <param name="catalog">The multiclass classification trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static GamselMulticlassTrainer Gamsel(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        GamselOptions options) =>
        new(catalog, options);
}
