using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports.Charts;

namespace Microsoft.ML.Gamsel.Reports;

/// <summary>The parts of a page. It is built as a tree of elements, so a user's text can never become markup.</summary>
internal static class Html
{
    // Further rows of a table are folded away, so that the page of a wide model is short enough to read.
    private const int MostOpenRows = 60;

    public static string Document(string title, params object?[] content)
    {
        using var style = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("Report.css")!);
        XElement main = Tag("main", null, Tag("h1", null, Labels.Clean(title)), content);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            {Tag("title", null, Labels.Clean(title))}
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>{main.ToString(SaveOptions.DisableFormatting)}</body>
            </html>

            """;
    }

    // The empty text keeps an element from closing itself, which HTML does not allow.
    public static XElement Tag(string name, string? classes, params object?[] content) =>
        new(name, classes is null ? null : new XAttribute("class", classes), "", content);

    public static XElement Status(TermStatus status, string text) =>
        Tag("span", "status", new XAttribute("style", $"color:{Palette.Hex(Palette.Of(status))}"), text);

    public static IEnumerable<XElement> Warnings(IEnumerable<string> warnings) =>
        warnings.Select(warning => Tag("p", "warning", Labels.Clean(warning)));

    public static XElement Table(IEnumerable<string> headings, IEnumerable<IEnumerable<object>> rows)
    {
        XElement head = Tag("thead", null, Tag("tr", null, headings.Select(heading => Tag("th", null, heading))));
        XElement body = Tag("tbody", null, rows.Select(row => Tag("tr", null, row.Select(cell => Tag("td", null, cell)))));
        return Tag("div", "table", Tag("table", null, head, body));
    }

    /// <summary>A table of some items, of which only the first are in sight.</summary>
    public static IEnumerable<XElement> LongTable<T>(IReadOnlyList<(string Heading, Func<T, object> Cell)> columns, T[] items)
    {
        if (items.Length > 0)
            yield return TableOf(items.Take(MostOpenRows));
        if (items.Length > MostOpenRows)
            yield return Folded($"{Labels.Count(items.Length - MostOpenRows)} more", TableOf(items.Skip(MostOpenRows)));

        XElement TableOf(IEnumerable<T> some) =>
            Table(columns.Select(column => column.Heading), some.Select(item => columns.Select(column => column.Cell(item))));
    }

    public static XElement Folded(string summary, params object?[] content) =>
        Tag("details", null, Tag("summary", null, summary), content);

    /// <summary>Makes the ids in an element its own. Two classes may have the same chart, and so the same ids.</summary>
    public static XElement WithOwnIds(XElement element, int number)
    {
        string prefix = FormattableString.Invariant($"k{number}");
        foreach (XAttribute id in element.Descendants().Attributes("id"))
            id.Value = prefix + id.Value;
        foreach (XAttribute clip in element.Descendants().Attributes("clip-path"))
            clip.Value = clip.Value.Replace("#", "#" + prefix, StringComparison.Ordinal);
        return element;
    }
}
