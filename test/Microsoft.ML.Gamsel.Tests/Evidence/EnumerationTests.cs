using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML.Gamsel.Tests.Solver;

namespace Microsoft.ML.Gamsel.Tests.Evidence;

/// <summary>
/// The posterior of docs/evidence.md, summed over every state and prior variance with the coefficients, the noise and the
/// shares integrated out. It takes the basis functions from the library, and shares no code with the sampler.
/// </summary>
public class EnumerationTests
{
    private const int Rows = 40;

    // Variances of 1 to 729 reach 16 times the rows.
    private const int Sizes = 7;

    private static readonly (double Corner, double Power)[] Decays = [(1, 1), (1, 0.5), (100, 3)];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_sampler_gives_the_exact_probabilities_and_band(int seed)
    {
        // A weak bowl, and two correlated features of which one has a weak line.
        Table table = Table.Simulate(Rows, 3, seed, (x, random) => 0.3 * x[0] * x[0] + 0.3 * x[1] + random.Normal());
        table = table.WithColumn(2, (x, i) => table.X[i][1] + 0.5f * x);
        FeatureOptions[] features = [new() { Index = 1, AtMostLinear = true }, new() { Index = 2, AtMostLinear = true }];
        Matrix<double> columns = Columns(table, new BasisOptions { BasisSize = 3, Features = features }, out double[] roughness);

        double total = 0, sloped = 0, curve = 0, slope = 0, slopeSquares = 0;
        var inclusion = new double[3];
        Vector<double> y = Vector<double>.Build.DenseOfEnumerable(table.Y.Select(label => label - table.Y.Average(v => (double)v)));
        foreach ((double prior, double[] variances, int[] sizes) in Priors(roughness))
        {
            // With S the prior standard deviations, the coefficients over S have the precision I + S U'U S / n.
            Matrix<double> scaled = columns * Matrix<double>.Build.DenseOfDiagonalArray([.. variances.Select(v => Math.Sqrt(v / Rows))]);
            Matrix<double> covariance = (scaled.TransposeThisAndMultiply(scaled) + Matrix<double>.Build.DenseIdentity(5)).Inverse();
            Vector<double> mean = covariance * scaled.TransposeThisAndMultiply(y);
            double squares = y * y - y * (scaled * mean);
            double weight = prior * Math.Sqrt(covariance.Determinant()) * Math.Pow(squares / (y * y), -(Rows - 1) / 2.0);

            total += weight;
            sloped += variances[3] > 0 ? weight : 0;

            // An effect of the least size is faint, and the probabilities do not count it.
            inclusion[0] += sizes[0] > 0 || sizes[1] > 0 ? weight : 0;
            inclusion[1] += sizes[2] > 0 ? weight : 0;
            inclusion[2] += sizes[3] > 0 ? weight : 0;
            curve += sizes[1] > 0 ? weight : 0;
            slope += weight * mean[3] * Math.Sqrt(variances[3] / Rows);
            slopeSquares += weight * variances[3] / Rows * (mean[3] * mean[3] + covariance[3, 3] * squares / (Rows - 3));
        }

        AdditiveModelParameters fit = table.Sample(new SpikeSlabOptions { BasisSize = 3, Features = features, NumberOfSweeps = 40_000 });
        Assert.All(fit.Terms, (term, j) => Assert.Equal(inclusion[j] / total, term.InclusionProbability.Value, 0.01));
        Assert.Equal(curve / total, fit.Terms[0].CurveProbability.Value, 0.01);
        Assert.Contains(fit.Terms, term => term.InclusionProbability is > 0.2 and < 0.8);

        // The band is given that the feature has an effect. It comes from those of 200 draws in which it has one.
        double effect = fit.Terms[1].Evaluate(table.X[0][1]), column = columns[0, 3];
        double distance = Math.Sqrt((slopeSquares * column * column - 2 * effect * slope * column) / sloped + effect * effect);
        Assert.InRange((fit.Terms[1].Band(table.X[0][1]).Upper - effect) / (1.96 * distance), 0.75, 1.25);
    }

    private static Matrix<double> Columns(Table table, BasisOptions options, out double[] roughness)
    {
        var bases = Objective.BasesOf(table, options);
        roughness = bases[0].Curve.Roughness[1..];
        return Matrix<double>.Build.DenseOfRows(table.X.Select(x => bases.SelectMany((basis, j) => Objective.Row(basis.Curve, x[j]))));
    }

    // Each case's probability, and its variances: of the first feature's line and two curves, and of the other two lines.
    // Last come the sizes of the first line, its curves and the other lines. A size of -1 stands for zero.
    private static IEnumerable<(double, double[], int[])> Priors(double[] roughness)
    {
        int[] sizes = [.. Enumerable.Range(-1, Sizes + 1)];
        double least = 1 / Math.Sqrt(roughness.Sum(d => 1 / (d * d)));
        return
            from a in sizes
            from b in sizes
            from c in sizes
            from curve in sizes
            from decay in curve < 0 ? Decays[..1] : Decays
            let kept = (a >= 0 || curve >= 0 ? 1 : 0) + (b >= 0 ? 1 : 0) + (c >= 0 ? 1 : 0)
            let first = curve >= 0 ? 0.25 / Sizes / Decays.Length : a >= 0 ? 0.5 : 1
            let curves = roughness.Select(d => least * Variance(curve) * Math.Pow(1 + (d - 1) / decay.Corner, -decay.Power))
            select (
                SpecialFunctions.Beta(1 + kept, 4 - kept) * first * Urn([a, b, c]),
                (double[])[Variance(a), .. curves, Variance(b), Variance(c)],
                (int[])[a, curve, b, c]);

        static double Variance(int size) => size < 0 ? 0 : Math.Pow(3, size);
    }

    // Polya's urn gives the probability of the lines' sizes under their Dirichlet prior.
    private static double Urn(int[] sizes)
    {
        int[] drawn = [.. sizes.Where(size => size >= 0)];
        return drawn.Select((size, i) => (0.5 + drawn[..i].Count(other => other == size)) / (0.5 * Sizes + i))
            .Aggregate(1.0, (p, q) => p * q);
    }
}
