using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.DotNet.Interactive.Formatting;
using Microsoft.ML.Gamsel.Reports;
using Microsoft.ML.Gamsel.Scoring;
using static Microsoft.ML.Gamsel.Tests.Support.PairModels;

namespace Microsoft.ML.Gamsel.IntegrationTests.Reports;

public class PairReportTests
{
    private static readonly ModelReport Report = new(Mixed.Load());

    [Fact]
    public void A_heat_map_read_by_its_legend_is_the_pair_and_is_empty_where_data_are_absent()
    {
        // Neither the effect nor the hole is the same with the features exchanged or turned round.
        PairEffect effect =
            Pair(Knots(0, [0, 5, 10]), Knots(1, [0, 1]), (i, j) => 3 * i - 4 * j - i * j, (i, j) => (i, j) != (0, 1));
        AdditiveModelParameters model = PairModels.Path([Number("x", 0, 0, 10), Number("y", 1, 0, 1)], [], [effect]).Load();
        XElement svg = XElement.Parse(new ModelReport(model).ShapeSvg("x & y"));
        string[] legend = [.. Named(svg, "rect").Where(box => (double)box.Attribute("width") == 10)
            .Select(box => (string)box.Attribute("fill"))];
        double highest = Parse(Texts(svg).Single(text => text[0] == '≥')[1..]);
        double step = highest / (legend.Length / 2);

        var drawn = new Dictionary<(int Column, int Row), double>();
        foreach (XElement path in Named(svg, "g").Single().Elements())
        {
            double value = step * (Array.IndexOf(legend, (string)path.Attribute("stroke")) - legend.Length / 2);
            foreach (string run in ((string)path.Attribute("d")).Split('M')[1..])
            {
                int[] numbers = [.. run.Split(' ', 'h').Select(text => (int)Parse(text))];
                foreach (int column in Enumerable.Range(numbers[0], numbers[2]))
                    drawn.Add((column, numbers[1]), value);
            }
        }

        (int columns, int rows) = (drawn.Keys.Max(cell => cell.Column) + 1, drawn.Keys.Max(cell => cell.Row) + 1);
        Assert.Equal(columns * rows * 7 / 8, drawn.Count);
        Assert.All(drawn, cell =>
        {
            (double x, double y) = (10 * (cell.Key.Column + 0.5) / columns, 1 - (cell.Key.Row + 0.5) / rows);
            Assert.False(x < 2.5 && y > 0.5);
            Assert.Equal(Math.Clamp(model.Pairs[0].Evaluate(x, y), -highest, highest), cell.Value, 0.5001 * step);
        });
    }

    [Fact]
    public void A_number_with_levels_has_a_curve_for_each()
    {
        XElement svg = XElement.Parse(Report.ShapeSvg("dose & grade"));
        double[] rises = [.. Named(svg, "path").Where(path => (double)path.Attribute("stroke-width") > 1).Select(Rise)];
        Assert.Equal(
            ["grade = 0.1 (33%)", "grade = 2 (33%)", "grade = 7 (33%)"],
            Texts(svg).Where(text => text.StartsWith("grade", StringComparison.Ordinal)));
        Assert.Equal([-1, 0, 1], rises.Select(Math.Sign));
        Assert.Equal(-rises[0], rises[2], 0.2);

        // The page's heights grow downward.
        static double Rise(XElement path)
        {
            string[] points = ((string)path.Attribute("d")).Split('L');
            return Parse(points[0].Split(' ')[1]) - Parse(points[^1].Split(' ')[1]);
        }
    }

