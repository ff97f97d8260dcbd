using System.Net;
using Microsoft.ML.Gamsel.Reports;

namespace Microsoft.ML.Gamsel.IntegrationTests.Reports;

public class EditedReportTests
{
    [Fact]
    public void A_report_lists_the_edits_and_draws_the_edited_shape()
    {
        AdditiveModelParameters fit = (Table.Regression(200, 3, 1) with { Names = ["line", "wave", "bowl"] }).Fit();
        AdditiveModelParameters edited = fit.MakeIncreasing("wave").RemoveTerm("line");

        string page = WebUtility.HtmlDecode(new ModelReport(edited).ToHtml());

        Assert.Contains("Made 'wave' increasing.", page, StringComparison.Ordinal);
        Assert.Contains("Removed 'line'.", page, StringComparison.Ordinal);
        Assert.NotEqual(new ModelReport(fit).ShapeSvg("wave"), new ModelReport(edited).ShapeSvg("wave"));
    }
}
