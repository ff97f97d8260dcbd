using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports;
using Microsoft.ML.Gamsel.Scoring;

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
        var middles = curve.Zip(curve[1..], (from, to) => (X: (from.X + to.X) / 2, Y: (from.Y + to.Y) / 2));
        Assert.All(curve.Concat(middles), point => Assert.Equal(term.Evaluate(toX(point.X)), toY(point.Y), 0.1));
    }

    [Fact]
    public void Shapes_share_their_scale_and_differ_in_colour_by_status()
    {
        var report = new ModelReport(Model);
        XElement[] charts = [.. Model.Terms.Select(term => XElement.Parse(report.ShapeSvg(term.Name)))];
        Assert.Single(charts.Select(chart => Axis(chart, "end", at => at.Y)(0)).Distinct());
        Assert.Equal(Model.Statuses().Distinct().Count(), charts.Select(chart => Curve(chart).Attribute("style").Value).Distinct().Count());
    }

    [Theory]
    [InlineData("sharp")]
    [InlineData("compressed")]
    public void A_jump_is_upright_and_a_narrow_spike_keeps_its_tip(string name)
    {
        (double X, double Y)[] curve = Read(Cases.Reports["sharp"].ShapeSvg(name));
        var steps = curve.Zip(curve[1..], (from, to) => (from.X, Run: to.X - from.X, Rise: to.Y - from.Y));
        var steep = steps.Where(step => Math.Abs(step.Rise) > 0.5).ToArray();

        Assert.Equal([2, -1.5, 1.5], steep.Select(step => Math.Round(step.Rise, 1)));
        Assert.All(steep, step => Assert.InRange(step.Run, 0, 0.12));
        Assert.Equal(ShapeCases.JumpAt, steep[0].X, 0.12);
        Assert.Equal(ShapeCases.SpikeAt, steep[2].X, 0.12);
    }

    [Fact]
    public void An_edited_stretch_has_upright_ends_however_narrow_it_is()
    {
        FittedPath path = PairModels.Path(
            [PairModels.Number("x", 0, 0, 100)],
            [PairModels.Line(0, 0.01, 0.3) with { Edit = new TermEdit(0, [new Plateau(50.1f, 50.3f, 0)]) }],
            pairs: null);
        AdditiveModelParameters model = (path with { Edits = ["Set."] }).Load();
        (double X, double Y)[] curve = Read(new ModelReport(model).ShapeSvg("x"));

        Assert.Equal([50.1f, 50.3f], model.Terms[0].Knots);
        Assert.Equal([50.1, 50.3], curve.Where(point => point.X > 10 && point.Y < 0.05).Select(point => Math.Round(point.X, 1)));
    }

    [Fact]
    public void A_small_term_is_magnified_and_marked_and_its_ticks_stay_true()
    {
        ModelReport report = Cases.Reports["sharp"];
        string magnified = report.EffectSvg("tiny");
        Assert.All(Read(magnified), point => Assert.Equal(0.01 * Math.Sin(point.X / 10), point.Y, 5e-4));
        Assert.InRange(Height(magnified), 100, 154);

        // The mark says how much larger it is drawn than on the shared scale, but for the mark's own room.
        double times = Number(Regex.Match(magnified, "magnified ×([0-9]+)").Groups[1].Value);
        Assert.InRange(Height(magnified) / Height(report.ShapeSvg("tiny")) / times, 0.85, 1.05);
        Assert.Equal(report.ShapeSvg("sharp"), report.EffectSvg("sharp"));
        Assert.Contains(magnified, report.ToHtml());

        static double Height(string svg)
        {
            (double X, double Y)[] curve = Points(Curve(XElement.Parse(svg)));
            return curve.Max(point => point.Y) - curve.Min(point => point.Y);
        }
    }

    [Theory]
    [InlineData(0, 1, 0.5, false)]
    [InlineData(1, 2, 0.005, false)]
    [InlineData(-0.5, 0.25, 0.3, true)]
    public void A_number_with_two_values_is_two_dots_and_no_line(float no, float yes, double share, bool hasMissing)
    {
        Table table = LoneFeature.Draw(
            2000,
            1,
            random => hasMissing && random.Next(10) == 0 ? double.NaN : random.NextDouble() < share ? yes : no,
            (x, random) => (x == yes ? 3 : 0) + 0.5 * random.Normal());
        AdditiveModelParameters model = table.Fit();
        XElement svg = XElement.Parse(new ModelReport(model).ShapeSvg("Features[0]"));
        Func<double, double> toEffect = Axis(svg, "middle", at => at.X);

        float[] values = hasMissing ? [no, yes, float.NaN] : [no, yes];
        Assert.Equal(
            values.Select(x => model.Terms[0].Evaluate(x)),
            Named(svg, "circle").Select(dot => toEffect((double)dot.Attribute("cx"))),
            (expected, drawn) => Math.Abs(expected - drawn) < 0.01);
        Assert.All(Named(svg, "polyline").Select(Points), line => Assert.True(line[0].X == line[^1].X || line[0].Y == line[^1].Y));
    }

    [Theory]
    [InlineData("children", "0|1|2|3")]
    [InlineData("year", "2015|2020")]
    public void Whole_numbers_have_whole_ticks(string name, string ticks) => Assert.Equal(
        ticks.Split('|'),
        Named(XElement.Parse(Cases.Reports["sharp"].ShapeSvg(name)), "text")
            .Where(text => text.Attribute("text-anchor").Value == "middle")
            .Select(text => text.Value));

    [Fact]
    public void Counts_with_a_long_tail_have_whole_ticks_on_a_compressed_axis()
    {
        Table table = LoneFeature.Draw(
            2000, 1, random => Math.Floor(Math.Exp(1.2 * random.Normal())), (x, random) => Math.Log(1 + x) + 0.2 * random.Normal());
        XElement svg = XElement.Parse(new ModelReport(table.Fit()).ShapeSvg("Features[0]"));
        Assert.Contains("compressed axis", svg.Value);
        Assert.All(
            Named(svg, "text").Where(text => text.Attribute("text-anchor").Value == "middle"),
            text => Assert.Matches("^[0-9]+$", text.Value));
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
        Assert.Matches(">enter[^<]*<[^<]*<[^<]*pport<", Cases.Reports["categories"].ShapeSvg("Plan"));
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

    // A chart's curve, in the units of its ticks.
    private static (double X, double Y)[] Read(string chart)
    {
        XElement svg = XElement.Parse(chart);
        Func<double, double> toX = Axis(svg, "middle", at => at.X), toY = Axis(svg, "end", at => at.Y - 4.5);
        return [.. Points(Curve(svg)).Select(point => (toX(point.X), toY(point.Y)))];
    }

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