    [Fact]
    public void A_pair_with_its_shapes_added_is_the_sum_of_the_three_with_their_jumps()
    {
        PairFunction pair = ShapeCases.Sharp.Load().Pairs[0];
        XElement svg = XElement.Parse(Cases.Reports["sharp"].EffectSvg(pair.Name));
        XElement[] panels = [.. Named(svg, "rect").Skip(1)];
        XElement[] curves = [.. Named(svg, "path").Where(path => (double)path.Attribute("stroke-width") > 1)];

        // Every panel has the scale of the first, whose ticks come before its title.
        (double Y, double Value)[] ticks = [.. Named(svg, "text")
            .TakeWhile(text => (string)text.Attribute("text-anchor") == "end")
            .Select(text => ((double)text.Attribute("y") - 3.85, Parse(text.Value)))];
        double perPixel = (ticks[^1].Value - ticks[^2].Value) / (ticks[^1].Y - ticks[^2].Y);
        double[] levels = [0, 1, double.NaN];
        Assert.Equal(3, curves.Length);
        Assert.All(curves, (curve, k) =>
        {
            (double left, double width) = ((double)panels[k].Attribute("x"), (double)panels[k].Attribute("width"));
            double down = (double)panels[k].Attribute("y") - (double)panels[0].Attribute("y");
            (double X, double Y)[] drawn = [.. ((string)curve.Attribute("d"))[1..].Split('L')
                .Select(point => point.Split(' '))
                .Select(at => (100 * (Parse(at[0]) - left) / width, ticks[^1].Value + (Parse(at[1]) - down - ticks[^1].Y) * perPixel))];
            double[] probes = [0, ShapeCases.JumpAt - 1e-3, ShapeCases.JumpAt + 1e-3, ShapeCases.SpikeAt, 100];
            Assert.All(probes, x =>
            {
                double sum = pair.Evaluate(x, levels[k]) + pair.First.Evaluate(x) + pair.Second.Evaluate(levels[k]);
                Assert.Contains(drawn, point => Math.Abs(point.X - x) < 0.3 && Math.Abs(point.Y - sum) < 0.05);
            });
        });
    }

    [Fact]
    public void Cells_with_their_shapes_added_hold_the_sums()
    {
        PairFunction pair = Mixed.Load().Pairs.Single(pair => pair.Name == "colour & grade");
        IEnumerable<double> sums =
            from colour in pair.First.Levels.Select(level => level.Value).Append(double.NaN)
            from grade in pair.Second.Levels
            where pair.Coverage(colour, grade.Value) > 0
            select pair.Evaluate(colour, grade.Value) + pair.First.Evaluate(colour) + grade.Effect;
        IEnumerable<double> cells = Named(XElement.Parse(Report.EffectSvg(pair.Name)), "rect").Skip(1)
            .Select(cell => Parse(cell.ElementsAfterSelf().First().Value));

        Assert.Equal(sums, cells, (sum, cell) => Math.Abs(sum - cell) < 0.051);
        Assert.Contains(Report.EffectSvg(pair.Name), Report.ToHtml());
    }

