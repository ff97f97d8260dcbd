using Microsoft.ML.Gamsel;

namespace Microsoft.ML;

/// <summary>Adds the boosting trainers to the catalogs of <see cref="MLContext"/>.</summary>
public static class AdditiveBoostingCatalog
{
    /// <summary>
    /// Creates an <see cref="AdditiveBoostingTrainer"/>, which adds lines and curves a little at a time.
    /// </summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="labelColumnName">A <see cref="float"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static AdditiveBoostingTrainer AdditiveBoosting(
        this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new AdditiveBoostingOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates an <see cref="AdditiveBoostingTrainer"/> from options.</summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static AdditiveBoostingTrainer AdditiveBoosting(
        this RegressionCatalog.RegressionTrainers catalog,
        AdditiveBoostingOptions options) =>
        new(catalog, options);

    /// <summary>
    /// Creates an <see cref="AdditiveBoostingBinaryTrainer"/>, which adds lines and curves a little at a time.
    /// </summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="labelColumnName">A <see cref="bool"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static AdditiveBoostingBinaryTrainer AdditiveBoosting(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new AdditiveBoostingOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates an <see cref="AdditiveBoostingBinaryTrainer"/> from options.</summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static AdditiveBoostingBinaryTrainer AdditiveBoosting(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        AdditiveBoostingOptions options) =>
        new(catalog, options);
}
