using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports.Charts;
using static Microsoft.ML.Gamsel.Reports.Html;

namespace Microsoft.ML.Gamsel.Reports;

/// <summary>Lays out a multiclass model: what matters to which class, and then each class's own report.</summary>
internal static class MulticlassPage
{
    // With more classes, each starts folded, so that the list of them can be taken in.
    private const int MostOpenClasses = 6;

    // In pixels, as a column's heading. The class's own section has the whole name.
    private const double ClassNameWidth = 160;

    public static string Write(string title, MulticlassAdditiveModelParameters model, int mostShapes)
    {
        const string Text = "Each class has its own model of its log-odds against the rest. " +
            "The classes' probabilities are then divided by their sum. " +
            "The table gives each term's importance, the root mean square of its effect, and is blank where there is none.";
        return Document(
            title,
            Warnings(model.Warnings),
            Tag("h2", null, $"{Labels.Count(model.Classes.Count)} classes"),
            Tag("p", null, Text),
            Importances(model),
            model.Classes.Select((_, k) => Class(model, k, mostShapes)));
    }

    public static string Heading(string className) => $"Class '{Labels.Clean(className)}' against the rest";

    private static IEnumerable<XElement> Importances(MulticlassAdditiveModelParameters model)
    {
        Entry[][] rows = [.. model.Classes
            .SelectMany(Entries)
            .GroupBy(entry => entry.Name)
            .OrderByDescending(row => row.Sum(entry => entry.Importance))
            .Select(row => row.ToArray())];
        List<(string, Func<Entry[], object>)> columns = [("Term", row => Labels.Clean(row[0].Name))];
        foreach ((int k, string name) in model.ClassNames.Index())
            columns.Add((Labels.Fit(name, ClassNameWidth), row => CellOf(row, k)));
        return LongTable(columns, rows);

        static object CellOf(Entry[] row, int k) => Array.Find(row, entry => entry.Class == k)?.Cell ?? (object)"";
    }

    private static IEnumerable<Entry> Entries(AdditiveModelParameters model, int k)
    {
        foreach (ShapeFunction term in model.Terms.Where(term => term.Status != TermStatus.Zero))
        {
            string text = term.Status == TermStatus.PairOnly ? Labels.Of(term.Status) : Labels.Number(term.Importance);
            yield return new Entry(term.Name, k, term.Importance, Status(term.Status, text));
        }

        foreach (PairFunction pair in model.Pairs)
            yield return new Entry(pair.Name, k, pair.Importance, Status(TermStatus.PairOnly, Labels.Number(pair.Importance)));
    }

    private static XElement Class(MulticlassAdditiveModelParameters model, int k, int mostShapes)
    {
        XElement section = Tag(
            "details",
            "class",
            model.Classes.Count <= MostOpenClasses ? new XAttribute("open", "") : null,
            Tag("summary", null, Heading(model.ClassNames[k])),
            new ReportPage(model.Classes[k], uncertainty: null, mostShapes).Sections(showsWarnings: false));
        foreach (XElement heading in section.Elements("h2").ToList())
            heading.Name = "h3";
        return WithOwnIds(section, k);
    }

    private sealed record Entry(string Name, int Class, double Importance, XElement Cell);
}
