using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>
/// One plot in the report's style. Both axes run from 0 to 1, and the caller gives the ticks and margins, so that it
/// knows where every label falls.
/// </summary>
internal sealed class Chart
{
    public static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    public const double Top = 46;
    public const double Bottom = 24;
    private const double Inset = 10;
    private const double TitleSize = 13;

    // In lengths of an axis: far enough out to leave the plot in the right direction, and near enough for a renderer's
    // numbers.
    private const double FarthestPlace = 20;

    private readonly PlotModel _plot;
    private readonly List<XElement> _marks = [];
    private readonly string _title;

    public Chart(string title, double width, double height, double left, double right)
    {
        _title = title;
        Width = width;
        Height = height;
        Left = left;
        Right = right;
        _plot = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Arial",
            DefaultFontSize = Labels.FontSize,
            TextColor = Palette.Muted,
            Padding = new OxyThickness(0),
            PlotMargins = new OxyThickness(left, Top, right, Bottom),
            PlotAreaBorderThickness = new OxyThickness(0),
        };
    }

    public double Width { get; }

    public double Height { get; }

    public double Left { get; }

    public double Right { get; }

    public double PlotWidth => Width - Left - Right;

    public static double PlotHeight(double height) => height - Top - Bottom;

    /// <summary>The left margin that the labels of a vertical axis need.</summary>
    public static double MarginFor(IEnumerable<Tick> ticks) =>
        Inset + 6 + Math.Ceiling(ticks.Select(tick => Labels.Width(tick.Label)).DefaultIfEmpty().Max());

    /// <summary>A blank picture. It scales to the width of its container.</summary>
    public static XElement Picture(string title, double width, double height, IEnumerable<XElement> content) => new(
        Svg + "svg",
        new XAttribute("width", width),
        new XAttribute("height", height),
        new XAttribute("viewBox", FormattableString.Invariant($"0 0 {width} {height}")),
        new XAttribute("role", "img"),
        new XAttribute("font-family", "Arial, 'Liberation Sans', Helvetica, sans-serif"),
        new XElement(Svg + "title", Labels.Clean(title)),
        new XElement(
            Svg + "rect", new XAttribute("width", width), new XAttribute("height", height), new XAttribute("fill", "white")),
        content);

    /// <summary>Writes the title, a word at its right, and a line under them.</summary>
    public void Head(string note, string tag = "", OxyColor tagColor = default)
    {
        double room = Width - 3 * Inset - Labels.Width(tag, bold: true);
        Text(Inset, 14, Labels.Fit(_title, room, TitleSize, bold: true), Palette.Ink, size: TitleSize, bold: true);
        Text(Width - Inset, 14, tag, tagColor, "end", bold: true);
        Text(Inset, 31, Labels.Fit(note, Width - 2 * Inset), Palette.Muted);
    }

    /// <summary>Adds both axes, leaving out labels that would pass the picture's edge.</summary>
    public void Axes(IEnumerable<Tick> horizontal, IEnumerable<Tick> vertical, bool verticalGrid = false)
    {
        _plot.Axes.Add(new GivenAxis([.. horizontal.Where(IsInside)], hasGrid: verticalGrid)
        {
            Position = AxisPosition.Bottom,
            AxislineStyle = LineStyle.Solid,
            MajorTickSize = 3,
            Layer = verticalGrid ? AxisLayer.BelowSeries : AxisLayer.AboveSeries,
        });
        _plot.Axes.Add(new GivenAxis([.. vertical], hasGrid: !verticalGrid)
        {
            Position = AxisPosition.Left,
            TickStyle = TickStyle.None,
            MajorTickSize = 0,
            AxisTickToLabelDistance = 6,
        });

        bool IsInside(Tick tick) => Labels.Width(tick.Label) / 2 + 1 <= Math.Min(X(tick.Position), Width - X(tick.Position));
    }

    /// <summary>The pixel of a place on the horizontal axis.</summary>
    public double X(double place) => Left + place * PlotWidth;

    /// <summary>The pixel of a place on the vertical axis.</summary>
    public double Y(double place) => Top + (1 - place) * PlotHeight(Height);

    public void Line(
        IEnumerable<(double X, double Y)> points, OxyColor color, double thickness, LineStyle style = LineStyle.Solid)
    {
        var line = new LineSeries
        {
            Color = color,
            StrokeThickness = thickness,
            LineStyle = style,
            LineJoin = LineJoin.Round,
            MinimumSegmentLength = 1,
        };
        line.Points.AddRange(points.Select(ToPoint));
        _plot.Series.Add(line);
    }

    public void Band(IReadOnlyList<(double X, double Lower, double Upper)> points, OxyColor color)
    {
        PolygonAnnotation band = Area(Palette.Faint(color), shortestEdge: 1);
        band.Points.AddRange(points.Select(point => ToPoint((point.X, point.Lower))));
        band.Points.AddRange(points.Reverse().Select(point => ToPoint((point.X, point.Upper))));
        _plot.Annotations.Add(band);
    }

    /// <summary>
    /// Fills the outline of bars that stand side by side on the horizontal axis, from 0 to <paramref name="end"/>.
    /// </summary>
    public void Bars(IReadOnlyList<double> heights, double end)
    {
        PolygonAnnotation bars = Area(Palette.Density, shortestEdge: 0);
        bars.Points.Add(new DataPoint(0, 0));
        for (int k = 0; k < heights.Count; k++)
        {
            bars.Points.Add(new DataPoint(end * k / heights.Count, heights[k]));
            bars.Points.Add(new DataPoint(end * (k + 1) / heights.Count, heights[k]));
        }

        bars.Points.Add(new DataPoint(end, 0));
        _plot.Annotations.Add(bars);
    }

    /// <summary>Marks a point. One beyond the axes is drawn hollow at their edge.</summary>
    public void Dot(double x, double y, OxyColor color)
    {
        bool isInside = x is >= 0 and <= 1 && y is >= 0 and <= 1;
        _marks.Add(new XElement(
            Svg + "circle",
            new XAttribute("cx", Math.Round(X(Math.Clamp(x, 0, 1)), 1)),
            new XAttribute("cy", Math.Round(Y(Math.Clamp(y, 0, 1)), 1)),
            new XAttribute("r", 3),
            new XAttribute("stroke", Palette.Hex(color)),
            new XAttribute("fill", isInside ? Palette.Hex(color) : "white")));
    }

    /// <summary>Ties a place on the plot's right edge to a label that stands at another pixel's height.</summary>
    public void Leader(double place, double y, double length) => _marks.Add(new XElement(
        Svg + "path",
        new XAttribute("d", FormattableString.Invariant($"M{X(1) + 2:F1} {Y(place):F1}L{X(1) + length:F1} {y:F1}")),
        new XAttribute("stroke", Palette.Hex(Palette.Rule)),
        new XAttribute("stroke-width", 0.6)));

    /// <summary>
    /// Writes text around a pixel's height. Users' text comes this way, since OxyPlot would read "_{" and "^{" in it as
    /// markup.
    /// </summary>
    public void Text(
        double x,
        double y,
        string text,
        OxyColor color,
        string anchor = "start",
        double size = Labels.FontSize,
        bool bold = false)
    {
        if (text.Length > 0)
        {
            _marks.Add(new XElement(
                Svg + "text",
                new XAttribute("x", Math.Round(x, 1)),
                new XAttribute("y", Math.Round(y + 0.35 * size, 1)),
                new XAttribute("text-anchor", anchor),
                new XAttribute("font-size", size),
                bold ? new XAttribute("font-weight", "bold") : null,
                new XAttribute("fill", Palette.Hex(color)),
                text));
        }
    }

    public XElement ToSvg()
    {
        var exporter = new SvgExporter
        {
            Width = Width,
            Height = Height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
        };
        string drawn = exporter.ExportToString(_plot);

        // OxyPlot numbers every chart's clip paths from 1, and the charts of a page share their ids.
        string prefix = "c" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(drawn + _title)), 0, 6);
        XElement root = XElement.Parse(drawn
            .Replace("\"clipPath", $"\"{prefix}-", StringComparison.Ordinal)
            .Replace("#clipPath", $"#{prefix}-", StringComparison.Ordinal));
        root.Descendants().Attributes("font-family").Remove();
        return Picture(_title, Width, Height, root.Elements().Concat(_marks));
    }

    private static DataPoint ToPoint((double X, double Y) place) =>
        new(Math.Clamp(place.X, -FarthestPlace, FarthestPlace), Math.Clamp(place.Y, -FarthestPlace, FarthestPlace));

    private static PolygonAnnotation Area(OxyColor fill, double shortestEdge) => new()
    {
        Fill = fill,
        StrokeThickness = 0,
        Layer = AnnotationLayer.BelowSeries,
        MinimumSegmentLength = shortestEdge,
    };

    private sealed class GivenAxis : LinearAxis
    {
        private readonly double[] _places;

        public GivenAxis(Tick[] ticks, bool hasGrid)
        {
            _places = [.. ticks.Select(tick => Math.Clamp(tick.Position, 0, 1))];
            Minimum = 0;
            Maximum = 1;
            LabelFormatter = place => ticks[Array.IndexOf(_places, place)].Label;
            MajorGridlineStyle = hasGrid ? LineStyle.Solid : LineStyle.None;
            MajorGridlineColor = Palette.Grid;
            AxislineColor = Palette.Rule;
            TicklineColor = Palette.Rule;
        }

        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            majorLabelValues = _places;
            majorTickValues = _places;
            minorTickValues = [];
        }
    }
}
