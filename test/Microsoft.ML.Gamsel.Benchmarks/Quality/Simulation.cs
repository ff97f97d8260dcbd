using MathNet.Numerics.Statistics;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>
/// A setting of studies 4.1 and 4.2 in Scheipl, Kneib and Fahrmeir, "Penalized likelihood and Bayesian function selection in
/// regression models". They leave the margins of correlated features open; here those are U[-2, 2] too.
/// </summary>
internal sealed record Simulation(int Rows, int SignalToNoise, int Active, int Features)
{
    /// <summary>The heading of a column of <see cref="Name"/>s.</summary>
    public const string Heading = "n, signal-to-noise, active of all";

    private const int TestRows = 5000;

    /// <summary>The AR(1) correlation of neighbouring features.</summary>
    public double Correlation { get; init; }

    /// <summary>0 for none. 1 ties x4 to x3, 2 ties the noise feature x5 to x4, and 3 ties x4 to x5.</summary>
    public int Scenario { get; init; }

    /// <summary>The strength of the scenario's tie: 0 is independence and 1 an exact function.</summary>
    public double Concurvity { get; init; }

    public string Name => FormattableString.Invariant($"{Rows}, {SignalToNoise}, {Active} of {Features}")
        + (Correlation > 0 ? FormattableString.Invariant($", rho {Correlation}") : "")
        + (Scenario > 0 ? FormattableString.Invariant($", scenario {Scenario}, c {Concurvity}") : "");

    public TermStatus[] Truth =>
        [
            .. Enumerable.Range(0, Features)
            .Select(j => j >= Active ? TermStatus.Zero : j % 4 == 0 ? TermStatus.Linear : TermStatus.Nonlinear),
        ];

    /// <summary>One run's rows, and the true predictor of its test rows.</summary>
    public (Split Split, float[] Predictor) Draw(int run)
    {
        var draws = new Draws(Name, run);
        float[][] rows = draws.Features(Rows + TestRows, Features, Correlation);
        if (Scenario > 0)
        {
            (int target, int source) = Scenario switch { 1 => (3, 2), 2 => (4, 3), _ => (3, 4) };
            foreach (float[] row in rows)
                row[target] = (float)(Concurvity * Tie(row[source]) + (1 - Concurvity) * draws.Normal());
        }

        float[] predictor = Array.ConvertAll(rows, row => (float)Enumerable.Range(0, Active).Sum(j => Effect(j, row[j])));
        double noise = Math.Sqrt(predictor.Variance() / SignalToNoise);
        float[] labels = Array.ConvertAll(predictor, mean => (float)(mean + noise * draws.Normal()));
        return (new Split(new Table(rows[..Rows], labels[..Rows], false), new Table(rows[Rows..], labels[Rows..], false)), predictor[Rows..]);
    }

    /// <summary>A feature's true effect, not centred.</summary>
    public double Effect(int feature, double x) => feature < Active ? (1 + 0.5 * (feature / 4)) * Shape(feature % 4, x) : 0;

    private static double Shape(int kind, double x) => kind switch
    {
        0 => x,
        1 => x + (2 * x - 2) * (2 * x - 2) / 5.5,
        2 => -x + Math.PI * Math.Sin(Math.PI * x),
        _ => 0.5 * x + 15 * Draws.NormalDensity(2 * (x - 0.2)) - Draws.NormalDensity(x + 0.4),
    };

    private static double Tie(double x) =>
        2 * Draws.NormalCdf((x + 1) / 0.4) + 2 * Draws.NormalCdf((x - 1) / 0.3) - 4 * Draws.NormalDensity(x) - 2;
}
