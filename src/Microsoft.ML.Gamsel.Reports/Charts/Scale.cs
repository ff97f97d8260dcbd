namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>A label at a place on an axis.</summary>
internal readonly record struct Tick(double Position, string Label);

/// <summary>
/// A range of values. With a <paramref name="Spread"/>, it is drawn as asinh((x - Center) / Spread), which pulls in
/// long tails.
/// </summary>
internal sealed record Scale(double Low, double High, double Center = 0, double Spread = 0)
{
    // A smaller relative difference is rounding: it neither makes a range, nor puts a tick outside one.
    private const double Rounding = 1e-9;

    // The ticks that are tried first. The smallest chart has room for no more.
    private const int MostIntervals = 12;

    // In pixels: from one stacked label to the next, and between two that stand side by side.
    private const double VerticalSpacing = 24;
    private const double HorizontalGap = 14;

    // In pixels. A wider label at the end of an axis would pass the edge of its chart.
    private const double WidestValue = 30;

    // A compressed axis cannot be read from fewer ticks, and its values are singles, which have no more digits.
    private const int FewestCompressedTicks = 4;
    private const int SingleDigits = 7;

    // As a share of the range of the other 98%. A normal sample's tails are longer only from some 10,000 rows.
    private const double LongestTail = 0.3;

    // Whole numbers between these are taken for years, which have no comma.
    private const int FirstYear = 1700;
    private const int LastYear = 2200;

    public bool IsCompressed => Spread > 0;

    public double Length => High - Low;

    /// <summary>Whether the values are whole numbers, so that the ticks must be.</summary>
    public bool IsWhole { get; init; }

    /// <summary>The range of some values with a margin at each end. It is never empty.</summary>
    public static Scale Around(IEnumerable<double> values, double margin = 0.05)
    {
        double low = double.MaxValue;
        double high = double.MinValue;
        foreach (double value in values)
        {
            low = Math.Min(low, value);
            high = Math.Max(high, value);
        }

        double pad = high == 0 ? 1 : Math.Abs(high) / 10;
        if (high - low > Rounding * Math.Abs(high))
            pad = margin * (high - low);
        return new Scale(low - pad, high + pad);
    }

    /// <summary>A numeric feature's training range, as its own chart shows it. A line stays straight.</summary>
    public static Scale Of(ShapeFunction term)
    {
        Scale plain = Around([term.Minimum, term.Maximum], 0) with { IsWhole = term.IsWhole() };
        return term.Status == TermStatus.Nonlinear ? Compressed(plain, term) : plain;
    }

    /// <summary>
    /// A numeric feature's range for a pair's chart. The outer 1% of the data are left out at an end where they would take
    /// much of the axis, since they would also take the eye and the strongest colours.
    /// </summary>
    public static Scale OfBulk(ShapeFunction term)
    {
        double low = term.Minimum;
        double high = term.Maximum;
        if (term.Percentiles is [_, float first, .., float last, _] && last > first)
        {
            double longestTail = LongestTail * ((double)last - first);
            low = first - low > longestTail ? first : low;
            high = high - last > longestTail ? last : high;
        }

        return Compressed(Around([low, high], 0) with { IsWhole = term.IsWhole() }, term);
    }

    /// <summary>Whether the labels of some rising ticks have room, on an axis of some length.</summary>
    public static bool AreApart(Tick[] ticks, double pixels, bool isVertical) =>
        ticks.Zip(ticks.Skip(1)).All(pair => AreApart(pair.First, pair.Second, pixels, isVertical));

    public bool Holds(double value) => value >= Low && value <= High;

    /// <summary>A value's place: 0 at the low end and 1 at the high end.</summary>
    public double Place(double value) => (Map(value) - Map(Low)) / (Map(High) - Map(Low));

    public double ValueAt(double place)
    {
        double mapped = Map(Low) + place * (Map(High) - Map(Low));
        return Math.Clamp(IsCompressed ? Center + Spread * Math.Sinh(mapped) : mapped, Low, High);
    }

    /// <summary>The ticks of a feature: dates if it was made from one, or else its values if they are few.</summary>
    public Tick[] TicksOf(ShapeFunction term, double pixels, bool isVertical = false)
    {
        if (term.DatePart is not null)
            return DateTicks.Of(term, this, pixels, isVertical);

        Tick[] few = [.. term.FewValues().Select(value => new Tick(Place(value.Value), value.Name))];
        bool suit = few is [{ Position: 0 }, .., { Position: 1 }] && few.All(tick => Labels.Width(tick.Label) <= WidestValue);
        return suit && AreApart(few, pixels, isVertical) ? few : Ticks(pixels, isVertical);
    }

