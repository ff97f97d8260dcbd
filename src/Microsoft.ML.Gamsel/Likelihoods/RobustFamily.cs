using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Likelihoods;

/// <summary>A loss that is linear far from the fit, so that a far label pulls no harder than a near one.</summary>
/// <param name="bulk">Where the labels lie. Null takes them as they are.</param>
internal abstract class RobustFamily(LabelBulk? bulk) : Family
{
    private readonly double _least = bulk?.Least ?? double.NegativeInfinity;
    private readonly double _most = bulk?.Most ?? double.PositiveInfinity;

    public sealed override LinkFunction Link => LinkFunction.Identity;

    public sealed override double InitialBias(LabelProfile labels) => bulk?.Start ?? base.InitialBias(labels);

    public sealed override double Response(double y)
    {
        if (y < _least)
            return _least;
        return y > _most ? _most : y;
    }
}

/// <summary>Where the labels lie, wild ones apart.</summary>
/// <param name="Start">The null model's first bias, in place of the mean, which a wild label carries far off.</param>
/// <param name="Center">The middle of the labels that count as they are.</param>
/// <param name="Reach">A label further from there counts as if it were this far.</param>
internal sealed record LabelBulk(double Start, double Center, double Reach)
{
    /// <summary>A reach, in robust standard deviations, past which one row's loss would round away the others'.</summary>
    public const double FarOut = 1e8;

    public double Least => Center - Reach;

    public double Most => Center + Reach;
}
