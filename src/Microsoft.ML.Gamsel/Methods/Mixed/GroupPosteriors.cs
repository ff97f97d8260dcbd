using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>
/// A normal posterior for each group's effects, given the rest of the model: the one nearest to the true posterior, which
/// under squared loss it equals. Unlike Laplace's approximation it averages the loss over the posterior, so it also serves
/// a loss with a kink. With the prior's ridge R, the dispersion times the inverse covariance, a group's covariance is the
/// dispersion times the inverse of R + H.
/// </summary>
internal sealed class GroupPosteriors
{
    // Enough work to hand to a thread.
    private const int RowsPerBatch = 8192;

    // Of the mean working weight. It keeps a residual over its weight finite.
    private const double LeastCurvatureShare = 1e-8;

    private readonly Workers _workers;
    private readonly List<int> _batchStarts = [0];
    private readonly double[] _means;
    private readonly double[] _hessians;
    private readonly double[] _inverses;

    /// <param name="rows">The rows.</param>
    /// <param name="family">The loss.</param>
    /// <param name="meanCurvature">About the mean working weight.</param>
    /// <param name="workers">Threads.</param>
    public GroupPosteriors(GroupedRows rows, Family family, double meanCurvature, Workers workers)
    {
        Rows = rows;
        Family = family;
        LeastCurvature = LeastCurvatureShare * meanCurvature;
        _workers = workers;
        _means = new double[rows.Groups * Width];
        _hessians = new double[rows.Groups * Width * Width];
        _inverses = new double[_hessians.Length];
        Misfits = new double[rows.Groups];
        Residuals = new double[rows.Count];
        Curvatures = new double[rows.Count];
        for (int group = 1; group <= rows.Groups; group++)
        {
            if (group == rows.Groups || rows.Starts[group] - rows.Starts[_batchStarts[^1]] >= RowsPerBatch)
                _batchStarts.Add(group);
        }
    }

    public GroupedRows Rows { get; }

    public Family Family { get; }

    public double LeastCurvature { get; }

    /// <summary>Each row's expected residual, without its weight.</summary>
    public double[] Residuals { get; }

    /// <summary>Each row's expected working weight, likewise.</summary>
    public double[] Curvatures { get; }

    /// <summary>Each group's deviance with its prior's part. Under squared loss it is the generalized sum of squares.</summary>
    public double[] Misfits { get; }

    public GroupTotals Totals { get; private set; }

    private int Width => Rows.Width;

    public Span<double> Mean(int group) => _means.AsSpan(group * Width, Width);

    /// <summary>H: the expected Hessian of the group's loss.</summary>
    public Span<double> Hessian(int group) => _hessians.AsSpan(group * Width * Width, Width * Width);

    /// <summary>The inverse of R + H.</summary>
    public Span<double> Inverse(int group) => _inverses.AsSpan(group * Width * Width, Width * Width);

    /// <summary>Moves every posterior to its best.</summary>
    /// <param name="scores">Of the rest of the model, sorted by group.</param>
    /// <param name="variances">The prior and the noise.</param>
    public void Update(double[] scores, Variances variances)
    {
        var totals = new GroupTotals[_batchStarts.Count - 1];
        double[] ridge = variances.Ridge.ToRowMajorArray();
        _workers.For(totals.Length, batch =>
        {
            var solver = new GroupSolver(this, scores, ridge, variances.Dispersion);
            for (int group = _batchStarts[batch]; group < _batchStarts[batch + 1]; group++)
                totals[batch] += solver.Solve(group);
        });
        Totals = totals.Aggregate((a, b) => a + b);
    }
}

/// <summary>Sums over groups.</summary>
/// <param name="Objective">What the posteriors minimize: the dispersion times minus the bound on the log-likelihood.</param>
/// <param name="Squares">Of the weighted residuals.</param>
/// <param name="SquaresPerDispersion">What the squares are expected to be at a dispersion of 1.</param>
/// <param name="Freedom">The effects' degrees of freedom.</param>
internal readonly record struct GroupTotals(double Objective, double Squares, double SquaresPerDispersion, double Freedom)
{
    public static GroupTotals operator +(GroupTotals a, GroupTotals b) => new(
        a.Objective + b.Objective,
        a.Squares + b.Squares,
        a.SquaresPerDispersion + b.SquaresPerDispersion,
        a.Freedom + b.Freedom);
}
