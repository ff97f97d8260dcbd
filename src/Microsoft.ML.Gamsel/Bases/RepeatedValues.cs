using System.Numerics;

namespace Microsoft.ML.Gamsel.Bases;

/// <summary>
/// A numeric feature's much repeated values, such as a 0 for "none" or a 999 for "unknown". Those that are special have an
/// effect of their own. Encoded rows hold them as marked NaNs, so the curve treats them as missing. Its columns are then
/// orthogonal to their indicators, which they would otherwise nearly span.
/// </summary>
/// <param name="Values">Rising.</param>
/// <param name="IsSpecial">Whether each has an effect of its own.</param>
/// <param name="Shares">Each one's share of the training weight.</param>
/// <param name="Low">The least sampled value that is none of them.</param>
/// <param name="High">The greatest such value.</param>
internal sealed record RepeatedValues(float[] Values, bool[] IsSpecial, double[] Shares, double Low, double High)
{
    /// <summary>The place of a value that is not among them.</summary>
    public const int None = -1;

    // Of each kind, far and common. Surveys have a few codes, and a measurement piles up at 0 and at its limits.
    private const int MostValues = 4;

    // Fewer rows give no usable mean.
    private const int LeastRows = 5;

    // A value is far if it is this many times the others' range away from them. No curve through them says anything there.
    private const double FarRanges = 2;

    // The others must be enough to have a range worth the name.
    private const int LeastOthers = 5;

    // Up to here a spline has a knot at every value, and can give any of them any effect.
    private const int FewValues = 10;

    // A value is common if it has this share of the rows, and this many times the rows of the median of its neighbours.
    private const double LeastShare = 0.01;
    private const double TimesNeighbours = 4;
    private const int NeighboursPerSide = 3;

    // A quiet NaN whose payload no parser or arithmetic gives. Its low bits hold the value's place.
    private const int FirstMark = 0x7FE5_A100;

    /// <summary>Whether those that are still on the curve have indicators too, for a fit that is to judge them.</summary>
    public bool IsOnTrial { get; init; }

    /// <summary>The places of the values that have an indicator.</summary>
    public IEnumerable<int> Indicated => IsOnTrial ? Enumerable.Range(0, Values.Length) : Special;

    /// <summary>The places of the special values.</summary>
    public IEnumerable<int> Special => Enumerable.Range(0, Values.Length).Where(place => IsSpecial[place]);

    /// <summary>The special values, rising.</summary>
    public float[] SpecialValues => [.. Special.Select(place => Values[place])];

    /// <summary>Whether 0 is special, so that the zeros which a sparse column leaves out are no part of the curve.</summary>
    public bool HasSpecialZero => PlaceOf(0) is var place and not None && IsSpecial[place];

    /// <summary>
    /// Finds them without the label. Far ones are special from the start, and are removed from the sample, so that they
    /// set no knot, scale or tail.
    /// </summary>
    /// <returns>Null if there are none. The shares are still to be added up.</returns>
    public static RepeatedValues? Extract(SortedValues sample)
    {
        (int below, int above) = CountFar(sample);
        float[] far = [.. sample.Values[..below], .. sample.Values[^above..]];
        sample.Trim(below, above);
        float[] values = [.. far.Concat(FindCommon(sample)).Order()];
        if (values.Length == 0)
            return null;

        ReadOnlySpan<float> all = sample.Values;
        float low = all[all.IndexOfAnyExcept(values)];
        float high = all[all.LastIndexOfAnyExcept(values)];
        return new RepeatedValues(values, Array.ConvertAll(values, far.Contains), new double[values.Length], low, high);
    }

    /// <summary>The place of the value that an encoded one stands for, or <see cref="None"/> if it is not marked.</summary>
    public static int MarkedPlace(float encoded)
    {
        int place = unchecked(BitConverter.SingleToInt32Bits(encoded) - FirstMark);
        return place is >= 0 and < 2 * MostValues ? place : None;
    }

