using System.Xml.Linq;
using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>A picture in the report's style, with a heading, and marks that are placed by the pixel.</summary>
internal class Canvas(string title, double width, double height)
{
    public static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    /// <summary>The room that the heading takes.</summary>
    public const double Top = 46;

    /// <summary>The room that the labels of a horizontal axis take.</summary>
    public const double Bottom = 24;

    /// <summary>From the picture's edges to its text.</summary>
    public const double Inset = 10;

    private const double TitleSize = 13;

    private readonly List<XElement> _marks = [];

    public string Title => title;

    public double Width => width;

    public double Height => height;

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

    /// <summary>A path's data through some pixels.</summary>
    public static string Through((double X, double Y)[] pixels) => "M" + string.Join(
        'L', Polyline.Corners(pixels).Select(k => FormattableString.Invariant($"{pixels[k].X:0.#} {pixels[k].Y:0.#}")));

    public static XElement Stroke(string data, OxyColor color, double thickness) => new(
        Svg + "path",
        new XAttribute("d", data),
        new XAttribute("fill", "none"),
        new XAttribute("stroke", Palette.Hex(color)),
        new XAttribute("stroke-width", thickness));

    public void Add(XElement mark) => _marks.Add(mark);

    /// <summary>Writes the title, a word at its right, and a line under them, which may end in a column's heading.</summary>
    public void Head(string note, string tag = "", OxyColor tagColor = default, string column = "")
    {
        double room = Width - 3 * Inset - Labels.Width(tag, bold: true);
        Text(Inset, 14, Labels.Fit(Title, room, TitleSize, bold: true), Palette.Ink, size: TitleSize, bold: true);
        Text(Width - Inset, 14, tag, tagColor, "end", bold: true);
        Text(Inset, 31, Labels.Fit(note, Width - 2 * Inset - Labels.Width(column)), Palette.Muted);
        Text(Width - Inset, 31, column, Palette.Muted, "end");
    }

    public void Segment(double x1, double y1, double x2, double y2, OxyColor color, double thickness = 1) =>
        Add(Stroke(Through([(x1, y1), (x2, y2)]), color, thickness));

    public void Fill(OxyRect box, OxyColor color) => Add(new XElement(
        Svg + "rect",
        new XAttribute("x", Math.Round(box.Left, 1)),
        new XAttribute("y", Math.Round(box.Top, 1)),
        new XAttribute("width", Math.Round(box.Width, 1)),
        new XAttribute("height", Math.Round(box.Height, 1)),
        new XAttribute("fill", Palette.Hex(color))));

    /// <summary>Marks a box as having no data. Unlike a grey, lines cannot be taken for an effect of 0.</summary>
    public void Hatch(OxyRect box)
    {
        const double Spacing = 6;
        IEnumerable<string> diagonals = Enumerable.Range(1, (int)((box.Width + box.Height) / Spacing))
            .Select(k => k * Spacing)
            .Select(reach => Through([
                (box.Left + Math.Min(reach, box.Width), box.Top + Math.Max(reach - box.Width, 0)),
                (box.Left + Math.Max(reach - box.Height, 0), box.Top + Math.Min(reach, box.Height))]));
        Add(Stroke(string.Concat(diagonals), Palette.Density, 1));
    }

    public void Circle(double x, double y, OxyColor color, bool isHollow = false) => Add(new XElement(
        Svg + "circle",
        new XAttribute("cx", Math.Round(x, 1)),
        new XAttribute("cy", Math.Round(y, 1)),
        new XAttribute("r", 3),
        new XAttribute("stroke", Palette.Hex(color)),
        new XAttribute("fill", isHollow ? "white" : Palette.Hex(color))));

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
            Add(new XElement(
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

    /// <summary>Writes the ticks under a box. A label that would pass either of two pixels is moved in, or left out.</summary>
    public void TicksUnder(OxyRect box, IEnumerable<Tick> ticks, double leftmost, double rightmost)
    {
        const double Gap = 4;
        foreach (Tick tick in ticks)
        {
            double x = box.Left + tick.Position * box.Width;
            double half = Labels.Width(tick.Label) / 2;
            double center = Math.Min(Math.Max(x, leftmost + half), rightmost - half);
            bool isCrowded = x - half < leftmost && leftmost > box.Left;
            if (isCrowded || center - half < leftmost - 1)
                continue;
            Segment(x, box.Bottom, x, box.Bottom + 3, Palette.Rule);
            Text(center, box.Bottom + 11, tick.Label, Palette.Muted, "middle");
            leftmost = center + half + Gap;
        }
    }

    public XElement ToSvg() => Picture(Title, Width, Height, Background().Concat(_marks));

    /// <summary>What lies under the marks.</summary>
    protected virtual IEnumerable<XElement> Background() => [];
}
