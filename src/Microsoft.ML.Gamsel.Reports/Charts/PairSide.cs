namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>One feature of a pair as the charts see it: either some named values, or a range of numbers.</summary>
internal sealed class PairSide
{
    // Of a feature with more levels only the commonest can be chosen for a chart, so that 100,000 groups cost little.
    private const int MostCandidates = 200;

    private readonly PairFunction _pair;
    private readonly bool _isFirst;

    public PairSide(PairFunction pair, bool isFirst, bool addsShapes = false)
    {
        _pair = pair;
        _isFirst = isFirst;
        AddsShapes = addsShapes;
        Term = isFirst ? pair.First : pair.Second;
        NamedValue[] observed = Term.Levels.Count > 0 ? CommonLevels(Term) : Term.FewValues();
        IsNumeric = observed.Length == 0 && Knots.Count > 0;
        NamedValue[] missing = Term.MissingShare > 0 ? [new("(missing)", double.NaN, Term.MissingShare)] : [];
        Values = [.. observed, .. missing];
        Count = Math.Max(Term.Levels.Count, observed.Length) + missing.Length;
        Scale = Scale.OfBulk(Term);
    }

    public ShapeFunction Term { get; }

    /// <summary>Whether effects include the two features' own shapes.</summary>
    public bool AddsShapes { get; }

    /// <summary>Whether the feature is drawn on an axis of numbers.</summary>
    public bool IsNumeric { get; }

    /// <summary>The values that have no place on such an axis.</summary>
    public NamedValue[] Values { get; }

    /// <summary>The number of those, with the rare levels.</summary>
    public int Count { get; }

    public Scale Scale { get; }

    private IReadOnlyList<double> Knots => _isFirst ? _pair.FirstKnots : _pair.SecondKnots;

    /// <summary>The effect at a value of this feature and one of the other.</summary>
    public double Effect(double own, double other) => Alone(own, other)
        + (AddsShapes ? Term.Evaluate(own) + (_isFirst ? _pair.Second : _pair.First).Evaluate(other) : 0);

    /// <summary>The values through which to draw a curve along this feature.</summary>
    public double[] Trace(int steps)
    {
        // Between whole numbers, where no row lies, a smooth shape and a straight pair would add up to ripples.
        if (AddsShapes && Scale is { IsWhole: true, IsCompressed: false } && Scale.Length <= steps)
            return Term.Trace(Scale, (int)Math.Ceiling(Scale.Length), knots: []);
        return Term.Trace(Scale, steps, AddsShapes ? Knots.Concat(Term.Knots) : Knots);
    }

    /// <summary>The pair's coverage there.</summary>
    public double? Coverage(double own, double other) => _isFirst ? _pair.Coverage(own, other) : _pair.Coverage(other, own);

    /// <summary>The named values that account for most of the pair's variance, in their own order.</summary>
    public NamedValue[] Strongest(int count, PairSide other)
    {
        double[] probes = [.. other.IsNumeric ? other.Knots : [], .. other.Values.Select(value => value.Value)];
        return [.. Values.Index()
            .OrderByDescending(entry => (entry.Item.Share ?? 1) * probes.Sum(x => Math.Pow(Alone(entry.Item.Value, x), 2)))
            .Take(count)
            .OrderBy(entry => entry.Index)
            .Select(entry => entry.Item)];
    }

    /// <summary>Says how many of the named values are shown, unless all are.</summary>
    public string? NoteOn(int shown) =>
        shown < Count ? $"{Labels.Count(shown)} of {Labels.Count(Count)} levels" : null;

    /// <summary>Says how the axes of some sides differ from plain ones over the training range, if they do.</summary>
    public static string NoteOnAxes(params PairSide[] sides) => Labels.Notes(
        sides.Any(side => side.Scale.Low > side.Term.Minimum || side.Scale.High < side.Term.Maximum) ? "far 1% left out" : null,
        sides.Any(side => side.Scale.IsCompressed) ? "compressed axis" : null);

    private static NamedValue[] CommonLevels(ShapeFunction term) => [.. term.Levels
        .OrderByDescending(level => level.Share)
        .Take(MostCandidates)
        .OrderBy(level => level.Value)
        .Select(level => new NamedValue(level.Name, level.Value, level.Share))];

    private double Alone(double own, double other) => _isFirst ? _pair.Evaluate(own, other) : _pair.Evaluate(other, own);
}