    /// <summary>Round values whose labels do not touch.</summary>
    /// <param name="pixels">The length of the axis.</param>
    /// <param name="isVertical">Whether the labels stack.</param>
    public Tick[] Ticks(double pixels, bool isVertical = false)
    {
        if (IsCompressed)
            return CompressedTicks(pixels, isVertical);

        Tick[] last = [];
        double finest = Math.Max(Length / MostIntervals, IsWhole ? 1 : 0);
        for (double power = Math.Pow(10, Math.Floor(Math.Log10(finest))); ; power *= 10)
        {
            foreach (double step in (double[])[power, 2 * power, 5 * power])
            {
                double first = Math.Ceiling(Low / step - Rounding);
                int count = (int)(Math.Floor(High / step + Rounding) - first) + 1;
                int digits = Math.Clamp((int)(Math.Log10(Math.Max(-Low, High) / power) + 1.001), 1, 12);
                Tick[] ticks = [.. Enumerable.Range(0, count).Select(k => TickAt((first + k) * step, digits))];
                if (ticks.Length < 2)
                    return Thinned(last) ?? (ticks.Length == 0 && last.Length > 0 ? [last[last.Length / 2]] : ticks);
                if (AreApart(ticks, pixels, isVertical))
                    return ticks;
                last = ticks;
            }
        }

        // One tick gives no scale, and some of the finer ones may have room.
        Tick[]? Thinned(Tick[] crowded) => Enumerable.Range(2, MostIntervals)
            .Select(stride => crowded.Where((_, k) => k % stride == 0).ToArray())
            .FirstOrDefault(ticks => ticks.Length > 1 && AreApart(ticks, pixels, isVertical));
    }

    /// <summary>The tick of a value, to some significant digits.</summary>
    public Tick TickAt(double value, int digits = SingleDigits)
    {
        string label = Labels.Number(value, digits);
        bool areYears = IsWhole && Low >= FirstYear && High <= LastYear;
        return new Tick(Place(value), areYears ? label.Replace(",", "", StringComparison.Ordinal) : label);
    }

    // An axis is compressed if the middle half of the data would fill under a tenth of it. Dates and cycles never are.
    private static Scale Compressed(Scale plain, ShapeFunction term)
    {
        if (term.DatePart is not null || term.Period is not null || term.Percentiles is not { Count: > 0 } percentiles)
            return plain;
        double range = plain.Length;
        if ((double)percentiles[75] - percentiles[25] > range / 10)
            return plain;

        double center = percentiles[50];
        double[] distances = [.. percentiles.Select(value => Math.Abs(value - center)).Where(distance => distance > 0).Order()];
        if (distances.Length == 0)
            return plain;
        return plain with { Center = center, Spread = Math.Min(distances[distances.Length / 2], range / 30) };
    }

    private static bool AreApart(Tick a, Tick b, double pixels, bool isVertical)
    {
        double needed = isVertical ? VerticalSpacing : (Labels.Width(a.Label) + Labels.Width(b.Label)) / 2 + HorizontalGap;
        return Math.Abs(a.Position - b.Position) * pixels >= needed;
    }

    private double Map(double value) => IsCompressed ? Math.Asinh((value - Center) / Spread) : value;

    // Takes, while there is room: 0, the powers of ten from the largest, and then evenly spaced values rounded to one
    // digit, then two.
    private Tick[] CompressedTicks(double pixels, bool isVertical)
    {
        int top = (int)Math.Log10(Math.Max(-Low, High));
        IEnumerable<double> powers = Enumerable.Range(0, 40)
            .Select(k => Math.Pow(10, top - k))
            .TakeWhile(power => power >= Spread / 10)
            .SelectMany(power => (double[])[power, -power]);
        var ticks = new List<Tick>();
        Take(powers.Prepend(0));
        for (int digits = 1; digits <= SingleDigits && ticks.Count < FewestCompressedTicks; digits++)
            Take(Enumerable.Range(0, MostIntervals + 1).Select(k => Round(ValueAt((double)k / MostIntervals), digits)));
        return [.. ticks.OrderBy(tick => tick.Position)];

        void Take(IEnumerable<double> values)
        {
            foreach (double value in values.Where(value => Holds(value) && (!IsWhole || double.IsInteger(value))))
            {
                Tick tick = TickAt(value);
                if (ticks.TrueForAll(other => AreApart(tick, other, pixels, isVertical)))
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
