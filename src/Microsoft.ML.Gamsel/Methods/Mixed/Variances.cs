using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Likelihoods;

namespace Microsoft.ML.Gamsel.Methods.Mixed;

/// <summary>What estimating the rest of the model takes from the variances' information, which REML gives back.</summary>
/// <param name="Freedom">That model's degrees of freedom, the bias's among them.</param>
/// <param name="Share">Of the groups' information, in the coordinates where its mean is the identity.</param>
internal sealed record SpentFreedom(double Freedom, Matrix<double> Share);

/// <summary>The covariance of a group's effects, and the noise.</summary>
/// <param name="Covariance">With the slopes per standard deviation of their features.</param>
/// <param name="Dispersion">A row's variance per unit of working weight.</param>
/// <param name="LeastDispersion">Less would be lost in the rounding of the cross products.</param>
internal sealed record Variances(Matrix<double> Covariance, double Dispersion, double LeastDispersion)
{
    // As a share of the variance of a group's own estimate. It counts as zero, and keeps the covariance invertible.
    private const double LeastReliability = 1e-7;

    // One step lowers a variance by at most this factor.
    private const double MostFall = 10;

    // On a log or logit scale. Groups that each have one class would drive the variance to infinity.
    private const double MostVarianceOfLogs = 100;

    // However many degrees of freedom the rest of the model has, this share of the information is taken to remain.
    private const double LeastRemaining = 0.25;
    private const double Rounding = 1e-9;

    /// <summary>The prior as a penalty on the summed loss.</summary>
    public Matrix<double> Ridge { get; } = Covariance.MapEigenvalues(variance => Dispersion / variance);

    /// <summary>A start that gives the groups about half of the variance.</summary>
    /// <param name="family">The loss.</param>
    /// <param name="width">The number of effects that a group has.</param>
    /// <param name="dispersion">That of the bias alone.</param>
    public static Variances Start(Family family, int width, double dispersion) => new(
        CreateMatrix.DenseDiagonal(width, width, (family.Link == LinkFunction.Identity ? dispersion : 1) / (2 * width)),
        family.Link == LinkFunction.Logit ? 1 : dispersion / 2,
        Rounding * dispersion);

    /// <summary>
    /// One step toward the REML estimates. A group's score a is its posterior mean times the inverse covariance, and has
    /// the variance A, so the covariance's gradient is the sum of a a' - A, with what was spent given back. The step is
    /// Fisher scoring in the coordinates where the mean of A is the identity, and the dispersion's is Fellner and Schall's.
    /// </summary>
    /// <returns>The new estimates, and the move to them in shares of the variance of what they describe.</returns>
    public (Variances Next, double[] Move) Step(GroupPosteriors posteriors, SpentFreedom spent)
    {
        int groups = posteriors.Rows.Groups;
        int width = Covariance.RowCount;
        Matrix<double> identity = CreateMatrix.DenseIdentity<double>(width);
        Matrix<double> root = MeanInformation(posteriors).MapEigenvalues(Math.Sqrt);
        Matrix<double> whiten = root.Inverse();
        (Matrix<double> scores, Matrix<double> squares) = SumProducts(posteriors, whiten * whiten);

        Matrix<double> now = root * Covariance * root;
        Matrix<double> gradient = whiten * scores * whiten - groups * (identity - spent.Share);
        double remaining = Math.Max(1 - spent.Share.Eigenvalues()[0], LeastRemaining);
        double curvature = remaining * (whiten * squares * whiten).Eigenvalues()[^1];
        double least = Math.Max(now.Eigenvalues()[0] / MostFall, LeastReliability);
        Matrix<double> next = whiten * (now + gradient / curvature).MapEigenvalues(value => Math.Max(value, least)) * whiten;
        if (posteriors.Family.Link != LinkFunction.Identity)
            next = next.MapEigenvalues(value => Math.Min(value, MostVarianceOfLogs));

        double withinFreedom = spent.Freedom - groups * (now * spent.Share).Trace();
        double dispersion = posteriors.Family.Link == LinkFunction.Logit ? 1 : NextDispersion(posteriors, withinFreedom);
        double[] move = [.. (root * next * root - now).ToRowMajorArray(), Math.Log(dispersion / Dispersion)];
        return (new Variances(next, dispersion, LeastDispersion), move);
    }

    /// <summary>The estimates a share of the way to others.</summary>
    public Variances Toward(Variances other, double share) => new(
        (1 - share) * Covariance + share * other.Covariance, double.Lerp(Dispersion, other.Dispersion, share), LeastDispersion);

    /// <summary>Whether a variance is on its way to the bound, which the quadrature may stop it short of.</summary>
    public bool IsUnbounded(Family family) => family.Link != LinkFunction.Identity && Covariance.Eigenvalues()[^1] > MostVarianceOfLogs / 2;

    /// <summary>The mean of A over the groups.</summary>
    public Matrix<double> MeanInformation(GroupPosteriors posteriors)
    {
        int width = Covariance.RowCount;
        var sum = new double[width * width];
        var product = new double[sum.Length];
        for (int group = 0; group < posteriors.Rows.Groups; group++)
        {
            SmallMatrices.Multiply(posteriors.Inverse(group), posteriors.Hessian(group), width, product);
            Add(product, sum);
        }

        return Ridge * SmallMatrices.ToMatrix(sum, width) / (Dispersion * posteriors.Rows.Groups);
    }

    private static void Add(ReadOnlySpan<double> values, Span<double> sum)
    {
        for (int k = 0; k < sum.Length; k++)
            sum[k] += values[k];
    }

    // The sandwich estimate, as the sampler's. It also holds for robust losses, and for counts that vary too much.
    private double NextDispersion(GroupPosteriors posteriors, double withinFreedom)
    {
        GroupTotals totals = posteriors.Totals;
        double remaining = Math.Max(1 - withinFreedom / (posteriors.Rows.Count - totals.Freedom), LeastRemaining);
        return Math.Max(totals.Squares / (totals.SquaresPerDispersion * remaining), LeastDispersion);
    }

    // The sums of a a' and of A M A. With S the group's share (R + H)^-1 H, A is R S and S' R, over the dispersion.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Matrix<double> Scores, Matrix<double> Squares) SumProducts(GroupPosteriors posteriors, Matrix<double> middle)
    {
        int width = Covariance.RowCount;
        Matrix<double> precision = Ridge / Dispersion;
        double[] between = (middle * precision).ToRowMajorArray();
        var means = new double[width * width];
        var squares = new double[means.Length];
        var share = new double[means.Length];
        var left = new double[means.Length];
        var product = new double[means.Length];
        for (int group = 0; group < posteriors.Rows.Groups; group++)
        {
            ReadOnlySpan<double> mean = posteriors.Mean(group);
            for (int k = 0; k < means.Length; k++)
                means[k] += mean[k / width] * mean[k % width];
            SmallMatrices.Multiply(posteriors.Inverse(group), posteriors.Hessian(group), width, share);
            SmallMatrices.Multiply(share, between, width, left);
            SmallMatrices.Multiply(left, share, width, product);
            Add(product, squares);
        }

        return (
            precision * SmallMatrices.ToMatrix(means, width) * precision,
            precision * SmallMatrices.ToMatrix(squares, width));
    }
}
