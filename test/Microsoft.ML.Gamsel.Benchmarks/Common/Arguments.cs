using System.Globalization;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>A command's arguments: bare names, and options of the form <c>--option value</c>.</summary>
internal sealed class Arguments
{
    private readonly List<string> _names = [];
    private readonly Dictionary<string, List<string>> _options;

    public Arguments(IReadOnlyList<string> words, params string[] options)
    {
        _options = options.ToDictionary(option => option, _ => new List<string>());
        for (int i = 0; i < words.Count; i++)
        {
            if (!words[i].StartsWith('-'))
                _names.Add(words[i]);
            else if (!_options.TryGetValue(words[i], out List<string>? values))
                throw new UsageException($"Unknown option '{words[i]}'.");
            else if (i + 1 == words.Count)
                throw new UsageException($"{words[i]} needs a value.");
            else
                values.Add(words[++i]);
        }
    }

    public IReadOnlyList<string> Values(string option) => _options[option];

    public string? Value(string option) => _options[option].LastOrDefault();

    public int? Count(string option) => Value(option) switch
    {
        null => null,
        string text when int.TryParse(text, CultureInfo.InvariantCulture, out int count) && count > 0 => count,
        string text => throw new UsageException($"{option} needs a positive whole number, not '{text}'."),
    };

    public string? Folder(string option) => Value(option) switch
    {
        null => null,
        string path when Directory.Exists(path) => path,
        string path => throw new UsageException($"{option}: there is no folder '{path}'."),
    };

    /// <summary>The items that the bare names pick, or all of them when there is no name.</summary>
    public IReadOnlyList<T> Choose<T>(IReadOnlyList<T> items, Func<T, string> name) =>
        _names.Count == 0 ? items : Pick(_names, items, name);

    /// <summary>The items that a comma-separated option picks, or null when it is absent. <c>none</c> picks nothing.</summary>
    public IReadOnlyList<T>? Choose<T>(string option, IReadOnlyList<T> items, Func<T, string> name) => Value(option) switch
    {
        null => null,
        "none" => [],
        string list => Pick(list.Split(','), items, name),
    };

    private static T[] Pick<T>(IEnumerable<string> wanted, IReadOnlyList<T> items, Func<T, string> name) =>
    [
        .. wanted.Distinct().Select(word => items.FirstOrDefault(item => name(item) == word)
            ?? throw new UsageException($"'{word}' is not one of {string.Join(", ", items.Select(name))}.")),
    ];
}
