using Microsoft.ML.Gamsel.Columns;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>What a sampler adds to an estimate.</summary>
/// <param name="Nonzero">For each group of the design, the probability that it is not zero.</param>
/// <param name="Inclusion">The probability that it is more than faint.</param>
/// <param name="Curve">The same of its curves.</param>
/// <param name="Mean">The posterior mean.</param>
/// <param name="Draws">Models drawn from the posterior. Their biases have no meaning.</param>
/// <param name="Twins">Terms that could stand in for a kept one.</param>
internal sealed record Posterior(
    double[] Nonzero,
    double[] Inclusion,
    double[] Curve,
    Coefficients Mean,
    IReadOnlyList<Coefficients> Draws,
    TermTwins[] Twins);

/// <summary>A kept term, and another whose columns explain this share of its effect.</summary>
internal sealed record TermTwins(Term Kept, Term Other, double Share);