    [Fact]
    public void Two_categories_have_a_table_that_says_where_data_are_absent()
    {
        XElement table = Body(Report).Descendants("details")
            .Single(part => part.Value.StartsWith("The levels of colour & grade", StringComparison.Ordinal));
        Assert.Equal(
            ["colour|0.1|2|7", "red|no data|−0.75|−0.75", "green|0.25|−0.25|−0.25", "blue|−0.25|0.25|0.25", "(missing)|−0.75|0.75|0.75"],
            Rows(table));
        Assert.Equal(
            5, Texts(XElement.Parse(Report.ShapeSvg("colour & grade"))).Count(text => text.EndsWith("0.75", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_feature_in_a_pair_is_never_said_to_have_no_effect()
    {
        XElement page = Body(Report);
        Assert.Contains(Rows(page), row => row.StartsWith("dose|only in pairs|||", StringComparison.Ordinal));
        Assert.Contains("5 of 6", page.Value);
        Assert.Contains("1 feature with no effectnoise", page.Value);
        Assert.DoesNotContain("no effect", Report.ShapeSvg("dose"));
        Assert.DoesNotMatch(
            "(?i)no (feature has an )?effect",
            Body(new((Mixed with { Steps = [Mixed.SelectedStep with { Terms = [] }] }).Load())).Value.Split("Terms")[0]);
    }

    [Theory]
    [InlineData("years", "2020|2021|2022|2023|2024")]
    [InlineData("months", "Jan 2020|Mar 2020|May 2020|Jul 2020")]
    [InlineData("week", "Jan 1|Jan 3|Jan 5|Jan 7")]
    [InlineData("minutes", "Jan 1|00:15|00:30|00:45")]
    [InlineData("day of year", "Jan|Mar|May|Jul|Sep|Nov")]
    [InlineData("weekday", "Mon|Tue|Wed|Thu|Fri|Sat|Sun")]
    [InlineData("hour", "00:00|06:00|12:00|18:00")]
    public void An_axis_of_dates_has_round_dates(string feature, string ticks)
    {
        XElement svg = XElement.Parse(Cases.Reports["dates"].ShapeSvg(feature));
        Assert.Equal(
            ticks.Split('|'),
            Named(svg, "text").Where(text => (string)text.Attribute("text-anchor") == "middle").Select(text => text.Value));
    }

    [Fact]
    public void A_number_with_two_values_is_drawn_as_those_two()
    {
        FeatureInfo member = Number("member", 1, 0, 1, new FeatureSource("member", SourceKind.Boolean)) with
        {
            Histogram = [0.7f, 0, 0, 0.3f],
            Percentiles = [.. Enumerable.Range(0, 101).Select(k => k > 70 ? 1f : 0)],
        };
        PairEffect effect = Pair(Knots(0, [0, 1]), Knots(1, [0, 1]), (i, j) => (i - 0.5) * (j - 0.3));
        var report = new ModelReport(PairModels.Path([Number("x", 0, 0, 1), member], [], [effect]).Load());
        Assert.Contains("member = true (30%)", Texts(XElement.Parse(report.ShapeSvg("x & member"))));
        Assert.Matches(">false<.*>true<", report.ShapeSvg("member"));
    }

    [Fact]
    public void A_page_shows_random_spreads_refits_of_pairs_and_a_hint()
    {
        Assert.Contains("random slopes, SD 0.08 · 9 of 100,000 levels", Cases.Reports["groups"].ShapeSvg("days & subject"));
        Assert.Contains("random, SD 0.7", Cases.Reports["groups"].ShapeSvg("subject"));
        Assert.Contains("in 100% of refits", Cases.Reports["fitted-pairs"].ShapeSvg("Features[0] & Features[1]"));
        Assert.Contains(
            "MaximumNumberOfPairs", new ModelReport((Mixed with { Pairs = null, PairHint = new(Hour, Dose, 0.6) }).Load()).ToHtml());
    }

    [Fact]
    public void An_edited_model_shows_its_edits_and_no_figures_of_the_fit()
    {
        ModelReport report = PairCases.WithoutPath["edited"];
        Assert.Equal(Cases.Script, Body(report).Descendants("li").First().Value);
        Assert.DoesNotMatch("(?i)deviance|lambda|converge", Body(report).Value);
        Assert.Contains("edited", Assert.Throws<InvalidOperationException>(report.PathSvg).Message);
    }

    [Fact]
    public void A_multiclass_page_has_every_class_with_its_importances_and_shapes()
    {
        MulticlassAdditiveModelParameters model = PairCases.Multiclass;
        XElement page = Body(new ModelReport(model));
        XElement[] classes = [.. page.Elements("details")];
        Assert.Equal(
            model.ClassNames.Select(name => $"Class '{name}' against the rest"), classes.Select(part => part.Element("summary").Value));
        Assert.All(classes, part => Assert.Equal(4 + 2, Named(part, "svg").Count()));

        string[] cells = Rows(page).First(row => row.StartsWith("Wave|", StringComparison.Ordinal)).Split('|')[1..];
        Assert.All(model.Classes, (one, k) => Assert.Equal(one.Terms[1].Importance, cells[k] == "" ? 0 : Parse(cells[k]), 0.01));
        Assert.Contains(
            "Classes", Assert.Throws<InvalidOperationException>(() => new ModelReport(model).ShapeSvg("Wave")).Message);
    }

    [Fact]
    public void A_notebook_shows_a_model_as_its_summary_and_shapes()
    {
        AdditiveModelParameters model = Mixed.Load();
        XElement cell = Displayed(model);
        Assert.Equal(["text/html"], Formatter.GetPreferredMimeTypesFor(model.GetType()));
        Assert.Equal(model.Summary().ReplaceLineEndings("\n"), cell.Element("pre").Value);
        Assert.Equal(6 + 4, Named(cell, "svg").Count());

        XElement classes = Displayed(PairCases.Multiclass);
        Assert.Equal(3 * 4, Named(classes, "svg").Count());
        Assert.Empty(classes.Descendants("script"));

        // Other objects keep the notebook's own display.
        Assert.Contains("dni-", new Version(1, 2).ToDisplayString("text/html"));

        static XElement Displayed(object value) =>
            XElement.Parse($"<div>{Regex.Replace(value.ToDisplayString("text/html"), "(?s)<style>.*</style>", "")}</div>");
    }

    private static XElement Body(ModelReport report) => XElement.Parse(report.ToHtml().Split("<body>")[1].Split("</body>")[0]);

    private static IEnumerable<string> Rows(XElement part) =>
        part.Descendants("tr").Select(row => string.Join('|', row.Elements().Select(cell => cell.Value)));

    private static IEnumerable<XElement> Named(XElement part, string name) =>
        part.Descendants().Where(element => element.Name.LocalName == name);

    private static IEnumerable<string> Texts(XElement svg) => Named(svg, "text").Select(text => text.Value);

    private static double Parse(string text) => double.Parse(text.Replace('−', '-'), CultureInfo.InvariantCulture);
}
