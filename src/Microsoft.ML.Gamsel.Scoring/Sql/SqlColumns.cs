using System.Globalization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>The quoted names of the table's columns. It refuses those that the database would reject or confuse.</summary>
internal sealed class SqlColumns
{
    private readonly SqlSyntax _syntax;
    private readonly string _prefix;
    private readonly IReadOnlyDictionary<string, string> _renamed;
    private readonly Dictionary<string, string> _taken = [];

    public SqlColumns(SqlSyntax syntax, FittedPath path, string? table, IReadOnlyDictionary<string, string>? columns)
    {
        _syntax = syntax;
        _renamed = columns ?? new Dictionary<string, string>();
        if (table is not null && Significant(table) is null)
            throw new ArgumentException($"The database cannot name a table '{table}'. Give it an alias.", nameof(table));
        _prefix = table is null ? "" : syntax.Identifier(table) + ".";

        HashSet<string?> known =
            [path.OffsetColumnName, .. path.Features.Select(feature => ModelColumns.NameOf(feature.Input))];
        if (_renamed.Keys.FirstOrDefault(name => !known.Contains(name)) is { } unknown)
        {
            throw new ArgumentException(
                $"The model has no column '{unknown}'. The keys are its own names, and the values the database's.",
                nameof(columns));
        }

        string[] names = [.. known.Concat(_renamed.Values).Append(table).OfType<string>()];
        while (Array.Exists(names, CouldBeHidden))
            FreePrefix += FreePrefix[0];
    }

    /// <summary>With a digit or an underscore after it, it starts no name of a column, nor that of the table.</summary>
    public string FreePrefix { get; } = "v";

    /// <summary>Whether a text is whole Unicode, as every text in a database is.</summary>
    public static bool IsWellFormed(string text)
    {
        for (int at = 0; at < text.Length; at += char.IsSurrogatePair(text, at) ? 2 : 1)
        {
            if (CharUnicodeInfo.GetUnicodeCategory(text, at) == UnicodeCategory.Surrogate)
                return false;
        }

        return true;
    }

    public string Of(string column)
    {
        string name = _renamed.TryGetValue(column, out string? given) ? given : column;
        string key = Significant(name) ?? throw Refusal($"cannot name a column '{name}'");
        if (_taken.TryGetValue(key, out string? other) && other != name)
            throw Refusal($"cannot tell the columns '{other}' and '{name}' apart");
        _taken[key] = name;
        return _prefix + _syntax.Identifier(name);
    }

    private static ArgumentException Refusal(string cause) =>
        new($"The database {cause}. Give ToSql another name for it, in 'columns'.");

    private bool CouldBeHidden(string name) =>
        name.StartsWith(FreePrefix, StringComparison.OrdinalIgnoreCase)
            && new TextScanner(name.AsSpan(FreePrefix.Length)).Take("_0123456789");

    private string? Significant(string? name) =>
        name is null or "" || name.Contains('\0') || !IsWellFormed(name) ? null : _syntax.Significant(name);
}
