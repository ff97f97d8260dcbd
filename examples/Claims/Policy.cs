using MathNet.Numerics.Distributions;

/// <summary>A simulated motor policy. Doors and Colour have no effect, and a mileage that was not declared is a risk of its own.</summary>
internal sealed class Policy
{
    public static readonly Dictionary<string, double> RegionEffects = new()
    {
        ["Country"] = -0.4,
        ["Coast"] = -0.15,
        ["Town"] = 0,
        ["Capital"] = 0.45,
    };

    private static readonly string[] Colours = ["Black", "Blue", "Grey", "Red", "White"];

    public float DriverAge { get; init; }

    public float Power { get; init; }

    /// <summary>Kilometres a year, or NaN.</summary>
    public float Mileage { get; init; }

    public float Doors { get; init; }

    public string Region { get; init; } = "";

    public string Colour { get; init; } = "";

    /// <summary>Years of cover.</summary>
    public float Exposure { get; init; }

    /// <summary>An offset is on the link scale, so it is the logarithm of the exposure.</summary>
    public float LogExposure => MathF.Log(Exposure);

    public float Claims { get; set; }

    public static double AgeEffect(double age) => Math.Exp((18 - age) / 7) + Math.Pow(Math.Max(age - 60, 0) / 35, 2);

    public static double MileageEffect(double mileage) => double.IsNaN(mileage) ? 0.5 : 0.4 * Math.Log(mileage / 10_000);

    public static Policy[] Simulate(int count, int seed)
    {
        var random = new Random(seed);
        string[] regions = [.. RegionEffects.Keys];
        return [.. Enumerable.Range(0, count).Select(_ =>
        {
            var policy = new Policy
            {
                DriverAge = random.Next(18, 86),
                Power = random.Next(40, 200),
                Mileage = random.NextDouble() < 0.1 ? float.NaN : (float)LogNormal.Sample(random, Math.Log(10_000), 0.6),
                Doors = random.Next(2, 6),
                Region = regions[random.Next(regions.Length)],
                Colour = Colours[random.Next(Colours.Length)],
                Exposure = Math.Min(1, 0.05f + 1.5f * random.NextSingle()),
            };
            double effects = AgeEffect(policy.DriverAge) + 0.004 * (policy.Power - 120) + MileageEffect(policy.Mileage)
                + RegionEffects[policy.Region];
            policy.Claims = Poisson.Sample(random, 0.12 * policy.Exposure * Math.Exp(effects));
            return policy;
        })];
    }
}
