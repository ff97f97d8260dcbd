using MathNet.Numerics.Statistics;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>
/// Synthetic data for timing. Features are AR(1) Gaussians mapped to U[-2, 2]. The active ones are evenly spread, and are in
/// turn a line, a sine and a parabola. A numeric label has a signal-to-noise ratio of 3; log-odds have a standard deviation of 2.
/// </summary>
internal sealed record Workload(string Name, int Rows, int Features, int Active, bool IsBinary = false)
{
    public static Workload Small { get; } = new("small", 200, 30, 9);

    public static Workload Medium { get; } = new("medium", 600, 90, 21);

    public static Workload Wide { get; } = new("wide", 500, 5_000, 12);

    public static Workload Logistic { get; } = new("logistic", 20_000, 50, 12, IsBinary: true);

    public static Workload Tall { get; } = new("tall", 100_000, 50, 12);

    public double Correlation { get; init; } = 0.5;

    public Table ToTable()
    {
        var draws = new Draws(Name);
        int[] active = ActiveFeatures();
        float[][] rows = draws.Features(Rows, Features, Correlation);
        double[] predictor = Array.ConvertAll(rows, row => Predictor(row, active));
        double spread = predictor.StandardDeviation();
        return new Table(rows, Array.ConvertAll(predictor, value => Label(value, spread, draws)), IsBinary);
    }

    /// <summary>
    /// Rows that are generated anew on each pass and never stored. Their features are independent, which is far cheaper to draw.
    /// </summary>
    public IDataView ToLazyView(Action? passStarted = null) => IsBinary
        ? Example.Load(Generate(label => label != 0, passStarted), Features)
        : Example.Load(Generate(label => label, passStarted), Features);

    private IEnumerable<Example<TLabel, float[]>> Generate<TLabel>(Func<float, TLabel> convert, Action? passStarted)
    {
        passStarted?.Invoke();
        var draws = new Draws(Name);
        int[] active = ActiveFeatures();

        // On U[-2, 2] the three shapes have variances of 1.33, 0.99 and 1.42.
        double spread = Math.Sqrt(1.25 * Active);
        var example = new Example<TLabel, float[]> { Features = new float[Features] };
        for (int i = 0; i < Rows; i++)
        {
            draws.FillUniform(example.Features);
            example.Label = convert(Label(Predictor(example.Features, active), spread, draws));
            yield return example;
        }
    }

    private int[] ActiveFeatures() => [.. Enumerable.Range(0, Active).Select(k => (int)Math.Round(k * (Features - 1.0) / (Active - 1)))];

    private float Label(double predictor, double spread, Draws draws) =>
        IsBinary ? draws.Bernoulli(2 * predictor / spread) : (float)(predictor + spread / Math.Sqrt(3) * draws.Normal());

    private static double Predictor(float[] row, int[] active)
    {
        double sum = 0;
        for (int k = 0; k < active.Length; k++)
        {
            float x = row[active[k]];
            sum += (k % 3) switch { 0 => x, 1 => 1.5 * MathF.Sin(2 * x), _ => x * x - 4.0 / 3 };
        }

        return sum;
    }
}
