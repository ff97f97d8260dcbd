namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>A label at a place on an axis.</summary>
internal readonly record struct Tick(double Position, string Label);

/// <summary>A range of values. With a <paramref name="Spread"/>, it is drawn as asinh((x - Center) / Spread), which pulls in long tails.</summary>
internal sealed record Scale(double Low, double High, double Center = 0, double Spread = 0)
{
    public bool IsCompressed => Spread > 0;

    /// <summary>The range of some values with a margin at each end. It is never empty.</summary>
    public static Scale Around(IEnumerable<double> values, double margin = 0.05)
    {
        (double low, double high) = values.Aggregate((Low: double.MaxValue, High: double.MinValue), (range, value) => (Math.Min(range.Low, value), Math.Max(range.High, value)));
        double pad = high - low > 1e-9 * Math.Abs(high) ? margin * (high - low) : high == 0 ? 1 : Math.Abs(high) / 10;
        return new Scale(low - pad, high + pad);
    }

    /// <summary>A numeric feature's training range, compressed if the middle half of the data would fill under a tenth of it. A line stays straight.</summary>
    public static Scale Of(ShapeFunction term)
    {
        Scale plain = Around([term.Minimum, term.Maximum], 0);
        if (term.Status != TermStatus.Nonlinear || term.Percentiles is not { Count: > 0 } percentiles || (double)percentiles[75] - percentiles[25] > (plain.High - plain.Low) / 10)
            return plain;
        double center = percentiles[50];
        double[] distances = [.. percentiles.Select(value => Math.Abs(value - center)).Where(distance => distance > 0).Order()];
        return distances.Length == 0 ? plain : plain with { Center = center, Spread = Math.Min(distances[distances.Length / 2], (plain.High - plain.Low) / 30) };
    }

    /// <summary>A value's place: 0 at the low end and 1 at the high end.</summary>
    public double Place(double value) => (Map(value) - Map(Low)) / (Map(High) - Map(Low));

    public double ValueAt(double place)
    {
        double mapped = Map(Low) + place * (Map(High) - Map(Low));
        return Math.Clamp(IsCompressed ? Center + Spread * Math.Sinh(mapped) : mapped, Low, High);
    }

    /// <summary>Round values whose labels do not touch.</summary>
    /// <param name="pixels">The length of the axis.</param>
    /// <param name="isVertical">Whether the labels stack.</param>
    /// <param name="leastStep">1 for whole numbers.</param>
    public Tick[] Ticks(double pixels, bool isVertical = false, double leastStep = 0)
    {
        if (IsCompressed)
            return CompressedTicks(pixels);

        Tick[] last = [];
        for (double power = Math.Pow(10, Math.Floor(Math.Log10(Math.Max((High - Low) / 12, leastStep)))); ; power *= 10)
        {
            foreach (double step in (double[])[power, 2 * power, 5 * power])
            {
                double first = Math.Ceiling(Low / step - 1e-9);
                int digits = Math.Clamp((int)(Math.Log10(Math.Max(-Low, High) / power) + 1.001), 1, 12);
                Tick[] ticks = [.. Enumerable.Range(0, (int)(Math.Floor(High / step + 1e-9) - first) + 1).Select(k => TickAt((first + k) * step, digits))];
                if (ticks.Length < 2)
                    return ticks.Length == 0 && last.Length > 0 ? [last[last.Length / 2]] : ticks;
                if (ticks.Zip(ticks.Skip(1)).All(pair => AreApart(pair.First, pair.Second, pixels, isVertical)))
                    return ticks;
                last = ticks;
            }
        }
    }

    private static bool AreApart(Tick a, Tick b, double pixels, bool isVertical) =>
        Math.Abs(a.Position - b.Position) * pixels >= (isVertical ? 24 : (Labels.Width(a.Label) + Labels.Width(b.Label)) / 2 + 14);

    private double Map(double value) => IsCompressed ? Math.Asinh((value - Center) / Spread) : value;

    private Tick TickAt(double value, int digits) => new(Place(value), Labels.Number(value, digits));

    // Takes, while there is room: 0, the powers of ten from the largest, and then evenly spaced values rounded to one digit, then two.
    private Tick[] CompressedTicks(double pixels)
    {
        int top = (int)Math.Log10(Math.Max(-Low, High));
        IEnumerable<double> powers = Enumerable.Range(0, 40).Select(k => Math.Pow(10, top - k)).TakeWhile(power => power >= Spread / 10).SelectMany(power => (double[])[power, -power]);
        var ticks = new List<Tick>();
        Take(powers.Prepend(0));
        for (int digits = 1; digits <= 7 && ticks.Count < 4; digits++)
            Take(Enumerable.Range(0, 13).Select(k => Round(ValueAt(k / 12.0), digits)));
        return [.. ticks.OrderBy(tick => tick.Position)];

        void Take(IEnumerable<double> values)
        {
            foreach (Tick tick in values.Where(value => value >= Low && value <= High).Select(value => TickAt(value, 7)))
            {
                if (ticks.TrueForAll(other => AreApart(tick, other, pixels, isVertical: false)))
                    ticks.Add(tick);
            }
        }

        static double Round(double value, int digits)
        {
            double unit = Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(value))) + 1 - digits);
            return value == 0 ? 0 : Math.Round(value / unit) * unit;
        }
    }
}
