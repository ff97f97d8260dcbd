using System.Xml.Linq;
using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Draws a pair of a number and levels as a small chart for each level, all on one scale.</summary>
internal static class SmallMultiples
{
    // Three by three, beyond which neither a curve nor its level's name can be read.
    private const int MostPanels = 9;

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
        double[] xs = [.. Enumerable.Range(0, Points + 1).Select(k => number.Scale.ValueAt((double)k / Points))];
        bool hasMissing = number.Values.Length > 0;
        IEnumerable<double> seen =
            from level in shown
            from x in hasMissing ? xs.Append(double.NaN) : xs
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
        foreach ((int k, NamedValue level) in shown.Index())
        {
            double top = Canvas.Top + k / columns * rowHeight + LineHeight;
            var box = new OxyRect(left + k % columns * (width + Gap), top, width, rowHeight - LineHeight);
            DrawFrame(canvas, box, effects.Place(0), k % columns == 0 ? vertical : []);
            canvas.Text(box.Left, top - 7, Title(levels.Term, level, width), Palette.Ink);

            var curveBox = new OxyRect(box.Left, box.Top, curveWidth, box.Height);
            DrawCurve(canvas, curveBox, [.. xs.Select(x => PointAt(x, level))]);
            if (hasMissing && PointAt(double.NaN, level) is (double place, true))
                canvas.Circle(box.Right - MissingWidth / 2 + 2, box.Bottom - place * box.Height, Palette.Pair);
            if (k / columns == rows - 1)
                canvas.TicksUnder(curveBox, horizontal, box.Left - 2, box.Right + 2);
        }

        double room = canvas.Width - left - Canvas.Inset;
        canvas.Text(left + room / 2, canvas.Height - 13, Labels.Fit(number.Term.Name, room), Palette.Ink, "middle");
        return Labels.Notes(levels.NoteOn(shown.Length), PairSide.NoteOnAxes(number), hasMissing ? "dot: missing" : null);

        (double Place, bool HasData) PointAt(double x, NamedValue level) =>
            (effects.Place(number.Effect(x, level.Value)), hasData(number.Coverage(x, level.Value)));
    }

    private static Tick[] HorizontalTicks(PairSide number, double width)
    {
        // The outer labels move in to stay under their panel, which takes some of the room.
        Tick[] ticks = number.Scale.TicksOf(number.Term, width - 3 * Gap);

        // One tick gives no scale, and the ends do.
        Tick[] ends = [new(0, Label(number.Scale.Low)), new(1, Label(number.Scale.High))];
        bool fit = ends.Sum(end => Labels.Width(end.Label)) + Gap <= width;
        return ticks.Length < 2 && fit && ends[0].Label != ends[1].Label ? ends : ticks;

        string Label(double x) => number.Term.DatePart is null ? Labels.Number(x) : number.Term.Format(x);
    }

    // A bare number says little, so it gets its feature's name where there is room.
    private static string Title(ShapeFunction term, NamedValue level, double width)
    {
        string share = level.Share is double known ? $" ({Labels.Percent(known)})" : "";
        string full = Labels.Clean($"{term.Name} = {level.Name}{share}");
        return Labels.Width(full) <= width ? full : Labels.Fit(level.Name, width - Labels.Width(share)) + share;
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

    // Where the level has no data, the panel is hatched and the curve left out.
    private static void DrawCurve(Canvas canvas, OxyRect box, (double Place, bool HasData)[] points)
    {
        int start = 0;
        for (int end = 1; end <= points.Length; end++)
        {
            if (end < points.Length && points[end].HasData == points[start].HasData)
                continue;
            if (points[start].HasData)
            {
                IEnumerable<(double, double)> pixels = Enumerable.Range(start, end - start)
                    .Select(k => (X(k), box.Bottom - points[k].Place * box.Height));
                XElement line = Canvas.Stroke(Canvas.Through(pixels), Palette.Pair, 1.6);
                line.Add(new XAttribute("stroke-linejoin", "round"));
                canvas.Add(line);
            }
            else
            {
                canvas.Hatch(new OxyRect(X(start - 0.5), box.Top, X(end - 0.5) - X(start - 0.5), box.Height));
            }

            start = end;
        }

        double X(double point) => box.Left + box.Width * Math.Clamp(point / Points, 0, 1);
    }
}
