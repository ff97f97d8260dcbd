using MathNet.Numerics.Statistics;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Whether inclusion probabilities and credible bands mean what they say, over truths that are not the prior's.</summary>
internal static class CalibrationSection
{
    private const int Bins = 5;
    private const int PointsPerTerm = 30;

    // A true effect's root mean square lies between these numbers of standard errors of a slope, evenly in the logarithm.
    private const double Weakest = 2;
    private const double Strongest = 20;

    private static readonly int[] Rows = [100, 300, 1000];

    private static readonly Func<double, double>[] Shapes =
    [
        x => x,
        x => -x,
        x => x * x,
        x => Math.Sin(2 * x),
        x => Math.Tanh(3 * x),
        x => Math.Exp(x),
        x => Math.Abs(x - 0.5),
        x => Math.Exp(-2 * x * x),
    ];

    public static void Run(QualityContext context)
    {
        int runs = context.Runs(600);
        Markdown.Heading("Calibration");
        Markdown.Paragraph(
            $"{runs} runs of 100 to 1,000 rows and 8 to 24 features, independent or correlated at 0.6, of which any share "
            + "matters. A third have a binary label. Coverage is of the 95% bands, at training values of the true terms.");
        foreach (Method method in context.Chosen)
        {
            Judged[] terms = [.. Enumerable.Range(0, runs).SelectMany(run => Judge(method, run))];
            Markdown.Paragraph($"{method.Name}: the mean inclusion probability and the share that matter, of so many terms.");
            IEnumerable<string> bins = Enumerable.Range(0, Bins).Select(bin => $"{100 * bin / Bins}% to {100 * (bin + 1) / Bins}%");
            Markdown.Header(["Runs", .. bins, "Coverage"]);
            Row("All", terms);
            Row("Numeric", [.. terms.Where(term => !term.IsBinary)]);
            Row("Binary, 100 rows", [.. terms.Where(term => term.IsBinary && term.Rows == Rows[0])]);
            Row("Binary, more rows", [.. terms.Where(term => term.IsBinary && term.Rows > Rows[0])]);
        }
    }

    private static void Row(string name, Judged[] terms)
    {
        ILookup<int, Judged> bins = terms.ToLookup(term => Math.Min((int)(Bins * term.Probability), Bins - 1));
        IEnumerable<string> cells = Enumerable.Range(0, Bins).Select(bin => Cell([.. bins[bin]]));
        double coverage = terms.Where(term => term.Matters).Select(term => term.Coverage).Mean();
        Markdown.Row([name, .. cells, Markdown.Percent(coverage)]);

        static string Cell(Judged[] bin) => bin.Length == 0
            ? "-"
            : $"{100 * bin.Average(term => term.Probability):F0}, {100.0 * bin.Count(term => term.Matters) / bin.Length:F0} ({bin.Length})";
    }

    private static IEnumerable<Judged> Judge(Method method, int run)
    {
        var draws = new Draws("calibration", run);
        bool isBinary = run % 3 == 0;
        float[][] rows = draws.Features(Rows[draws.Below(Rows.Length)], 8 + draws.Below(17), 0.6 * draws.Below(2));
        double share = draws.Uniform();

        // The noise of log-odds is about twice that of a standard normal label.
        double standardError = (isBinary ? 2 : 1) / Math.Sqrt(rows.Length);
        Func<double, double>?[] truths = [.. Enumerable.Range(0, rows[0].Length).Select(j =>
            draws.Uniform() < share ? DrawEffect(draws, rows.Select(row => (double)row[j]), standardError) : null)];
        float[] labels = Array.ConvertAll(rows, row =>
        {
            double predictor = row.Zip(truths, (x, truth) => truth?.Invoke(x) ?? 0).Sum();
            return isBinary ? draws.Bernoulli(predictor) : (float)(predictor + draws.Normal());
        });

        return method.Fit(new Table(rows, labels, isBinary)).Terms.Zip(truths, (term, truth) =>
        {
            double coverage = rows.Take(PointsPerTerm).Average(row => Covers(term, row[term.Slot], truth) ? 1.0 : 0);
            return new Judged(term.InclusionProbability!.Value, truth is not null, isBinary, rows.Length, coverage);
        });
    }

    private static bool Covers(ShapeFunction term, double x, Func<double, double>? truth)
    {
        (double lower, double upper) = term.Band(x);
        double effect = truth?.Invoke(x) ?? 0;
        return lower <= effect && effect <= upper;
    }

    // Centered over the training values, as a model's terms are.
    private static Func<double, double> DrawEffect(Draws draws, IEnumerable<double> values, double standardError)
    {
        Func<double, double> shape = Shapes[draws.Below(Shapes.Length)];
        (double mean, double deviation) = values.Select(shape).MeanStandardDeviation();
        double size = standardError * Weakest * Math.Pow(Strongest / Weakest, draws.Uniform());
        return x => size * (shape(x) - mean) / deviation;
    }

    private sealed record Judged(double Probability, bool Matters, bool IsBinary, int Rows, double Coverage);
}
