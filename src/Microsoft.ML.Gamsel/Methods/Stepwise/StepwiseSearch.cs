namespace Microsoft.ML.Gamsel;

/// <summary>How a stepwise trainer moves terms between no effect, a line and curves.</summary>
public enum StepwiseSearch
{
    /// <summary>
    /// Belitz and Lang's selection within backfitting. Each term in turn takes the best of all its levels, with the other
    /// terms held.
    /// </summary>
    Backfitting,

    /// <summary>
    /// The search of R's <c>step.Gam</c>. Each step refits the model with every term at its nearest other levels, and makes
    /// the best of those moves. It is slower.
    /// </summary>
    Greedy,
}
