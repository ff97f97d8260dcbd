using Microsoft.ML.Gamsel;

namespace Microsoft.ML;

/// <summary>Adds the spike-and-slab trainers to the catalogs of <see cref="MLContext"/>.</summary>
public static class SpikeSlabCatalog
{
    /// <summary>
    /// Creates a <see cref="SpikeSlabTrainer"/>, which gives every feature a status, its probability and a band.
    /// </summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="labelColumnName">A <see cref="float"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static SpikeSlabTrainer SpikeSlab(
        this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new SpikeSlabOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="SpikeSlabTrainer"/> from options.</summary>
    /// <param name="catalog">The regression trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static SpikeSlabTrainer SpikeSlab(
        this RegressionCatalog.RegressionTrainers catalog,
        SpikeSlabOptions options) =>
        new(catalog, options);

    /// <summary>
    /// Creates a <see cref="SpikeSlabBinaryTrainer"/>, which gives every feature a status, its probability and a band.
    /// </summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="labelColumnName">A <see cref="bool"/> column.</param>
    /// <param name="featureColumnName">A known-sized vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">A <see cref="float"/> column, or null for equal weights.</param>
    /// <returns>The trainer.</returns>
    public static SpikeSlabBinaryTrainer SpikeSlab(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        new(catalog, new SpikeSlabOptions
        {
            LabelColumnName = labelColumnName,
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
        });

    /// <summary>Creates a <see cref="SpikeSlabBinaryTrainer"/> from options.</summary>
    /// <param name="catalog">The binary classification trainers.</param>
    /// <param name="options">The options, which are checked and copied.</param>
    /// <returns>The trainer.</returns>
    public static SpikeSlabBinaryTrainer SpikeSlab(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        SpikeSlabOptions options) =>
        new(catalog, options);
}
