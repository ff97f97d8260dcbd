using System.Xml.Linq;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Draws a model's pairs, each in the way that suits its two features.</summary>
internal sealed class PairCharts(AdditiveModelParameters model, ModelUncertainty? uncertainty)
{
    private const double Width = 376;
    private const double Height = 310;

    // A row gives some of its weight to each of the knots around it, so a place with under this much of one has none near.
    private const double LeastRows = 0.25;

    /// <summary>What a pair adds on top of its features' shapes.</summary>
    public XElement Draw(PairFunction pair) => Draw(pair, addsShapes: false);

    /// <summary>The sum of a pair and its features' shapes.</summary>
    public XElement DrawWithShapes(PairFunction pair) => Draw(pair, addsShapes: true);

    /// <summary>The share of the refits that kept a pair; null without refits.</summary>
    public double? FrequencyOf(PairFunction pair) => uncertainty?.Pairs.First(entry => entry.Pair == pair).Frequency;

    /// <summary>Whether training had data where a pair has this coverage. Without a record, it is taken to have had.</summary>
    public bool HasData(double? coverage) => coverage is not double share || share > (LeastRows / model.RowsUsed ?? 0);

    private XElement Draw(PairFunction pair, bool addsShapes)
    {
        var first = new PairSide(pair, isFirst: true, addsShapes);
        var second = new PairSide(pair, isFirst: false, addsShapes);
        var canvas = new Canvas(pair.Name, Width, Height);
        string? note = (first.IsNumeric, second.IsNumeric) switch
        {
            (true, true) => HeatMap.Draw(canvas, first, second, HasData),
            (true, false) => SmallMultiples.Draw(canvas, first, second, HasData),
            (false, true) => SmallMultiples.Draw(canvas, second, first, HasData),
            (false, false) => CellTable.Draw(canvas, first, second, HasData),
        };

        string size = pair.RandomStandardDeviation is double spread
            ? $"random slopes, SD {Labels.Number(spread)}"
            : $"importance {Labels.Number(pair.Importance)}";
        string tag = FrequencyOf(pair) is double frequency ? $"in {Labels.Percent(frequency)} of refits" : "";
        canvas.Head(Labels.Notes(addsShapes ? "with both shapes" : size, note), tag, Palette.Pair);
        return canvas.ToSvg();
    }
}
