namespace Microsoft.ML.Gamsel.IntegrationTests.Reports;

public class LayoutTests
{
    private const string Broken = """
        <!DOCTYPE html><body><svg width="100" height="60" viewBox="0 0 100 60"><text x="5" y="20">first</text><text x="15" y="22">second</text><text x="70" y="50">too far right</text></svg>
        <div style="width:50px;overflow:hidden"><span style="white-space:nowrap">too long for its box</span></div><script></script></body>
        """;

    [BrowserFact]
    public async Task No_text_overlaps_or_is_clipped_on_a_desktop_or_a_phone_and_names_stay_text()
    {
        // The pages stay beside the tests, to be looked at.
        string folder = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "pages")).FullName;
        var pages = new Dictionary<string, string>
        {
            ["broken"] = Broken,
            ["grid"] = $"<!DOCTYPE html><html style='width:1200px'><body>{Cases.Reports["names"].ShapesSvg()}</body>",
        };
        foreach ((string name, var report) in Cases.Reports.Concat(PairCases.WithoutPath))
        {
            report.Save(Path.Combine(folder, name + ".html"));
            pages[name] = await File.ReadAllTextAsync(Path.Combine(folder, name + ".html"));
        }

        ILookup<string, Layout> layouts = (await Browser.Measure(pages, 1280, 390)).ToLookup(layout => layout.Name);

        // The measure finds each kind of fault where there is one.
        Assert.Equal(
            ["clipped: too far right", "clipped: too long for its box", "overlap: first | second"],
            layouts["broken"].First().Problems);
        Assert.Equal(1, layouts["broken"].First().Foreign);

        Layout[] reports = [.. pages.Keys.Skip(1).SelectMany(name => layouts[name])];
        Assert.Equal(2 * (pages.Count - 1), reports.Length);
        string[] problems = [.. reports.SelectMany(layout => layout.Problems.Select(problem => $"{layout.Name}: {problem}")).Distinct()];
        Assert.True(problems.Length == 0, string.Join('\n', problems));
        Assert.All(
            reports.Where(layout => layout.Name != "empty"),
            layout => Assert.True(layout is { Foreign: 0, Charts: > 0, Boxes: > 20 }, layout.Name));

        // A constant label gives neither a shape nor a path to draw.
        Assert.All(layouts["empty"], layout => Assert.Equal((0, 0), (layout.Foreign, layout.Charts)));
        Assert.Contains("No feature has an effect, so every row gets the bias.", pages["empty"]);
        Assert.Equal(8 + 2, layouts["concrete"].First().Charts);
        Assert.Equal(60 + 1, layouts["wide"].First().Charts);

        Assert.Equal(11 + 50 + 12, layouts["many-pairs"].First().Charts);

        // As a chart's title and a table's cell, of a feature and of a level.
        Assert.True(layouts["names"].First().Texts.Count(text => text == Cases.Script) >= 2);
        Assert.Contains("a_{b}^{c} & \"d\" ]]>", layouts["grid"].First().Texts);
        Assert.Contains(Cases.Script, layouts["categories"].First().Texts);
    }
}
