using System.Diagnostics;

namespace Microsoft.ML.Gamsel.Tests.Integration;

public class VersionTests
{
#if MLNET6
    private const string Expected = "6.0.0";
#else
    private const string Expected = "5.0.1";
#endif

    [Theory]
    [InlineData(typeof(MLContext))]
    [InlineData(typeof(SchemaShape))]
    [InlineData(typeof(IDataView))]
    public void These_tests_run_on_the_version_that_their_project_names(Type type) =>
        Assert.StartsWith(Expected, FileVersionInfo.GetVersionInfo(type.Assembly.Location).ProductVersion, StringComparison.Ordinal);
}
