using System.Globalization;
using System.Text;
using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports;
using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel.IntegrationTests.Reports;

public class EvidenceReportTests
{
    private static readonly TermEffect Line = new(0, 1, 1, Trend: 1, Intercept: 0, Slope: 1, Missing: 0);

    [Fact]
    public void A_page_shows_probabilities_twins_rows_and_warnings_as_text()
    {
        XElement page = Body(Report(spread: 0.1));
        string[] rows = [.. page.Descendants("tr")
            .Select(row => string.Join('|', row.Elements().Take(4).Select(cell => cell.Value)))];

        Assert.Equal(["Feature|Status|P(effect)|P(curve)", "dose|linear|0.98|0.25", $"{Cases.Script}|no effect|0.40|0.10"], rows);
        Assert.Contains("noise (P(effect) 0.02)", page.Value);
        Assert.Contains("since either could have been kept", page.Value);
        Assert.Equal($"dose and {Cases.Script}", Assert.Single(page.Descendants("li")).Value);
        Assert.Contains("Rows used1,2003 skipped", page.Value);
        Assert.Equal(Cases.Script + " ", page.Descendants("p").Single(p => (string)p.Attribute("class") == "warning").Value);
        Assert.Empty(page.Descendants("script"));
    }

    [Fact]
    public void A_page_speaks_of_steps_only_if_the_model_has_a_path()
    {
        Assert.DoesNotMatch("(?i)step|lambda|path", Body(Report(spread: 0.1)).Value);
        Assert.Matches("Step.*lambda 0.5.*Path", Body(Report(spread: 0.1, lambda: 0.5)).Value);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.2)]
    public void A_chart_shades_the_credible_band(double spread)
    {
        // The line rises by 2, and its band by that and its own width.
        XElement svg = XElement.Parse(Report(spread).ShapeSvg("dose"));
        double line = svg.Descendants().Where(shape => shape.Name.LocalName == "polyline").Max(Height);
        double band = svg.Descendants().Where(shape => shape.Name.LocalName == "polygon").Max(Height);
        Assert.Equal(2 + 2 * 1.96 * spread, 2 * band / line, 0.01);

        static double Height(XElement shape)
        {
            double[] heights = [.. shape.Attribute("points").Value.Split(' ')
                .Select(point => double.Parse(point.Split(',')[1], CultureInfo.InvariantCulture))];
            return heights.Max() - heights.Min();
        }
    }

    [Fact]
    public void A_special_value_is_a_dot_that_the_line_passes_by()
    {
        var report = new ModelReport(Cases.Codes.Fit());
        ILookup<string, XElement> shapes =
            XElement.Parse(report.ShapeSvg("Features[0]")).Descendants().ToLookup(shape => shape.Name.LocalName);
        string[] line = shapes["polyline"]
            .Single(shape => shape.Attribute("style").Value.Contains("stroke-width:2", StringComparison.Ordinal))
            .Attribute("points").Value.Split(' ');
        double[] heights = [.. line.Select(point => double.Parse(point.Split(',')[1], CultureInfo.InvariantCulture))];

        // The page's heights grow downward. The line rises all the way, and ends below the four dots.
        Assert.Equal(heights.OrderDescending(), heights);
        Assert.Equal(4, shapes["circle"].Count(dot => (double)dot.Attribute("cy") < heights[^1]));
        Assert.Contains("999", shapes["text"].Select(text => text.Value));
        Assert.Matches(@"Special values.* at 0; [\d.]+ at 999", Body(report).Value);
    }

    private static XElement Body(ModelReport report) => XElement.Parse(report.ToHtml().Split("<body>")[1].Split("</body>")[0]);

    private static ModelReport Report(double spread, double lambda = 0)
    {
        FeatureInfo[] features =
        [
            Feature("dose", 0, new FeatureEvidence(0.98, 0.25, Line, [-1, 1], [spread, spread])),
            Feature(Cases.Script, 1, new FeatureEvidence(0.4, 0.1)),
            Feature("noise", 2, new FeatureEvidence(0.02, 0)),
        ];
        var step = new PathStep(lambda, Bias: 1, [Line], DevianceExplained: 0.5, OptimalityGap: 0, Converged: true);
        var path = new FittedPath(LinkFunction.Identity, features.Length, features, [step], SelectedIndex: 0, AdaptivePower: 0)
        {
            Twins = [new(1, 0, 0.93)],
            Warnings = [Cases.Script + "\0"],
            Rows = new RowCounts(1200, 3),
        };
        return new ModelReport(AdditiveModelParameters.FromJson(Encoding.UTF8.GetString(ModelJson.Write(path))));

        static FeatureInfo Feature(string name, int slot, FeatureEvidence evidence) =>
            new(new FeatureSlots(name, slot), Minimum: -1, Maximum: 1, MissingShare: 0, Clamps: false, Evidence: evidence);
    }
}
