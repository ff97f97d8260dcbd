using System.Xml.Linq;
using OxyPlot;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Draws a pair of two numbers in bands of colour, and hatches where training had no data.</summary>
internal static class HeatMap
{
    // Cells of about three pixels. Finer ones would make the page of 50 pairs slow to open.
    private const int Columns = 96;
    private const int Rows = 72;

    // In cells: the strip for missing values, and the gap before it.
    private const int MissingCells = 6;
    private const int GapCells = 2;

    // In pixels.
    private const double LegendWidth = 10;
    private const double NameHeight = 16;

    /// <returns>A note for the heading.</returns>
    public static string? Draw(Canvas canvas, PairSide first, PairSide second, Func<double?, bool> hasData)
    {
        // A map reads with north at the top.
        bool isLatitude = first.Term.Name.StartsWith("lat", StringComparison.OrdinalIgnoreCase)
            && second.Term.Name.StartsWith("lon", StringComparison.OrdinalIgnoreCase);
        (PairSide across, PairSide up) = isLatitude ? (second, first) : (first, second);

        double?[] xs = Cells(across, Columns);
        double?[][] effects = [.. Cells(up, Rows).Reverse().Select(y => Array.ConvertAll(xs, x => EffectAt(x, y)))];
        ColorScale colors = ColorScale.For(effects.SelectMany(row => row).OfType<double>());
        Tick[] legend = [.. Enumerable.Range(-2, 5).Select(k => LegendTick(colors, k * ColorScale.Bands / 2))];

        double top = Canvas.Top + NameHeight;
        double height = canvas.Height - top - Canvas.Bottom - NameHeight;
        Tick[] vertical = Ticks(up, Rows, height, isVertical: true);
        double left = Canvas.MarginFor(vertical);
        var box = new OxyRect(left, top, canvas.Width - left - Canvas.MarginFor(legend) - 2 * LegendWidth, height);
        canvas.Hatch(box);
        canvas.Add(Raster(box, effects, colors));
        DrawGaps(canvas, box, across, up);
        DrawLegend(canvas, new OxyRect(box.Right + LegendWidth, top, LegendWidth, height), legend);

        canvas.TicksUnder(box, Ticks(across, Columns, box.Width, isVertical: false), Canvas.Inset, canvas.Width - Canvas.Inset);
        foreach (Tick tick in vertical)
        {
            double y = box.Bottom - tick.Position * box.Height;
            canvas.Segment(box.Left - 3, y, box.Left, y, Palette.Rule);
            canvas.Text(box.Left - 6, Math.Min(y, box.Bottom - 3), tick.Label, Palette.Muted, "end");
        }

        canvas.Text(Canvas.Inset, Canvas.Top + 2, Labels.Fit(up.Term.Name, box.Width), Palette.Ink);
        canvas.Text(box.Center.X, canvas.Height - 13, Labels.Fit(across.Term.Name, box.Width), Palette.Ink, "middle");
        return PairSide.NoteOnAxes(across, up);

        double? EffectAt(double? x, double? y) =>
            x is double own && y is double other && hasData(across.Coverage(own, other)) ? across.Effect(own, other) : null;
    }

    private static int NumberCells(PairSide side, int cells) => side.Values.Length > 0 ? cells - GapCells - MissingCells : cells;

    // The value at the middle of each cell: the numbers, then null in the gap, and then NaN.
    private static double?[] Cells(PairSide side, int cells)
    {
        int numbers = NumberCells(side, cells);
        return [.. Enumerable.Range(0, cells).Select(ValueOf)];

        double? ValueOf(int cell)
        {
            if (cell < numbers)
                return side.Scale.ValueAt((cell + 0.5) / numbers);
            return cell < numbers + GapCells ? null : double.NaN;
        }
    }

    private static Tick[] Ticks(PairSide side, int cells, double pixels, bool isVertical)
    {
        double end = (double)NumberCells(side, cells) / cells;
        IEnumerable<Tick> ticks = side.Scale.TicksOf(side.Term, end * pixels, isVertical)
            .Select(tick => tick with { Position = end * tick.Position });
        if (side.Values.Length == 0)
            return [.. ticks];
        var missing = new Tick(1 - MissingCells / 2.0 / cells, "missing");
        return [.. ticks.Where(tick => Scale.AreApart([tick, missing], pixels, isVertical)), missing];
    }

    // One path for each colour, with a stroke along each run of cells, takes a tenth of the text that rectangles would.
    private static XElement Raster(OxyRect box, double?[][] effects, ColorScale colors)
    {
        IEnumerable<XElement> paths = effects
            .Select(row => Array.ConvertAll(row, effect => effect is double value ? colors.BandOf(value) : (int?)null))
            .SelectMany(Runs)
            .GroupBy(run => run.Band, run => run.Data)
            .Select(runs => Canvas.Stroke(string.Concat(runs), ColorScale.ColorOf(runs.Key), 1));
        string move = Invariant($"translate({box.Left:0.#} {box.Top:0.#})");
        string stretch = Invariant($"scale({box.Width / Columns:0.####} {box.Height / Rows:0.####})");
        return new XElement(
            Canvas.Svg + "g",
            new XAttribute("transform", $"{move} {stretch} translate(0 0.5)"),
            new XAttribute("shape-rendering", "crispEdges"),
            paths);
    }

    private static IEnumerable<(int Band, string Data)> Runs(int?[] bands, int row)
    {
        int start = 0;
        for (int end = 1; end <= bands.Length; end++)
        {
            if (end < bands.Length && bands[end] == bands[start])
                continue;
            if (bands[start] is int band)
                yield return (band, Invariant($"M{start} {row}h{end - start}"));
            start = end;
        }
    }

    private static void DrawGaps(Canvas canvas, OxyRect box, PairSide across, PairSide up)
    {
        double column = box.Width / Columns;
        double row = box.Height / Rows;
        double numbersEnd = box.Left + column * NumberCells(across, Columns);
        if (across.Values.Length > 0)
            canvas.Fill(new OxyRect(numbersEnd, box.Top, column * GapCells, box.Height), OxyColors.White);
        if (up.Values.Length > 0)
            canvas.Fill(new OxyRect(box.Left, box.Top + row * MissingCells, box.Width, row * GapCells), OxyColors.White);
    }

    private static Tick LegendTick(ColorScale colors, int band)
    {
        string beyond = band switch
        {
            ColorScale.Bands => "≥",
            -ColorScale.Bands => "≤",
            _ => "",
        };
        return new Tick((band + ColorScale.Bands + 0.5) / (2 * ColorScale.Bands + 1), beyond + Labels.Number(band * colors.Step));
    }

    private static void DrawLegend(Canvas canvas, OxyRect box, Tick[] ticks)
    {
        double height = box.Height / (2 * ColorScale.Bands + 1);
        for (int band = -ColorScale.Bands; band <= ColorScale.Bands; band++)
        {
            double top = box.Top + (ColorScale.Bands - band) * height;
            canvas.Fill(new OxyRect(box.Left, top, box.Width, height), ColorScale.ColorOf(band));
        }

        foreach (Tick tick in ticks)
            canvas.Text(box.Right + 5, box.Bottom - tick.Position * box.Height, tick.Label, Palette.Muted);
    }
}
