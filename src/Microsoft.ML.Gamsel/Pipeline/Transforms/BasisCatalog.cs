using Microsoft.ML.Gamsel;
using Microsoft.ML.Gamsel.Pipeline.Internals;

namespace Microsoft.ML;

/// <summary>Adds the basis expansion to the transforms of <see cref="MLContext"/>.</summary>
public static class BasisCatalog
{
    /// <summary>Creates a <see cref="BasisEstimator"/>, which expands each feature into a line and curves.</summary>
    /// <param name="catalog">The transforms.</param>
    /// <param name="outputColumnName">The expanded vector of <see cref="float"/>.</param>
    /// <param name="inputColumnName">
    /// A known-sized vector of <see cref="float"/>; null is <paramref name="outputColumnName"/>.
    /// </param>
    /// <param name="options">
    /// The bases, or null for the defaults. A trainer's options will do, and only their basis settings are used.
    /// </param>
    /// <returns>The estimator.</returns>
    public static BasisEstimator SplineBasis(
        this TransformsCatalog catalog, string outputColumnName, string? inputColumnName = null, BasisOptions? options = null)
    {
        var host = Host.Of(catalog, nameof(BasisEstimator));
        return new BasisEstimator(host, outputColumnName, inputColumnName ?? outputColumnName, options ?? new BasisOptions());
    }
}
