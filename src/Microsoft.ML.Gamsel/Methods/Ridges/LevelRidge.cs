using System.Numerics.Tensors;

namespace Microsoft.ML.Gamsel.Methods.Ridges;

/// <summary>
/// Levels that are shrunk towards the bias. Their Hessian is a diagonal less the rank-one part that the bias takes, so all
/// work is linear in their number (Sherman and Morrison).
/// </summary>
internal sealed class LevelRidge : RidgeFit
{
    // A level with less than this share of the weight has no rows in this fit, only the rounding of other folds' sums.
    private const double Unsupported = 1e-12;

    private readonly double[] _diagonal;
    private readonly double[] _solution;

    /// <param name="means">Each column's entry in the bias's row of the Hessian.</param>
    /// <param name="scale">The value of a column in its own rows.</param>
    public LevelRidge(ReadOnlySpan<double> means, double scale)
    {
        double least = Unsupported * TensorPrimitives.Sum(means);
        _diagonal = Array.ConvertAll(means.ToArray(), mean => mean > least ? mean * scale : 0);
        _solution = new double[means.Length];
        TotalCurvature = _diagonal.Sum();
    }

    protected override double TotalCurvature { get; }

    public override double Gain(ReadOnlySpan<double> z, double ridge)
    {
        Solve(z, ridge, _solution);
        return TensorPrimitives.Dot(z, _solution) / 2 + Penalty(_solution, ridge);
    }

    public override void Solve(ReadOnlySpan<double> z, double ridge, Span<double> result)
    {
        // The bias takes what the ridge keeps from the levels. With no ridge that is nothing, and any common shift would do.
        double unfitted = 0;
        double weight = 0;
        for (int level = 0; level < z.Length; level++)
        {
            result[level] = _diagonal[level] > 0 ? 1 / (_diagonal[level] + ridge) : 0;
            unfitted += result[level] * z[level];
            weight += result[level] * _diagonal[level];
        }

        double shift = unfitted / weight;
        for (int level = 0; level < z.Length; level++)
            result[level] *= z[level] - _diagonal[level] * shift;
    }

    public override void AddProduct(ReadOnlySpan<double> vector, Span<double> result)
    {
        double mean = TensorPrimitives.Dot(vector, _diagonal) / TotalCurvature;
        for (int level = 0; level < vector.Length; level++)
            result[level] += _diagonal[level] * (vector[level] - mean);
    }

    public override double Penalty(ReadOnlySpan<double> beta, double ridge) => ridge * TensorPrimitives.SumOfSquares(beta) / 2;

    public override double Trace(double ridge)
    {
        (double first, double second, _) = ShrinkageSums(ridge);
        return first - second / first;
    }

    public override double NoiseGain(double ridge)
    {
        (double first, double second, double third) = ShrinkageSums(ridge);
        double ofBias = second / first;
        double traceOfSquare = second - 2 * third / first + ofBias * ofBias;
        return 2 * (first - ofBias) - traceOfSquare;
    }

    // With the levels' own shrinkage factors s, the smoother has the eigenvalues of diag(s) - s s' / sum(s). These are the
    // sums of their first three powers.
    private (double First, double Second, double Third) ShrinkageSums(double ridge)
    {
        double first = 0;
        double second = 0;
        double third = 0;
        foreach (double curvature in _diagonal)
        {
            double shrinkage = curvature > 0 ? curvature / (curvature + ridge) : 0;
            first += shrinkage;
            second += shrinkage * shrinkage;
            third += shrinkage * shrinkage * shrinkage;
        }

        return (first, second, third);
    }
}
