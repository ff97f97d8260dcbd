using System.Globalization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Writes a term of constants and straight pieces as one CASE, with a line for each band in rising order. The model rounds a
/// number to a single first. Here that only moves the edges, and only those where it can matter.
/// </summary>
internal sealed class SqlBands(SqlSyntax syntax, FeatureInfo feature, TermEffect term)
{
    // The share of itself by which rounding to a single can move a number.
    private const double SingleError = 1.0 / (1 << 24);

    // What one term may lose by not rounding, as a share of a score. Several together stay within 1e-5.
    private const double Tolerance = 2e-6;

    /// <summary>Whether the feature held whole numbers that a single holds exactly, so that rounding changes none.</summary>
    private bool IsWhole => feature.Percentiles?.All(x => x == Math.Floor(x) && Math.Abs(x) < Cell.LargestExactSingle) ?? false;

    /// <summary>Whether it may hold numbers so small that they round to 0.</summary>
    private bool IsTiny => feature.Percentiles?.Any(x => x != 0 && Math.Abs(x) < float.Epsilon / SingleError) ?? true;

    public static bool Suits(FeatureInfo feature, TermEffect term)
    {
        if (feature.Period is not null || term.Curve is not { } curve)
            return feature.Period is null;
        int mostDegree = curve.Axis is { Compressed: true } ? 0 : 1;
        return !curve.Coefficients.Where((value, k) => value != 0 && k % (curve.Degree + 1) > mostDegree).Any();
    }

    /// <summary>
    /// Whether some piece is so steep, for the size of its numbers, that they must be rounded as the model does.
    /// </summary>
    /// <param name="scoreSize">What the score's error is measured against.</param>
    public bool NeedsSingles(double scoreSize)
    {
        double size = Math.Max(Math.Abs(feature.Minimum), Math.Abs(feature.Maximum));
        return !IsWhole && Bands().Any(band => Math.Abs(band.Slope) * size * SingleError > Tolerance * scoreSize);
    }

    public string Write(SqlNumber number)
    {
        List<Band> bands = Bands();
        string x = number.Value;
        return number.Cases(
            value => syntax.Number(term.Evaluate(feature, value)),
            bands.Zip(bands.Skip(1), (band, next) => (IsBefore(x, band, next), Effect(band))),
            Effect(bands[bands.Count - 1]));

        string Effect(Band band) => band.Slope == 0
            ? syntax.Number(band.Intercept)
            : $"{syntax.Number(band.Intercept)} {(band.Slope < 0 ? '-' : '+')} {syntax.Number(Math.Abs(band.Slope))} * {x}";
    }

    // Singles rise with these integers.
    private static int Rank(float x)
    {
        int bits = BitConverter.ToInt32(BitConverter.GetBytes(x), 0);
        return bits < 0 ? int.MinValue - bits : bits;
    }

    private static float OfRank(long rank) =>
        BitConverter.ToSingle(BitConverter.GetBytes((int)(rank < 0 ? int.MinValue - rank : rank)), 0);

    // The least single for which a condition holds, that holds for all greater ones too; infinity if there is none.
    private static float First(Func<float, bool> holds)
    {
        long low = Rank(float.MinValue);
        long high = Rank(float.PositiveInfinity);
        while (low < high)
        {
            long middle = (low + high) >> 1;
            (low, high) = holds(OfRank(middle)) ? (low, middle) : (middle + 1, high);
        }

        return OfRank(low);
    }

    private static string Shortest(float x) => x.ToString("R", CultureInfo.InvariantCulture);

    private string IsBefore(string x, Band band, Band next)
    {
        float last = OfRank(Rank(next.Start) - 1);
        bool endsOnRoundNumber = Shortest(last).Length < Shortest(next.Start).Length;
        double edge = double.Parse(Shortest(endsOnRoundNumber ? last : next.Start), CultureInfo.InvariantCulture);
        string sign = endsOnRoundNumber ? "<=" : "<";
        double effect = band.Intercept + band.Slope * edge;
        bool jumps = Math.Abs(effect - next.Intercept - next.Slope * edge) > Tolerance * Math.Max(Math.Abs(effect), 1);
        bool isExact = edge == 0 ? !IsTiny : IsWhole && Math.Abs(edge) < Cell.LargestExactSingle;
        if (!jumps || isExact)
            return $"{x} {(band.Start == last && edge == last ? "=" : sign)} {syntax.Number(edge)}";

        // Midway between two singles, a number goes to the even one.
        string exact = $"{(Rank(last) % 2 == 0 ? "<=" : "<")} {syntax.Number(((double)last + next.Start) / 2)}";
        return $"{x} {exact} /* {sign} {SqlText.Digits(edge)} */";
    }

    private List<Band> Bands()
    {
        List<Band> bands = [];
        foreach (float start in new SortedSet<float>(Starts().Where(start => start <= float.MaxValue)) { float.MinValue })
        {
            Band band = BandFrom(start);
            if (bands.Count == 0 || bands[bands.Count - 1] with { Start = start } != band)
                bands.Add(band);
        }

        return bands;
    }

    private IEnumerable<float> Starts()
    {
        IEnumerable<(double From, double To)> ranges = (feature.SpecialValues?.Values ?? [])
            .Select(value => ((double)value, (double)value))
            .Concat((term.Edit?.Plateaus ?? []).Select(plateau => ((double)plateau.From, (double)plateau.To)))
            .Concat(feature.Clamps ? [(feature.Minimum, feature.Maximum)] : []);
        return ranges
            .SelectMany(range => new[] { First(x => x >= range.From), First(x => x > range.To) })
            .Concat((term.Curve?.Breaks ?? []).Select(at => First(x => (term.Curve!.Axis?.Map(x) ?? x) >= at)));
    }

    private Band BandFrom(float start)
    {
        if (feature.SpecialPlace(start) >= 0 || term.Edit?.EffectAt(feature, start) is not null
            || feature.Limit(start) != start)
            return new Band(start, term.Evaluate(feature, start), Slope: 0);
        if (term.Curve is not { } curve)
            return new Band(start, term.Intercept, term.Slope);

        int piece = PiecewisePolynomial.Locate(curve.Breaks, curve.Axis?.Map(start) ?? start).Piece;
        double constant = curve.Coefficients[piece * (curve.Degree + 1)];
        double rise = curve.Degree == 0 ? 0 : curve.Coefficients[piece * (curve.Degree + 1) + 1];
        double atZero = (curve.Axis?.Map(0) ?? 0) - curve.Breaks[Math.Max(piece - 1, 0)];
        return new Band(start, term.Intercept + constant + rise * atZero, term.Slope + rise / (curve.Axis?.Spread ?? 1));
    }

    /// <summary>A line that holds from a single up to the next band.</summary>
    private sealed record Band(float Start, double Intercept, double Slope);
}