    /// <summary><see cref="MarkedPlace"/> of each value.</summary>
    public static Vector<int> MarkedPlaces(Vector<float> encoded)
    {
        Vector<int> places = Vector.AsVectorInt32(encoded) - Vector.Create(FirstMark);
        Vector<uint> isMarked = Vector.LessThan(Vector.AsVectorUInt32(places), Vector.Create(2u * MostValues));
        return Vector.ConditionalSelect(Vector.AsVectorInt32(isMarked), places, Vector.Create(None));
    }

    /// <summary>The place of a value, marked or not, or <see cref="None"/>.</summary>
    public int PlaceOf(float x)
    {
        for (int place = 0; place < Values.Length; place++)
        {
            if (Values[place] == x)
                return place;
        }

        return MarkedPlace(x) < Values.Length ? MarkedPlace(x) : None;
    }

    /// <summary>Marks the special values of a column, and restores any others that are marked.</summary>
    public void Mark(Span<float> column)
    {
        foreach (ref float x in column)
        {
            if (PlaceOf(x) is var place and not None)
                x = IsSpecial[place] ? BitConverter.Int32BitsToSingle(FirstMark + place) : Values[place];
        }
    }

    /// <summary>The same, once the other values are held to a range.</summary>
    public RepeatedValues Within(double low, double high) =>
        this with { Low = Math.Clamp(Low, low, high), High = Math.Clamp(High, low, high) };

    /// <summary>The same pieces, with their outer knots no further out than the values that are not special.</summary>
    public Pieces Narrow(Pieces pieces)
    {
        double[] ordinary = [Low, High, .. Values.Except(SpecialValues)];
        double low = pieces.Axis?.Map(ordinary.Min()) ?? ordinary.Min();
        double high = pieces.Axis?.Map(ordinary.Max()) ?? ordinary.Max();
        return pieces with { Breaks = [low, .. pieces.Breaks.Where(knot => knot > low && knot < high), high] };
    }

    // The most values at the two ends that are all repeated, and far from what lies between them.
    private static (int Below, int Above) CountFar(SortedValues sample)
    {
        for (int count = Math.Min(MostValues, sample.Count - LeastOthers); count > 0; count--)
        {
            for (int below = 0; below <= count; below++)
            {
                if (AreFar(sample, below, count - below))
                    return (below, count - below);
            }
        }

        return (0, 0);
    }

    private static bool AreFar(SortedValues sample, int below, int above)
    {
        ReadOnlySpan<float> x = sample.Values;
        double low = x[below];
        double high = x[^(above + 1)];
        double reach = FarRanges * (high - low);
        return !sample.Rows[..below].ContainsAnyInRange(0, LeastRows - 1)
            && !sample.Rows[^above..].ContainsAnyInRange(0, LeastRows - 1)
            && (below == 0 || low - x[below - 1] > reach)
            && (above == 0 || x[^above] - high > reach);
    }

    // Rows are counted, not weighed, since one heavy row repeats nothing.
    private static IEnumerable<float> FindCommon(SortedValues sample)
    {
        if (sample.Count <= FewValues)
            return [];

        ReadOnlySpan<int> rows = sample.Rows;
        long total = 0;
        foreach (int own in rows)
            total += own;
        double least = Math.Max(LeastRows, LeastShare * total);
        List<(float Value, int Rows)> common = [];
        Span<int> window = stackalloc int[2 * NeighboursPerSide + 1];
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i] < least)
                continue;
            rows.Slice(Math.Clamp(i - NeighboursPerSide, 0, rows.Length - window.Length), window.Length).CopyTo(window);
            window.Sort();
            if (rows[i] >= TimesNeighbours * window[NeighboursPerSide])
                common.Add((sample.Values[i], rows[i]));
        }

        return common.OrderByDescending(value => value.Rows).Take(MostValues).Select(value => value.Value);
    }
}
