using System.Xml.Linq;

namespace Microsoft.ML.Gamsel.IntegrationTests.Compatibility;

public class VersionRangeTests
{
    [Theory]
    [InlineData("Microsoft.ML")]
    [InlineData("Microsoft.ML.DataView")]
    public void The_range_ends_within_the_last_tested_major_so_that_no_preview_of_the_next_is_in_it(string package)
    {
        XElement entry = XElement.Load(Path.Combine(AppContext.BaseDirectory, "Directory.Packages.props"))
            .Descendants("PackageVersion")
            .Single(version => version.Attribute("Include").Value == package);
        Assert.Equal(6, Version.Parse(entry.Attribute("Version").Value.Split(',')[1].TrimEnd(')', ']')).Major);
    }
}
