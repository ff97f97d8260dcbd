using MathNet.Numerics.Statistics;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Section 5.1 of Chouldechova and Hastie, "Generalized additive model selection", with the measures of its Table 2.</summary>
internal static class PaperSimulationSection
{
    private const int Rows = 200;
    private const int Features = 30;
    private const int Degree = 5;
    private const double SignalToNoise = 3;

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(100);
        TermStatus[] truth = Truth(linear: 6, nonlinear: 4);
        Method[] methods = [context.Methods.Paper(gamma: 0.4, degreesOfFreedom: 5), .. context.Chosen];
        StatusTally[] tallies =
            [.. methods.Select(method => new StatusTally(truth, Enumerable.Range(0, runs).Select(run => method.Fit(Draw(truth, run)))))];

        void Row(string measure, string published, Func<StatusTally, double?> value) =>
            Markdown.Row([measure, published, .. tallies.Select(tally => Markdown.Fixed(value(tally), 2))]);

        Markdown.Heading("GAMSEL paper: simulation");
        Markdown.Paragraph(
            $"Means of {runs} runs of {Rows} rows with 6 linear terms, 4 polynomials of degree {Degree} and 20 zero terms. The paper gives "
            + "no distributions, so its figures are a guide only: here features are uniform, coefficients are Gaussian on "
            + $"orthonormal polynomials, every term has the same expected variance, and the signal-to-noise ratio is {SignalToNoise}.");
        Markdown.Header(["Measure", "Published", .. methods.Select(method => method.Name)]);
        Row("Nonzero terms", "17", tally => Features * tally.Share((_, found) => IsNonzero(found)));
        Row("Zero against nonzero misclassification", "0.25", tally =>
            tally.Share((actual, found) => IsNonzero(actual) != IsNonzero(found)));
        Row("Precision, nonzero", "0.61", tally => tally.Precision(IsNonzero));
        Row("Recall, nonzero", "0.97", tally => tally.Recall(IsNonzero));
        Row("Precision, linear", "0.43", tally => tally.Precision(status => status == TermStatus.Linear));
        Row("Recall, linear", "0.86", tally => tally.Recall(status => status == TermStatus.Linear));
        Row("Precision, nonlinear", "0.69", tally => tally.Precision(status => status == TermStatus.Nonlinear));
        Row("Recall, nonlinear", "0.61", tally => tally.Recall(status => status == TermStatus.Nonlinear));
    }

    public static TermStatus[] Truth(int linear, int nonlinear) =>
    [
        .. Enumerable.Repeat(TermStatus.Linear, linear),
        .. Enumerable.Repeat(TermStatus.Nonlinear, nonlinear),
        .. Enumerable.Repeat(TermStatus.Zero, Features - linear - nonlinear),
    ];

    public static Table Draw(TermStatus[] truth, int run, double signalToNoise = SignalToNoise)
    {
        var draws = new Draws("paper simulation", run);
        double[][] coefficients =
        [
            .. truth
                .Select(status => status switch { TermStatus.Linear => 1, TermStatus.Nonlinear => Degree, _ => 0 })
                .Select(degree => Enumerable.Range(0, degree).Select(_ => draws.Normal() / Math.Sqrt(degree)).ToArray()),
        ];
        float[][] rows = draws.Features(Rows, Features);
        double[] predictor = Array.ConvertAll(rows, row => row.Zip(coefficients, (x, own) => Legendre(own, x / 2)).Sum());
        double noise = Math.Sqrt(predictor.Variance() / signalToNoise);
        return new Table(rows, Array.ConvertAll(predictor, mean => (float)(mean + noise * draws.Normal())), false);
    }

    private static bool IsNonzero(TermStatus status) => status != TermStatus.Zero;

    /// <summary>A series from degree 1 on, in Legendre polynomials scaled to unit variance on [-1, 1].</summary>
    private static double Legendre(double[] coefficients, double x)
    {
        double previous = 1, current = x, sum = 0;
        for (int k = 1; k <= coefficients.Length; k++)
        {
            sum += coefficients[k - 1] * Math.Sqrt(2 * k + 1) * current;
            (previous, current) = (current, ((2 * k + 1) * x * current - k * previous) / (k + 1));
        }

        return sum;
    }
}
