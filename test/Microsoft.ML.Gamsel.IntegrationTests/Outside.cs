namespace Microsoft.ML.Gamsel.IntegrationTests;

/// <summary>The rule for tests that need more than the .NET SDK, such as a browser or a database server.</summary>
internal static class Outside
{
    // Services set it to true, True, 1 or their own name.
    private static readonly bool _isCI = Environment.GetEnvironmentVariable("CI")?.ToUpperInvariant() is not (null or "" or "0" or "FALSE");

    /// <summary>Why to skip a test whose program is missing. In CI it runs all the same, and so fails with that reason.</summary>
    public static string ReasonToSkip(bool isThere, string missing) => isThere || _isCI ? null : missing;
}
