using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Spam.Smoothers;

/// <summary>
/// One feature's smoother, with at most one of the settings that say how much it smooths. They mean what the options of
/// the same names do.
/// </summary>
internal sealed record SmootherSettings(
    SmootherKind Kind, double? DegreesOfFreedom, double? Bandwidth, double? Span, SmoothingCriterion? Smoothing)
{
    // The defaults that SmootherKind documents.
    private const double SplineFreedom = 4;
    private const double LoessSpan = 0.5;
    private const double PlugInFactor = 0.6;

    // The best width of a window falls as this power of the number of rows.
    private const double WidthExponent = -0.2;

    // Logarithms of a span, or of a bandwidth over the spread. A window then holds one node, or weighs all nodes alike.
    private const double Narrowest = -25;
    private const double WidestKernel = 10;
    private const double WholeSpan = 0;

    /// <summary>Whether the smoother takes local means, which have no slope to go on along beyond the data.</summary>
    public bool IsLocalMean => Kind is SmootherKind.Kernel or SmootherKind.NearestNeighbors;

    public bool IsEmpty => this is { DegreesOfFreedom: null, Bandwidth: null, Span: null, Smoothing: null };

    /// <summary>
    /// Does the work that all fits share. Like knots, windows come from all training rows and from no label.
    /// </summary>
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

        double[] window = Window(grid, Math.Pow(rows, WidthExponent));
        return gram => Local(grid, window, gram);
    }

    private LocalSmoother Local(Grid grid, double[] window, Tridiagonal gram) =>
        new(grid.Nodes, window, Kind == SmootherKind.LocalLinear, gram);

    private double[] Window(Grid grid, double rate)
    {
        double[] nodes = grid.Nodes;
        double[] weights = grid.Gram.RowSums();
        bool neighbors = Kind == SmootherKind.NearestNeighbors;
        if (DegreesOfFreedom is double wanted)
        {
            // The trace is about one over the width.
            double start = -Math.Log(wanted + 1);
            double widest = neighbors ? WholeSpan : WidestKernel;
            return OfWidth(SecantSearch.Falling(logWidth => Excess(logWidth, wanted), start, Narrowest, widest, slope: -1));
        }

        if (neighbors)
            return Windows.Nearest(nodes, weights, Span ?? rate / 2);
        if (Kind == SmootherKind.LocalLinear && Bandwidth is null)
            return Windows.Tricube(nodes, weights, Span ?? LoessSpan);
        return Windows.Gaussian(nodes, Bandwidth ?? PlugInFactor * grid.Spread * rate);

        double[] OfWidth(double logWidth) => neighbors
            ? Windows.Nearest(nodes, weights, Math.Exp(logWidth))
            : Windows.Gaussian(nodes, grid.Spread * Math.Exp(logWidth));

        double Excess(double logWidth, double freedom) =>
            Math.Log((Local(grid, OfWidth(logWidth), grid.Gram).DegreesOfFreedom + 1) / (freedom + 1));
    }
}
