using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Methods.SpikeSlab;

/// <summary>
/// Finds the features that earn a finer basis. A fit's residuals are summed between the finest knots that a feature may
/// get, and neighbouring sums are compared at three scales, as Haar's wavelets do. What is smooth cancels in these
/// differences, so they show only the detail that the basis lacks.
/// </summary>
internal static class Resolution
{
    private const int CoarsestWidth = 4;

    // A scale counts if its chi-square passes its mean by this many standard deviations. Noise does so once in 500.
    private const double Clear = 3.5;

    // A spline needs somewhat more knots than there are bins to follow their differences.
    private const double KnotsPerBin = 1.3;

    // Cross products cost the square of all columns, so those with most to gain share this many.
    private const int ColumnBudget = 600;

    /// <summary>The larger basis size of each feature that earns one.</summary>
    public static Dictionary<int, int> Choose(FitContext context, Func<Coefficients> fit)
    {
        Design design = context.Design;
        int[] groups = [.. Enumerable.Range(0, design.Groups.Length).Where(group => FineKnots(group) is not null)];
        if (groups.Length == 0)
            return [];

        // A feature with no effect so far is weak, unless its few values are so unlike that a coarse curve saw nothing.
        Coefficients model = fit();
        groups = [.. groups.Where(group => model.Groups.Contains(group) || FineKnots(group)!.HasEveryValue)];
        Bins[] bins = [.. groups.Select(group =>
            new Bins(design.TermOf(group).Inputs[0], FineKnots(group)!.Values, BasisOf(group).Repeated))];
        var values = new float[RowBlock.Capacity];
        FitProblem problem = context.Problem;
        problem.ForEachBlock(0, model, (block, residuals, weights) =>
        {
            foreach (Bins own in bins)
                own.Add(block, residuals, weights, values.AsSpan(0, block.Count));
        });

        double[] effects = DesignEffects.Measure(problem, 0, Coefficients.OfBias(problem.NullModelOf(0).Bias), groups);
        var wanted = groups.Zip(bins, (group, own) =>
            (own.Feature, Had: design.SizeOf(group), Test: own.Test(design.SizeOf(group), effects[group])));
        var sizes = new Dictionary<int, int>();
        int left = ColumnBudget;
        foreach ((int feature, int had, (int size, _)) in wanted.OrderByDescending(want => want.Test.Gain))
        {
            if (size <= had || size - had > left)
                continue;
            sizes[feature] = size;
            left -= size - had;
        }

        return sizes;

        FeatureBasis BasisOf(int group) => context.Bases.Bases[design.TermOf(group).Inputs[0]];

        FineKnots? FineKnots(int group) => design.Groups[group].Curve is null ? null : BasisOf(group).FineKnots;
    }

    // Each bin starts at a knot.
    private sealed class Bins(int feature, double[] knots, RepeatedValues? repeated)
    {
        private readonly Sums[] _sums = new Sums[knots.Length];

        public int Feature => feature;

        public void Add(RowBlock block, ReadOnlySpan<double> residuals, ReadOnlySpan<double> weights, Span<float> values)
        {
            block.CopyColumn(feature, values);
            repeated?.Mark(values);
            for (int i = 0; i < values.Length; i++)
            {
                if (float.IsNaN(values[i]))
                    continue;
                int bin = Math.Max(PiecewisePolynomial.Locate(knots, values[i]).Piece - 1, 0);
                _sums[bin] += new Sums(residuals[i], weights[i], residuals[i] * residuals[i]);
            }
        }

        /// <summary>The size for the finest scale that shows detail, or 0, and the chi-square to be gained there.</summary>
        public (int Size, double Gain) Test(int size, double designEffect)
        {
            Sums all = Sum(0, _sums.Length);
            for (int width = 1; width <= CoarsestWidth && KnotsPerBin * _sums.Length / width > size; width *= 2)
            {
                double excess = 0;
                int count = 0;
                for (int first = 0; first + width < _sums.Length; first += 2 * width)
                {
                    Sums left = Sum(first, width);
                    Sums right = Sum(first + width, width);
                    double variance = VarianceOfMean(left) + VarianceOfMean(right);
                    if (!double.IsNormal(variance))
                        continue;
                    double difference = left.Residual / left.Weight - right.Residual / right.Weight;
                    excess += difference * difference / (variance * designEffect) - 1;
                    count++;
                }

                if (excess > Clear * Math.Sqrt(2 * count))
                    return (Math.Min((int)(KnotsPerBin * _sums.Length / width), _sums.Length - 1), excess);
            }

            return (0, 0);

            // A bin's own residuals say how noisy it is, unless it has too few to show it.
            double VarianceOfMean(Sums bin) =>
                Math.Max(bin.Squares, bin.Weight * all.Squares / all.Weight) / (bin.Weight * bin.Weight);
        }

        private Sums Sum(int first, int count) => _sums.Skip(first).Take(count).Aggregate((a, b) => a + b);
    }

    private readonly record struct Sums(double Residual, double Weight, double Squares)
    {
        public static Sums operator +(Sums a, Sums b) => new(a.Residual + b.Residual, a.Weight + b.Weight, a.Squares + b.Squares);
    }
}
