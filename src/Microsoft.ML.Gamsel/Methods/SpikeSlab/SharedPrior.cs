namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// What the groups of one chain learn from each other: how many matter, how many of those bend, and how large and how
/// smooth their effects are. A crowd of weak effects thus lowers the bar for one more, and a few strong ones raise it.
/// </summary>
/// <param name="sizes">The number of prior variances in a slab.</param>
internal sealed class SharedPrior(int sizes)
{
    public const int No = 0, Yes = 1;

    // Uniform priors for the two shares, and Jeffreys's for the mixtures of many cases, which have few groups to each.
    private const double Uniform = 1;
    private const double Jeffreys = 0.5;

    public Mixture Kept { get; } = new(2, Uniform);

    public Mixture Curved { get; } = new(2, Uniform);

    public Mixture LineSizes { get; } = new(sizes, Jeffreys);

    public Mixture RestSizes { get; } = new(sizes, Jeffreys);

    public Mixture Decays { get; } = new(Slab.Decays.Length, Jeffreys);

    /// <summary>Takes the negative decisions of the sweep.</summary>
    public void Draw(KeyedRandom random)
    {
        int decision = -1;
        foreach (Mixture mixture in (ReadOnlySpan<Mixture>)[Kept, Curved, LineSizes, RestSizes, Decays])
            decision = mixture.Draw(random, decision);
    }
}
