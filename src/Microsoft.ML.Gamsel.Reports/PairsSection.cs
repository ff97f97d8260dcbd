using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports.Charts;
using static Microsoft.ML.Gamsel.Reports.Html;

namespace Microsoft.ML.Gamsel.Reports;

/// <summary>The page's charts and tables of pairs.</summary>
internal sealed class PairsSection(AdditiveModelParameters model, PairCharts charts)
{
    // Further charts are folded away, so that 50 pairs do not bury the rest of the page.
    private const int MostOpenCharts = 12;

    // Of a pair of two categories. With 50 such pairs the page is still quick to open.
    private const int MostListedRows = 40;
    private const int MostListedColumns = 16;

    /// <param name="drawn">The pairs that get a chart, the most important first.</param>
    public IEnumerable<XElement> Charts(PairFunction[] drawn)
    {
        if (drawn.Length == 0)
            yield break;

        string text = "What two features add together, on top of their shapes above. " +
            "A pair averages to zero along each of its features, and each chart has its own scale. " +
            "Hatching shows where training had no data nearby, so that a score there is an extrapolation.";
        if (drawn.Length < model.Pairs.Count)
            text += $" These are the {Labels.Count(drawn.Length)} most important of {Labels.Count(model.Pairs.Count)}.";
        yield return Tag("h2", null, "Pairs");
        yield return Tag("p", null, text);
        yield return Grid(drawn.Take(MostOpenCharts));
        if (drawn.Length > MostOpenCharts)
            yield return Folded($"{Labels.Count(drawn.Length - MostOpenCharts)} more", Grid(drawn.Skip(MostOpenCharts)));

        string sums = "Each pair plus the shapes of its two features: their effect together, apart from any other pairs. " +
            "Any grey lines repeat the curves of the other levels.";
        if (drawn.Length > MostOpenCharts)
            sums += $" These are the {Labels.Count(MostOpenCharts)} most important.";
        yield return Tag("h3", null, "With their shapes added");
        yield return Tag("p", null, sums);
        yield return Tag("div", "charts pairs", drawn.Take(MostOpenCharts).Select(charts.DrawWithShapes));

        XElement Grid(IEnumerable<PairFunction> pairs) => Tag("div", "charts pairs", pairs.Select(charts.Draw));
    }

    /// <param name="drawn">The pairs that have a chart. Those of two categories get a table of their levels.</param>
    public IEnumerable<XElement> Tables(PairFunction[] drawn)
    {
        PairFunction[] pairs = [.. model.Pairs.OrderByDescending(pair => pair.Importance)];
        IEnumerable<PairFunction> ofLevels = drawn.Where(pair => pair.First.Levels.Count > 0 && pair.Second.Levels.Count > 0);
        return LongTable([.. Columns(pairs)], pairs).Concat(ofLevels.Select(Levels));
    }

    private IEnumerable<(string Heading, Func<PairFunction, object> Cell)> Columns(PairFunction[] pairs)
    {
        yield return ("Pair", pair => Labels.Clean(pair.Name));
        if (pairs.Any(pair => pair.InclusionProbability is not null))
            yield return ("P(effect)", pair => Labels.Probability(pair.InclusionProbability));
        yield return ("Importance", pair => Labels.Number(pair.Importance));
        yield return ("Df", pair => Labels.UnlessZero(pair.DegreesOfFreedom));
        if (pairs.Any(pair => pair.RandomStandardDeviation is not null))
            yield return ("Random SD", pair => Labels.UnlessNull(pair.RandomStandardDeviation));
        if (pairs.Any(pair => charts.FrequencyOf(pair) is not null))
            yield return ("Refits: kept", pair => Labels.Percent(charts.FrequencyOf(pair)!.Value));
    }

    private XElement Levels(PairFunction pair)
    {
        (PairSide down, PairSide across) =
            CellTable.Orient(new PairSide(pair, isFirst: true), new PairSide(pair, isFirst: false));
        NamedValue[] rows = down.Strongest(MostListedRows, across);
        NamedValue[] columns = across.Strongest(MostListedColumns, down);
        string which = rows.Length < down.Count || columns.Length < across.Count ? "The strongest" : "The";
        return Folded(
            $"{which} levels of {Labels.Clean(pair.Name)}",
            Table(
                columns.Select(column => column.Name).Prepend(down.Term.Name).Select(Labels.Clean),
                rows.Select(row => columns.Select(column => Cell(row, column)).Prepend(Labels.Clean(row.Name)))));

        string Cell(NamedValue row, NamedValue column) => charts.HasData(down.Coverage(row.Value, column.Value))
            ? Labels.Number(down.Effect(row.Value, column.Value))
            : "no data";
    }
}
