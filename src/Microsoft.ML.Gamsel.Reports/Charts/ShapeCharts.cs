using System.Xml.Linq;
using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Draws a model's terms on one scale of effects, so that their sizes can be compared by eye.</summary>
internal sealed class ShapeCharts
{
    public const double Width = 280;
    public const double Height = 210;

    // A point about every two pixels, and as many levels as have room for their names.
    private const int Points = 120;
    private const int MostLevels = 10;
    private const int DensityBins = 32;

    // Of the plot's height. Even the lowest bar stays visible.
    private const double DensityHeight = 0.14;
    private const double LowestBar = 0.01;

    // Of the plot's width, for the dots beside the numbers.
    private const double MostAsideShare = 0.6;

    // In pixels.
    private const double AsideWidth = 52;
    private const double LevelNameWidth = 96;

    private readonly Dictionary<ShapeFunction, TermUncertainty>? _uncertainty;
    private readonly Scale _effects;

    public ShapeCharts(AdditiveModelParameters model, ModelUncertainty? uncertainty)
    {
        _uncertainty = uncertainty?.Terms.ToDictionary(term => term.Shape);

        // A few far rows must not flatten every chart, so the scale goes only so far beyond the effects of the bulk of
        // the data.
        ShapeFunction[] active = [.. model.Terms.Where(term => term.HasOwnEffect())];
        IEnumerable<double> bulkEffects = active.SelectMany(term => BulkValues(term).Select(term.Evaluate));
        Scale bulk = Scale.Around(bulkEffects.Append(0), margin: 0.3);
        IEnumerable<double> allEffects = active.SelectMany(term => DrawnValues(term).SelectMany(x => Extent(term, x)));
        _effects = Scale.Around(allEffects.Append(0).Select(effect => Math.Clamp(effect, bulk.Low, bulk.High)));
    }

    public XElement Draw(ShapeFunction term) => term.Levels.Count > 0 ? DrawLevels(term) : DrawNumeric(term);

    /// <summary>Some terms side by side in one picture.</summary>
    public XElement DrawGrid(string title, IReadOnlyList<ShapeFunction> terms, int columns)
    {
        double width = Width * Math.Min(columns, terms.Count);
        double height = Height * Math.Ceiling((double)terms.Count / columns);
        return Chart.Picture(title, width, height, terms.Select(Cell));

        XElement Cell(ShapeFunction term, int k)
        {
            string move = FormattableString.Invariant($"translate({Width * (k % columns)} {Height * (k / columns)})");
            return new XElement(Chart.Svg + "g", new XAttribute("transform", move), Draw(term).Elements());
        }
    }

    // The levels that account for most of the term's variance, from the highest effect down.
    private static LevelEffect[] ShownLevels(ShapeFunction term) => [.. term.Levels
        .OrderByDescending(level => level.Share * level.Effect * level.Effect)
        .ThenByDescending(level => level.Share)
        .Take(MostLevels - (term.MissingShare > 0 ? 1 : 0))
        .OrderByDescending(level => level.Effect)];

    private static IEnumerable<double> BulkValues(ShapeFunction term) => term.Percentiles.Count == 0
        ? DrawnValues(term)
        : WithDots(term, term.Percentiles.Take(2..^2).Select(value => (double)value));

    private static IEnumerable<double> DrawnValues(ShapeFunction term) => term.Levels.Count > 0
        ? WithDots(term, ShownLevels(term).Select(level => level.Value))
        : WithDots(term, Grid().Select(Scale.Of(term).ValueAt));

    private static IEnumerable<double> WithDots(ShapeFunction term, IEnumerable<double> values) =>
        values.Concat(term.SpecialValues.Select(special => special.Value)).Concat(term.MissingShare > 0 ? [double.NaN] : []);

    // The dots that have no place on the axis of numbers.
    private static (string Name, double Value)[] DotsAside(ShapeFunction term) =>
    [
        .. term.SpecialValues.Where(special => !IsInRange(term, special)).Select(special => (special.Name, special.Value)),
        .. term.MissingShare > 0 ? [("missing", double.NaN)] : Array.Empty<(string, double)>(),
    ];

