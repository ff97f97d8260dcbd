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
internal sealed class Chart : Canvas
{
    // In lengths of an axis: far enough out to leave the plot in the right direction, and near enough for a renderer's
    // numbers.
    private const double FarthestPlace = 20;

    private readonly PlotModel _plot;

    public Chart(string title, double width, double height, double left, double right)
        : base(title, width, height)
    {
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

    public double Left { get; }

    public double Right { get; }

    public double PlotWidth => Width - Left - Right;

    public static double PlotHeight(double height) => height - Top - Bottom;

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

    /// <summary>Sets the plot apart from those on a shared scale, by a tint and a word in its upper corner.</summary>
    public void MarkAsMagnified(double times)
    {
        _plot.PlotAreaBackground = Palette.Magnified;
        Text(X(1) - 4, Top + 8, $"magnified ×{Labels.Number(Math.Round(times), 2)}", Palette.Ink, "end");
    }

    public void Line(
        IEnumerable<(double X, double Y)> points, OxyColor color, double thickness, LineStyle style = LineStyle.Solid)
    {
        var line = new LineSeries
        {
            Color = color,
            StrokeThickness = thickness,
            LineStyle = style,
            LineJoin = LineJoin.Round,
            MinimumSegmentLength = 0,
        };
        line.Points.AddRange(Corners(points));
        _plot.Series.Add(line);
    }

    public void Band(IReadOnlyList<(double X, double Lower, double Upper)> points, OxyColor color)
    {
        PolygonAnnotation band = Area(Palette.Faint(color));
        band.Points.AddRange(Corners(points.Select(point => (point.X, point.Lower))));
        band.Points.AddRange(Corners(points.Reverse().Select(point => (point.X, point.Upper))));
        _plot.Annotations.Add(band);
    }

    /// <summary>
    /// Fills the outline of bars that stand side by side on the horizontal axis, from 0 to <paramref name="end"/>.
    /// </summary>
    public void Bars(IReadOnlyList<double> heights, double end)
    {
        PolygonAnnotation bars = Area(Palette.Density);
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
        Circle(X(Math.Clamp(x, 0, 1)), Y(Math.Clamp(y, 0, 1)), color, isHollow: !isInside);
    }

    /// <summary>Ties a place on the plot's right edge to a label that stands at another pixel's height.</summary>
    public void Leader(double place, double y, double length) => Segment(X(1) + 2, Y(place), X(1) + length, y, Palette.Rule, 0.6);

    protected override IEnumerable<XElement> Background()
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
        string prefix = "c" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(drawn + Title)), 0, 6);
        XElement root = XElement.Parse(drawn
            .Replace("\"clipPath", $"\"{prefix}-", StringComparison.Ordinal)
            .Replace("#clipPath", $"#{prefix}-", StringComparison.Ordinal));
        root.Descendants().Attributes("font-family").Remove();
        return root.Elements();
    }

    // OxyPlot's own thinning goes by distance, which would tilt a jump.
    private IEnumerable<DataPoint> Corners(IEnumerable<(double X, double Y)> places)
    {
        DataPoint[] points = [.. places.Select(ToPoint)];
        return Polyline.Corners(Array.ConvertAll(points, point => (X(point.X), Y(point.Y)))).Select(k => points[k]);
    }

    private static DataPoint ToPoint((double X, double Y) place) =>
        new(Math.Clamp(place.X, -FarthestPlace, FarthestPlace), Math.Clamp(place.Y, -FarthestPlace, FarthestPlace));

    private static PolygonAnnotation Area(OxyColor fill) => new()
    {
        Fill = fill,
        StrokeThickness = 0,
        Layer = AnnotationLayer.BelowSeries,
        MinimumSegmentLength = 0,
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
