using System.Xml.Linq;
using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>
/// Draws a model's terms on one scale of effects, so that their sizes can be compared by eye. One that is too small to be read
/// there is magnified, and marked.
/// </summary>
internal sealed class ShapeCharts
{
    public const double Width = 280;
    public const double Height = 224;

    // A point about every two pixels, and as many levels as have room for their names.
    private const int Points = 120;
    private const int MostLevels = 10;

    // A term is magnified if it would fit this many times into the shared scale.
    private const double LeastMagnification = 3;

    // Of the plot's height, for the word that marks a magnified term.
    private const double MarkHeight = 0.1;

    // Of the plot's width, for the dots beside the numbers.
    private const double MostAsideShare = 0.6;

    // In pixels.
    private const double AsideWidth = 52;
    private const double LevelNameWidth = 96;
    private const double ShareWidth = 46;
    private const double LineHeight = 13;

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
        _effects = ScaleOf(active, bulk);
    }

    /// <summary>A term on the shared scale or, if it is small, on its own.</summary>
    public XElement Draw(ShapeFunction term)
    {
        Scale own = ScaleOf([term], _effects);
        return Draw(term, term.HasOwnEffect() && LeastMagnification * own.Length <= _effects.Length ? own : _effects);
    }

    /// <summary>A term on the shared scale, however small it is.</summary>
    public XElement DrawToScale(ShapeFunction term) => Draw(term, _effects);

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

    private static bool IsDrawnAsDots(ShapeFunction term) => term.Levels.Count > 0 || term.HasTwoValues();

    // The rows of a chart of dots.
    private static NamedValue[] Rows(ShapeFunction term) => term.Levels.Count > 0
        ? [.. ShownLevels(term).Select(level => new NamedValue(level.Name, level.Value, level.Share))]
        : term.FewValues();

    private static string NoteOnDots(ShapeFunction term, List<NamedValue> rows)
    {
        if (term.Levels.Count == 0)
            return $"difference {Labels.Number(term.Evaluate(rows[1].Value) - term.Evaluate(rows[0].Value))}";
        string shown = rows.Count < term.Levels.Count ? $"{rows.Count} of " : "";
        string? spread = term.RandomStandardDeviation is double deviation ? $"random, SD {Labels.Number(deviation)}" : null;
        return Labels.Notes($"{shown}{Labels.Count(term.Levels.Count)} levels", spread);
    }

    private static double[] Trace(ShapeFunction term) => term.Trace(Scale.Of(term), Points, term.Knots);

    private static IEnumerable<double> BulkValues(ShapeFunction term) => term.Percentiles.Count == 0 || IsDrawnAsDots(term)
        ? DrawnValues(term)
        : WithDots(term, term.Percentiles.Take(2..^2).Select(value => (double)value));

    private static IEnumerable<double> DrawnValues(ShapeFunction term) =>
        WithDots(term, IsDrawnAsDots(term) ? Rows(term).Select(row => row.Value) : Trace(term));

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

    // What holds some terms, their bands and 0, within limits.
    private Scale ScaleOf(ShapeFunction[] terms, Scale limits) => Scale.Around(terms
        .SelectMany(term => DrawnValues(term).SelectMany(x => Extent(term, x)))
        .Append(0)
        .Select(effect => Math.Clamp(effect, limits.Low, limits.High)));

    // Refits also show the noise of selection, so their band is preferred to the posterior's.
    private Func<double, (double Lower, double Upper)>? BandOf(ShapeFunction term)
    {
        if (_uncertainty is not null)
            return x => _uncertainty[term].Band(x);
        return term.InclusionProbability is null ? null : x => term.Band(x);
    }

    private double[] Extent(ShapeFunction term, double x) =>
        BandOf(term)?.Invoke(x) is var (lower, upper) ? [lower, upper] : [term.Evaluate(x)];

    private void Head(Chart chart, ShapeFunction term, string note, string column = "")
    {
        string tag = Labels.Of(term.Status);
        if (_uncertainty is not null)
            tag += $" in {Labels.Percent(_uncertainty[term].Frequency(term.Status))} of refits";
        chart.Head(note, tag, Palette.Of(term.Status), column);
    }

    private XElement Draw(ShapeFunction term, Scale effects)
    {
        bool isMagnified = effects != _effects;
        double headroom = isMagnified ? MarkHeight : 0;
        Chart chart = IsDrawnAsDots(term) ? DrawDots(term, effects, headroom) : DrawCurve(term, effects, headroom);
        if (isMagnified)
            chart.MarkAsMagnified(_effects.Length / effects.Length);
        return chart.ToSvg();
    }

    private Chart DrawCurve(ShapeFunction term, Scale effects, double headroom)
    {
        Scale scale = Scale.Of(term);
        effects = new Scale(effects.Low - Density.Height / 2 * effects.Length, effects.High + headroom * effects.Length);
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
        Head(chart, term, Labels.Notes(shapeNote, axisNote, cycleNote, missingNote));

        if (Density.Bars(term, scale) is { Length: > 0 } bars)
            chart.Bars(bars, end);
        chart.Line([(0, effects.Place(0)), (1, effects.Place(0))], Palette.Rule, 1);
        double[] xs = Trace(term);
        if (BandOf(term) is { } band)
            chart.Band([.. xs.Select(x => BandAt(band, x))], color);
        chart.Line(xs.Select(x => (end * scale.Place(x), effects.Place(term.Evaluate(x)))), color, 2);

        // With few values, the rows lie only at their dots.
        IEnumerable<double> specials = term.SpecialValues.Where(special => IsInRange(term, special)).Select(own => own.Value);
        foreach (double x in specials.Union(term.FewValues().Select(few => few.Value)))
            DrawDot(end * scale.Place(x), x);
        foreach ((int k, (_, double value)) in aside.Index())
            DrawDot(PlaceAside(k), value);
        return chart;

        double PlaceAside(int k) => 1 - (10 + (aside.Length - 1 - k) * asideWidth) / chart.PlotWidth;

        void DrawDot(double place, double x)
        {
            chart.Line(Extent(term, x).Select(effect => (place, effects.Place(effect))), Palette.Faint(color), 7);
            chart.Dot(place, effects.Place(term.Evaluate(x)), color);
        }

        (double X, double Lower, double Upper) BandAt(Func<double, (double, double)> band, double x)
        {
            (double lower, double upper) = band(x);
            return (end * scale.Place(x), effects.Place(lower), effects.Place(upper));
        }
    }

    private Chart DrawDots(ShapeFunction term, Scale effects, double headroom)
    {
        List<NamedValue> rows = [.. Rows(term)];
        string note = NoteOnDots(term, rows);
        if (term.MissingShare > 0)
            rows.Add(new NamedValue("(missing)", double.NaN, term.MissingShare));
        OxyColor color = Palette.Of(term.Status);
        bool mayWrap = 2 * LineHeight * rows.Count <= (1 - headroom) * Chart.PlotHeight(Height);
        string[][] names =
            [.. rows.Select(row => mayWrap ? Labels.Wrap(row.Name, LevelNameWidth) : [Labels.Fit(row.Name, LevelNameWidth)])];
        double left = Math.Max(Chart.MarginFor(names.SelectMany(lines => lines, (_, line) => new Tick(0, line))), ShareWidth);
        var chart = new Chart(term.Name, Width, Height, left, right: ShareWidth);
        chart.Axes(effects.Ticks(chart.PlotWidth), [], verticalGrid: true);
        Head(chart, term, note, column: "share");
        chart.Line([(effects.Place(0), 0), (effects.Place(0), 1 - headroom)], Palette.Rule, 1);
        foreach ((int k, (_, double value, double? share)) in rows.Index())
        {
            double y = (1 - headroom) * (1 - (k + 0.5) / rows.Count);
            double x = effects.Place(term.Evaluate(value));
            chart.Line(Extent(term, value).Select(effect => (effects.Place(effect), y)), Palette.Faint(color), 7);
            chart.Line([(effects.Place(0), y), (x, y)], color, 1.5);
            chart.Dot(x, y, color);
            double top = chart.Y(y) - (names[k].Length - 1) * LineHeight / 2;
            foreach ((int line, string text) in names[k].Index())
                chart.Text(chart.Left - 6, top + line * LineHeight, text, Palette.Ink, "end");
            chart.Text(Width - Canvas.Inset, chart.Y(y), share is double known ? Labels.Percent(known) : "", Palette.Muted, "end");
        }

        return chart;
    }
}