    private static bool IsInRange(ShapeFunction term, LevelEffect special) =>
        special.Value >= term.Minimum && special.Value <= term.Maximum;

    // The line and its band pass a special value by, and leave it to its dot.
    private static double OnCurve(ShapeFunction term, double x) =>
        term.SpecialValues.Any(special => special.Value == (float)x) ? float.BitIncrement((float)x) : x;

    private static IEnumerable<double> Grid() => Enumerable.Range(0, Points + 1).Select(k => (double)k / Points);

    // The histogram's equal bins say little on a compressed axis, where the percentiles are spread over new ones instead.
    private static double[] Density(ShapeFunction term, Scale scale)
    {
        if (!scale.IsCompressed)
            return [.. term.Histogram.Select(share => (double)share)];
        var shares = new double[DensityBins];
        double lastBin = DensityBins - 1e-6;
        double[] edges = [.. term.Percentiles.Select(value => Math.Clamp(scale.Place(value) * DensityBins, 0, lastBin))];
        foreach ((double from, double to) in edges.Zip(edges.Skip(1)))
        {
            for (int bin = (int)from; bin <= (int)to; bin++)
                shares[bin] += to > from ? (Math.Min(to, bin + 1) - Math.Max(from, bin)) / (to - from) : 1;
        }

        return shares;
    }

    // Refits also show the noise of selection, so their band is preferred to the posterior's.
    private Func<double, (double Lower, double Upper)>? BandOf(ShapeFunction term)
    {
        if (_uncertainty is not null)
            return x => _uncertainty[term].Band(x);
        return term.InclusionProbability is null ? null : x => term.Band(x);
    }

    private double[] Extent(ShapeFunction term, double x) =>
        BandOf(term)?.Invoke(x) is var (lower, upper) ? [lower, upper] : [term.Evaluate(x)];

    private void Head(Chart chart, ShapeFunction term, params string?[] notes)
    {
        string tag = Labels.Of(term.Status);
        if (_uncertainty is not null)
            tag += $" in {Labels.Percent(_uncertainty[term].Frequency(term.Status))} of refits";
        chart.Head(Labels.Notes(notes), tag, Palette.Of(term.Status));
    }

