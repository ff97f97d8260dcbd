using System.Xml.Linq;
using static Microsoft.ML.Gamsel.Reports.Html;

namespace Microsoft.ML.Gamsel.Reports;

/// <summary>
/// The charts under a model's summary in a notebook. The library's <c>NotebookFormatter</c> finds this class and its method
/// by name, since it cannot depend on this package.
/// </summary>
internal static class NotebookCharts
{
    // A cell's output is saved in the notebook, and is no place to scroll through.
    private const int MostShapes = 12;
    private const int MostPairs = 6;

    /// <summary>HTML without a style sheet, which would restyle the notebook around it.</summary>
    public static string Draw(AdditiveModelParameters model, int? classIndex, string? className)
    {
        var page = new ReportPage(model, uncertainty: null, MostShapes);
        XElement charts = Tag(
            "div",
            null,
            new XAttribute("style", "display:flex;flex-wrap:wrap;align-items:flex-start;gap:8px"),
            page.DrawnTerms.Select(page.ShapeCharts.Draw),
            page.DrawnPairs.Take(MostPairs).Select(page.PairCharts.Draw));
        XElement? heading = className is null ? null : Tag("h4", null, MulticlassPage.Heading(className));
        return WithOwnIds(Tag("div", null, heading, charts), classIndex ?? 0).ToString(SaveOptions.DisableFormatting);
    }
}
