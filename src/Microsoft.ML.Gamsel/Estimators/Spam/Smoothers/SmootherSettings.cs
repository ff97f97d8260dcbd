using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Estimators.Spam.Smoothers;

/// <summary>One feature's smoother, with at most one of the settings that say how much it smooths. They mean what the options of the same names do.</summary>
internal sealed record SmootherSettings(SmootherKind Kind, double? DegreesOfFreedom, double? Bandwidth, double? Span, SmoothingCriterion? Smoothing)
{
    private const double SplineFreedom = 4, LoessSpan = 0.5, PlugInFactor = 0.6;

    /// <summary>Whether the smoother takes local means, which have no slope to go on along beyond the data.</summary>
    public bool IsLocalMean => Kind is SmootherKind.Kernel or SmootherKind.NearestNeighbors;

    public bool IsEmpty => this is { DegreesOfFreedom: null, Bandwidth: null, Span: null, Smoothing: null };

    /// <summary>Does the work that all fits share. Like knots, windows come from all training rows and from no label.</summary>
    /// <param name="grid">The feature's nodes.</param>
    /// <param name="rows">The number of rows that have the feature.</param>
    /// <returns>What makes the smoother of one fit from its B'WB.</returns>
    public Func<Tridiagonal, Smoother> Prepare(Grid grid, double rows)
    {
        if (Kind == SmootherKind.SmoothingSpline)
        {
            var splines = new BSplines(grid.Nodes);
            return gram => new SplineSmoother(splines, gram, DegreesOfFreedom ?? SplineFreedom, Smoothing);
        }

        double[] window = Window(grid, Math.Pow(rows, -0.2));
        return gram => Local(grid, window, gram);
    }

    private LocalSmoother Local(Grid grid, double[] window, Tridiagonal gram) => new(grid.Nodes, window, Kind == SmootherKind.LocalLinear, gram);

    // The best width falls as n^(-1/5), which is the rate.
    private double[] Window(Grid grid, double rate)
    {
        (double[] nodes, double[] weights) = (grid.Nodes, grid.Gram.RowSums());
        bool neighbors = Kind == SmootherKind.NearestNeighbors;
        if (DegreesOfFreedom is double wanted)
        {
            return OfWidth(SecantSearch.Falling(
                logWidth => Math.Log((Local(grid, OfWidth(logWidth), grid.Gram).DegreesOfFreedom + 1) / (wanted + 1)), -Math.Log(wanted + 1), -25, neighbors ? 0 : 10, slope: -1));
        }

        return neighbors ? Windows.Nearest(nodes, weights, Span ?? rate / 2)
            : Kind == SmootherKind.LocalLinear && Bandwidth is null ? Windows.Tricube(nodes, weights, Span ?? LoessSpan)
            : Windows.Gaussian(nodes, Bandwidth ?? PlugInFactor * grid.Spread * rate);

        double[] OfWidth(double logWidth) => neighbors ? Windows.Nearest(nodes, weights, Math.Exp(logWidth)) : Windows.Gaussian(nodes, grid.Spread * Math.Exp(logWidth));
    }
}