    private XElement DrawNumeric(ShapeFunction term)
    {
        Scale scale = Scale.Of(term);
        Scale effects = _effects with { Low = _effects.Low - DensityHeight / 2 * (_effects.High - _effects.Low) };
        OxyColor color = Palette.Of(term.Status);
        Tick[] vertical = effects.Ticks(Chart.PlotHeight(Height), isVertical: true);
        var chart = new Chart(term.Name, Width, Height, Chart.MarginFor(vertical), right: 16);

        // The numbers end early where far codes and the missing value need places beside them.
        (string Name, double Value)[] aside = DotsAside(term);
        double asideWidth = Math.Min(AsideWidth, MostAsideShare * chart.PlotWidth / Math.Max(aside.Length, 1));
        double end = 1 - aside.Length * asideWidth / chart.PlotWidth;
        IEnumerable<Tick> horizontal = [];
        if (term.MissingShare < 1)
            horizontal = scale.TicksOf(term, end * chart.PlotWidth).Select(tick => tick with { Position = end * tick.Position });
        if (aside.Length > 0)
        {
            horizontal = horizontal
                .Where(tick => chart.X(tick.Position) + (Labels.Width(tick.Label) + asideWidth) / 2 < chart.X(PlaceAside(0)))
                .Concat(aside.Select((dot, k) => new Tick(PlaceAside(k), Labels.Fit(dot.Name, asideWidth))));
        }

        chart.Axes(horizontal, vertical);
        string? shapeNote = term.Status switch
        {
            TermStatus.Linear => $"slope {Labels.Number(term.Slope)}{(term.DatePart == DatePart.Time ? " a day" : "")}",
            TermStatus.Nonlinear when term.DegreesOfFreedom > 0 => $"{Labels.Number(term.DegreesOfFreedom, 2)} df",
            _ => null,
        };
        string? axisNote = scale.IsCompressed ? "compressed axis" : null;
        string? cycleNote = term is { Period: double period, DatePart: null } ? $"period {Labels.Number(period, 5)}" : null;
        string? missingNote = term.MissingShare > 0 ? $"{Labels.Percent(term.MissingShare)} missing" : null;
        Head(chart, term, shapeNote, axisNote, cycleNote, missingNote);

        double[] density = Density(term, scale);
        if (density.Sum() > 0)
            chart.Bars([.. density.Select(share => BarHeight(share / density.Max()))], end);
        chart.Line([(0, effects.Place(0)), (1, effects.Place(0))], Palette.Rule, 1);
        if (BandOf(term) is { } band)
            chart.Band([.. Grid().Select(place => BandAt(band, place))], color);
        chart.Line(Grid().Select(place => (end * place, effects.Place(term.Evaluate(CurveAt(place))))), color, 2);
        foreach (LevelEffect special in term.SpecialValues.Where(special => IsInRange(term, special)))
            DrawDot(end * scale.Place(special.Value), special.Value);
        foreach ((int k, (_, double value)) in aside.Index())
            DrawDot(PlaceAside(k), value);
        return chart.ToSvg();

        double CurveAt(double place) => OnCurve(term, scale.ValueAt(place));

        double PlaceAside(int k) => 1 - (10 + (aside.Length - 1 - k) * asideWidth) / chart.PlotWidth;

        void DrawDot(double place, double x)
        {
            chart.Line(Extent(term, x).Select(effect => (place, effects.Place(effect))), Palette.Faint(color), 7);
            chart.Dot(place, effects.Place(term.Evaluate(x)), color);
        }

        static double BarHeight(double share) => share > 0 ? Math.Max(DensityHeight * Math.Sqrt(share), LowestBar) : 0;

        (double X, double Lower, double Upper) BandAt(Func<double, (double, double)> band, double place)
        {
            (double lower, double upper) = band(CurveAt(place));
            return (end * place, effects.Place(lower), effects.Place(upper));
        }
    }

    private XElement DrawLevels(ShapeFunction term)
    {
        LevelEffect[] levels = ShownLevels(term);
        List<(string Name, double Value, double Share)> rows =
            [.. levels.Select(level => (Labels.Fit(level.Name, LevelNameWidth), level.Value, level.Share))];
        if (term.MissingShare > 0)
            rows.Add(("(missing)", double.NaN, term.MissingShare));
        OxyColor color = Palette.Of(term.Status);
        double left = Chart.MarginFor(rows.Select(row => new Tick(0, row.Name)));
        var chart = new Chart(term.Name, Width, Height, left, right: 44);
        chart.Axes(_effects.Ticks(chart.PlotWidth), [], verticalGrid: true);
        string shown = levels.Length < term.Levels.Count ? $"{levels.Length} of " : "";
        string detail = term.RandomStandardDeviation is double spread
            ? $"random, with SD {Labels.Number(spread)}"
            : "with their shares of the data";
        Head(chart, term, $"{shown}{Labels.Count(term.Levels.Count)} levels, {detail}");
        chart.Line([(_effects.Place(0), 0), (_effects.Place(0), 1)], Palette.Rule, 1);
        foreach ((int k, (string name, double value, double share)) in rows.Index())
        {
            double y = 1 - (k + 0.5) / rows.Count;
            double x = _effects.Place(term.Evaluate(value));
            chart.Line(Extent(term, value).Select(effect => (_effects.Place(effect), y)), Palette.Faint(color), 7);
            chart.Line([(_effects.Place(0), y), (x, y)], color, 1.5);
            chart.Dot(x, y, color);
            chart.Text(chart.Left - 6, chart.Y(y), name, Palette.Ink, "end");
            chart.Text(Width - 10, chart.Y(y), Labels.Percent(share), Palette.Muted, "end");
        }

        return chart.ToSvg();
    }
}
