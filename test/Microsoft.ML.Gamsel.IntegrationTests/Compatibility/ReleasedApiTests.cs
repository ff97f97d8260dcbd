using System.Reflection;

namespace Microsoft.ML.Gamsel.IntegrationTests.Compatibility;

/// <summary>
/// Each text file here is <see cref="BinaryApi"/>'s description of a released assembly, and no line ever leaves it. At a
/// release, run these tests with GAMSEL_WRITE_API set to this folder, which adds the new lines.
/// </summary>
public class ReleasedApiTests
{
    [Theory]
    [InlineData("Microsoft.ML.Gamsel")]
    [InlineData("Microsoft.ML.Gamsel.Reports")]
    [InlineData("Microsoft.ML.Gamsel.Scoring")]
    public void Every_released_member_still_resolves(string assembly)
    {
        string file = assembly + ".txt";
        string[] released = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Compatibility", file));
        string[] current = [.. BinaryApi.Describe(Assembly.Load(assembly))];
        string[] lost = [.. released.Except(current)];

        Assert.NotEmpty(released);
        Assert.True(lost.Length == 0, $"Programs compiled against a release rely on:\n{string.Join('\n', lost)}");
        if (Environment.GetEnvironmentVariable("GAMSEL_WRITE_API") is { } folder)
            File.WriteAllLines(Path.Combine(folder, file), current);
    }
}
