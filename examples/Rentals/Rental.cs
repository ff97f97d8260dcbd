using MathNet.Numerics.Distributions;

/// <summary>One hour at a bicycle stand. The wind has no effect.</summary>
internal sealed record Rental(float Hour, float Working, float Temperature, float Wind, float Count)
{
    public static Rental[] Simulate(int rows, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, rows).Select(_ =>
        {
            float hour = random.Next(24);
            float working = random.Next(7) < 5 ? 1 : 0;
            float temperature = 35 * random.NextSingle();
            int count = Poisson.Sample(random, Mean(hour, working, temperature));
            return new Rental(hour, working, temperature, 10 * random.NextSingle(), count);
        })];
    }

    /// <summary>Commuters ride at 8 and at 17, and others in the afternoon. All like it at 22 degrees.</summary>
    public static double Mean(float hour, float working, float temperature)
    {
        double riders = working == 1 ? 40 * Peak(8, 12) + 45 * Peak(17, 8) : 35 * Peak(14, 2);
        return (2 + riders) * Math.Exp(-Math.Pow((temperature - 22) / 20, 2));

        double Peak(double at, double sharpness) => Math.Exp(sharpness * (Math.Cos(2 * Math.PI * (hour - at) / 24) - 1));
    }
}
