using System.Globalization;
using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports;

namespace Microsoft.ML.Gamsel.IntegrationTests.Reports;

public class ReportTests
{
    private static readonly AdditiveModelParameters Model = Table.Regression(500, 4, 1).Fit(new GamselOptions { BasisSize = 8 });

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_shape_read_off_its_chart_by_the_ticks_is_the_term(int feature)
    {
        ShapeFunction term = Model.Terms[feature];
        XElement svg = XElement.Parse(new ModelReport(Model).ShapeSvg(term.Name));
        (double X, double Y)[] curve = Points(Curve(svg));
        Func<double, double> toX = Axis(svg, "middle", at => at.X), toY = Axis(svg, "end", at => at.Y - 4.5);

        Assert.Equal(term.Minimum, toX(curve[0].X), 0.02);
        Assert.Equal(term.Maximum, toX(curve[^1].X), 0.02);
        Assert.All(curve, point => Assert.Equal(term.Evaluate(toX(point.X)), toY(point.Y), 0.1));
    }

    [Fact]
    public void Shapes_share_their_scale_and_differ_in_colour_by_status()
    {
        var report = new ModelReport(Model);
        XElement[] charts = [.. Model.Terms.Select(term => XElement.Parse(report.ShapeSvg(term.Name)))];
        Assert.Single(charts.Select(chart => Axis(chart, "end", at => at.Y)(0)).Distinct());
        Assert.Equal(Model.Statuses().Distinct().Count(), charts.Select(chart => Curve(chart).Attribute("style").Value).Distinct().Count());
    }

    [Fact]
    public void A_page_does_not_depend_on_the_culture_or_on_saving_the_model()
    {
        string expected = new ModelReport(Model).ToHtml();
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~" },
        };
        Assert.Equal(expected, new ModelReport(AdditiveModelParameters.FromJson(Model.ToJson())).ToHtml());
    }

    [Fact]
    public void Every_page_is_small_and_has_only_finite_numbers() => Assert.All(Cases.Reports, report =>
    {
        string page = report.Value.ToHtml();
        Assert.InRange(page.Length, 1000, 1_000_000);

        // A warning has that word in its text.
        Assert.DoesNotMatch("NaN|Infinity|∞", page.Replace("are missing (NaN)", "are missing"));
        Assert.Equal("svg", XElement.Parse(report.Value.PathSvg()).Name.LocalName);
    });

    [Fact]
    public void A_page_shows_missing_effects_levels_and_refits()
    {
        Assert.Contains(">missing<", Cases.Reports["categories"].ShapeSvg("Age"));
        Assert.Contains("compressed axis", Cases.Reports["categories"].ShapeSvg("Income"));
        Assert.Contains(">family<", Cases.Reports["categories"].ShapeSvg("Plan"));
        Assert.Contains("10 of 10,000 levels", Cases.Reports["levels"].ShapeSvg("Town"));
        Assert.Contains("levels in 100% of refits", Cases.Reports["bands"].ShapeSvg("Plan"));
        Assert.Equal(2, Named(XElement.Parse(Cases.Reports["bands"].ShapeSvg("Age")), "polygon").Count());
    }

    [Fact]
    public void What_cannot_be_drawn_is_refused_with_a_cure()
    {
        Assert.Contains("'nothing'", Assert.Throws<ArgumentException>(() => new ModelReport(Model).ShapeSvg("nothing")).Message);
        Assert.Contains("Path.At", Assert.Throws<InvalidOperationException>(() => Cases.Reports["empty"].ShapesSvg()).Message);
        Assert.Contains("Lambda", Assert.Throws<InvalidOperationException>(Cases.Reports["one-step"].ValidationSvg).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => new ModelReport(Model) { MaximumNumberOfShapes = 0 });
        string file = Path.Combine(AppContext.BaseDirectory, "no such folder", "report.html");
        Assert.Contains($"'{file}'", Assert.Throws<DirectoryNotFoundException>(() => new ModelReport(Model).Save(file)).Message);
    }

    private static IEnumerable<XElement> Named(XElement svg, string name) =>
        svg.Descendants().Where(element => element.Name.LocalName == name);

    private static XElement Curve(XElement svg) =>
        Named(svg, "polyline").Single(line => line.Attribute("style").Value.Contains("stroke-width:2", StringComparison.Ordinal));

    private static double Number(string text) => double.Parse(text.Replace('−', '-'), CultureInfo.InvariantCulture);

    private static (double X, double Y)[] Points(XElement line) =>
        [.. line.Attribute("points").Value.Split(' ').Select(pair => (Number(pair.Split(',')[0]), Number(pair.Split(',')[1])))];

    // From pixels to values, by the first and last label with this alignment. A label's place is its baseline.
    private static Func<double, double> Axis(XElement svg, string anchor, Func<(double X, double Y), double> pixel)
    {
        (double Pixel, double Value)[] ticks = [..
            from text in Named(svg, "text")
            where text.Attribute("text-anchor").Value == anchor && text.Attribute("transform") is not null
            let at = text.Attribute("transform").Value.Split('(', ',', ')')
            select (pixel((Number(at[1]), Number(at[2]))), Number(text.Value))];
        return at => ticks[0].Value + (at - ticks[0].Pixel) * (ticks[^1].Value - ticks[0].Value) / (ticks[^1].Pixel - ticks[0].Pixel);
    }
}
