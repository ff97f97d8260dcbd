using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Draws a pair of two categories as a table of coloured cells, hatched where training had no data.</summary>
internal static class CellTable
{
    // As many as leave room for a number in a cell.
    private const int MostRows = 10;
    private const int MostColumns = 5;

    // In pixels.
    private const double RowNameWidth = 96;
    private const double LineHeight = 18;
    private const double TallestRow = 48;

    /// <returns>A note for the heading.</returns>
    public static string? Draw(Canvas canvas, PairSide first, PairSide second, Func<double?, bool> hasData)
    {
        (PairSide down, PairSide across) = Orient(first, second);
        NamedValue[] rows = down.Strongest(MostRows, across);
        NamedValue[] columns = across.Strongest(MostColumns, down);
        ColorScale colors = ColorScale.For(rows.SelectMany(_ => columns, EffectAt).OfType<double>());

        string heading = Labels.Fit(down.Term.Name, RowNameWidth, bold: true);
        string[] names = [.. rows.Select(row => Labels.Fit(row.Name, RowNameWidth))];
        double left = Canvas.Inset + 6 + names.Select(name => Labels.Width(name)).Append(Labels.Width(heading, bold: true)).Max();
        double room = canvas.Width - left - Canvas.Inset;
        double top = Canvas.Top + 2 * LineHeight;
        double width = room / columns.Length;
        double height = Math.Min((canvas.Height - top - Canvas.Inset) / rows.Length, TallestRow);
        canvas.Text(left - 6, top - LineHeight / 2, heading, Palette.Ink, "end", bold: true);
        string columnHeading = Labels.Fit(across.Term.Name, room, bold: true);
        canvas.Text(left + room / 2, top - 1.5 * LineHeight, columnHeading, Palette.Ink, "middle", bold: true);
        foreach ((int j, NamedValue column) in columns.Index())
        {
            string name = Labels.Fit(column.Name, width - 4);
            canvas.Text(left + (j + 0.5) * width, top - LineHeight / 2, name, Palette.Ink, "middle");
        }

        foreach ((int i, NamedValue row) in rows.Index())
        {
            canvas.Text(left - 6, top + (i + 0.5) * height, names[i], Palette.Ink, "end");
            foreach ((int j, NamedValue column) in columns.Index())
            {
                var cell = new OxyRect(left + j * width, top + i * height, width - 1, height - 1);
                DrawCell(canvas, cell, EffectAt(row, column), colors);
            }
        }

        bool isWhole = rows.Length == down.Count && columns.Length == across.Count;
        string all = $"{Labels.Count(down.Count)} by {Labels.Count(across.Count)}";
        return isWhole ? null : $"{rows.Length} by {columns.Length} of {all} levels";

        double? EffectAt(NamedValue row, NamedValue column) =>
            hasData(down.Coverage(row.Value, column.Value)) ? down.Effect(row.Value, column.Value) : null;
    }

    /// <summary>The side with more levels goes down the page.</summary>
    public static (PairSide Down, PairSide Across) Orient(PairSide first, PairSide second) =>
        first.Count >= second.Count ? (first, second) : (second, first);

    private static void DrawCell(Canvas canvas, OxyRect box, double? effect, ColorScale colors)
    {
        if (effect is not double value)
        {
            canvas.Hatch(box);
            return;
        }

        int band = colors.BandOf(value);
        canvas.Fill(box, ColorScale.ColorOf(band));

        // Digits far below a band's width would only crowd the cell.
        double unit = Math.Pow(10, Math.Floor(Math.Log10(colors.Step)) - 1);
        string text = Labels.Number(Math.Round(value / unit) * unit, 2);
        double size = Math.Round(Labels.FontSize * Math.Min((box.Width - 2) / Labels.Width(text), 1), 1);
        canvas.Text(box.Center.X, box.Center.Y, text, ColorScale.InkOn(band), "middle", size);
    }
}
