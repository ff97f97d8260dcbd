namespace Microsoft.ML.Gamsel.Plans;

/// <summary>Lists names in messages.</summary>
internal static class Names
{
    // More would bury the rest of the message.
    private const int Most = 20;

    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        string listed = string.Join(", ", all.Take(Most).Select(name => $"'{name}'"));
        return all.Length > Most ? $"{listed} and {all.Length - Most} more" : listed;
    }
}
