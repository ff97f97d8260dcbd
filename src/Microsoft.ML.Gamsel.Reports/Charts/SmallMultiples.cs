using System.Xml.Linq;
using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Draws a pair of a number and levels as a small chart for each level, all on one scale.</summary>
internal static class SmallMultiples
{
    // Three by three, beyond which neither a curve nor its level's name can be read.
    private const int MostPanels = 9;

    // With the shapes added, panels look alike, so each shows the others' curves in grey. More would be a tangle.
    private const int MostPanelsCompared = 3;

    // A point about every two pixels of the widest panel.
    private const int Points = 80;

    // A low panel needs its ticks closer than a chart's, or 0 would be the only one.
    private const double TickDensity = 1.8;

    // In pixels: between panels, for a line of text, and for the dot of missing values.
    private const double Gap = 10;
    private const double LineHeight = 16;
    private const double MissingWidth = 14;

    /// <returns>A note for the heading.</returns>
    public static string? Draw(Canvas canvas, PairSide number, PairSide levels, Func<double?, bool> hasData)
    {
        NamedValue[] shown = levels.Strongest(MostPanels, number);
        double[] xs = number.Trace(Points);
        double[] specials = [.. number.Term.SpecialValues
            .Select(special => special.Value)
            .Where(x => number.AddsShapes && number.Scale.Holds(x))];
        bool hasMissing = number.Values.Length > 0;
        IEnumerable<double> seen =
            from level in shown
            from x in xs.Concat(specials).Concat(hasMissing ? [double.NaN] : [])
            where hasData(number.Coverage(x, level.Value))
            select number.Effect(x, level.Value);
        Scale effects = Scale.Around(seen.Append(0));

        int columns = shown.Length <= 4 ? Math.Clamp(shown.Length, 1, 2) : 3;
        int rows = Math.Max((shown.Length + columns - 1) / columns, 1);
        double rowHeight = (canvas.Height - Canvas.Top - Canvas.Bottom - LineHeight) / rows;
        Tick[] vertical = effects.Ticks((rowHeight - LineHeight) * (rows > 1 ? TickDensity : 1), isVertical: true);
        double left = Canvas.MarginFor(vertical);
        double width = (canvas.Width - left - Canvas.Inset + Gap) / columns - Gap;
        double curveWidth = width - (hasMissing ? MissingWidth : 0);
        Tick[] horizontal = HorizontalTicks(number, curveWidth);
        bool isCompared = number.AddsShapes && shown.Length <= MostPanelsCompared;
        foreach ((int k, NamedValue level) in shown.Index())
        {
            double top = Canvas.Top + k / columns * rowHeight + LineHeight;
            var box = new OxyRect(left + k % columns * (width + Gap), top, width, rowHeight - LineHeight);
            DrawFrame(canvas, box, effects.Place(0), k % columns == 0 ? vertical : []);
            canvas.Text(box.Left, top - 7, Title(levels.Term, level, width), Palette.Ink);

            var curveBox = new OxyRect(box.Left, box.Top, curveWidth, box.Height);
            HatchGaps(canvas, curveBox, Curve(level));
            foreach (NamedValue other in shown.Where(other => isCompared && other != level))
                DrawCurve(canvas, curveBox, Curve(other), Palette.Rule, 0.8);
            DrawCurve(canvas, curveBox, Curve(level), Palette.Pair, 1.6);
            foreach (Point dot in specials.Select(x => PointAt(x, level)).Where(dot => dot.HasData))
                canvas.Circle(box.Left + dot.X * curveWidth, box.Bottom - dot.Y * box.Height, Palette.Pair);
            if (hasMissing && PointAt(double.NaN, level) is { HasData: true } missing)
                canvas.Circle(box.Right - MissingWidth / 2 + 2, box.Bottom - missing.Y * box.Height, Palette.Pair);
            if (k / columns == rows - 1)
                canvas.TicksUnder(curveBox, horizontal, box.Left - 2, box.Right + 2);
        }

        double room = canvas.Width - left - Canvas.Inset;
        canvas.Text(left + room / 2, canvas.Height - 13, Labels.Fit(number.Term.Name, room), Palette.Ink, "middle");
        return Labels.Notes(levels.NoteOn(shown.Length), PairSide.NoteOnAxes(number), hasMissing ? "dot: missing" : null);

        Point[] Curve(NamedValue level) => [.. xs.Select(x => PointAt(x, level))];

        Point PointAt(double x, NamedValue level) =>
            new(number.Scale.Place(x), effects.Place(number.Effect(x, level.Value)), hasData(number.Coverage(x, level.Value)));
    }

