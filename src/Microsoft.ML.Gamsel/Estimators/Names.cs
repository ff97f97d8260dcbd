namespace Microsoft.ML.Gamsel.Estimators;

/// <summary>Lists names in messages.</summary>
internal static class Names
{
    private const int Most = 20;

    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(Most).Select(name => $"'{name}'")) + (all.Length > Most ? $" and {all.Length - Most} more" : "");
    }
}