    private static Tick[] HorizontalTicks(PairSide number, double width)
    {
        // The outer labels move in to stay under their panel, which takes some of the room.
        Tick[] ticks = number.Scale.TicksOf(number.Term, width - 3 * Gap);

        // One tick gives no scale, and the ends do.
        Tick[] ends = [new(0, Label(number.Scale.Low)), new(1, Label(number.Scale.High))];
        bool fit = ends.Sum(end => Labels.Width(end.Label)) + Gap <= width;
        return ticks.Length < 2 && fit && ends[0].Label != ends[1].Label ? ends : ticks;

        string Label(double x) => number switch
        {
            { Term.DatePart: not null } => number.Term.Format(x),
            { Scale.IsWhole: true } => number.Scale.TickAt(x).Label,
            _ => Labels.Number(x),
        };
    }

    // A bare number says little, so it gets its feature's name where there is room.
    private static string Title(ShapeFunction term, NamedValue level, double width)
    {
        string share = level.Share is double known ? $" ({Labels.Percent(known)})" : "";
        string named = Labels.Clean($"{term.Name} = {level.Name}");
        string[] titles = term.Levels.Count > 0 ? [named + share] : [named + share, named];
        return Array.Find(titles, title => Labels.Width(title) <= width)
            ?? Labels.Fit(level.Name, width - Labels.Width(share)) + share;
    }

    private static void DrawFrame(Canvas canvas, OxyRect box, double zero, Tick[] ticks)
    {
        canvas.Fill(box, Palette.Panel);
        canvas.Segment(box.Left, box.Bottom - zero * box.Height, box.Right, box.Bottom - zero * box.Height, Palette.Rule);
        foreach (Tick tick in ticks)
        {
            double y = box.Bottom - tick.Position * box.Height;
            canvas.Segment(box.Left - 3, y, box.Left, y, Palette.Rule);
            canvas.Text(box.Left - 6, Math.Min(y, box.Bottom - 3), tick.Label, Palette.Muted, "end");
        }
    }

    // Where the level has no data, the panel is hatched, up to halfway to the next point that has some.
    private static void HatchGaps(Canvas canvas, OxyRect box, Point[] points)
    {
        foreach ((int start, int end) in Runs(points, hasData: false))
            canvas.Hatch(new OxyRect(Before(start), box.Top, Before(end) - Before(start), box.Height));

        double Before(int k) =>
            box.Left + box.Width * (points[Math.Max(k - 1, 0)].X + points[Math.Min(k, points.Length - 1)].X) / 2;
    }

    private static void DrawCurve(Canvas canvas, OxyRect box, Point[] points, OxyColor color, double thickness)
    {
        foreach ((int start, int end) in Runs(points, hasData: true))
        {
            (double, double)[] pixels =
                Array.ConvertAll(points[start..end], point => (box.Left + point.X * box.Width, box.Bottom - point.Y * box.Height));

            // A lone point shows as the round caps of a line with no length.
            XElement line = Canvas.Stroke(Canvas.Through([.. pixels, pixels[^1]]), color, thickness);
            line.Add(new XAttribute("stroke-linejoin", "round"), new XAttribute("stroke-linecap", "round"));
            canvas.Add(line);
        }
    }

    private static IEnumerable<(int Start, int End)> Runs(Point[] points, bool hasData)
    {
        int start = 0;
        for (int end = 1; end <= points.Length; end++)
        {
            if (end < points.Length && points[end].HasData == points[start].HasData)
                continue;
            if (points[start].HasData == hasData)
                yield return (start, end);
            start = end;
        }
    }

    // Its places on a panel's two axes.
    private readonly record struct Point(double X, double Y, bool HasData);
}
