using System.Text;
using static System.FormattableString;
using static Microsoft.ML.Gamsel.Scoring.SqlText;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>SQLite, where a column may hold values of any type.</summary>
internal sealed class SqliteSyntax : SqlSyntax
{
    // 1 in a UTF-8 database, and 2 in a UTF-16 one.
    private const string BytesPerLetter = "length(CAST('a' AS blob))";

    // Bytes of UTF-8 and of UTF-16 put the characters up to here in the same order.
    private const char LastOfLatin1 = '\u00FF';

    // 2^29 + 1, for the 29 bits that a double has more than a single.
    private const string Splitter = "536870913.0";

    // More than a curve has breaks, so that only levels are this many.
    private const int MostPlainLiterals = 256;

    // Before 3.48 a function takes 127 arguments.
    private const int MostArguments = 100;

    public override string Text(string text) =>
        Spell(text, part => Quote(part, '\'', '\''), code => Invariant($"char({code})"), " || ");

    // In double quotes, the name of a column that is not there would be read as a string.
    public override string Identifier(string name) => Quote(name, '`', '`');

    public override string? Significant(string name) =>
        string.Concat(name.Select(letter => letter is >= 'a' and <= 'z' ? char.ToUpperInvariant(letter) : letter));

    // Subqueries around each other would fill the parser's stack, which before 3.46 has 100 places. A limit keeps each whole.
    public override string Chain(string prefix, IReadOnlyList<SqlLayer> layers, string result)
    {
        IEnumerable<string> queries = layers.Select((layer, k) => k == 0
            ? $"{layer.Name} AS (SELECT {layer.Columns} LIMIT -1 OFFSET 0)"
            : $"{layer.Name} AS (SELECT *, {layer.Columns} FROM {layers[k - 1].Name} LIMIT -1 OFFSET 0)");
        return $"(WITH {string.Join($",{Break}", queries)}{Break}SELECT {result} FROM {layers[layers.Count - 1].Name})";
    }

    public override string AsNumber(string value) => $"CAST({value} AS real)";

    // A cast reads as far as it can, and so makes 13.5 of 13.5%.
    public override string IsNoNumber(string value) => $"{value} <> CAST({value} AS numeric)";

    public override string IsTyped(string column) => $"typeof({column}) <> 'text'";

    public override string AsText(string column) => $"CAST({column} AS text) COLLATE BINARY";

    public override string AsTextOfDate(string column, Spelling spelling) => AsText(column);

    public override string AsWord(string column) => $"upper(trim(coalesce({column}, '')))";

    public override string Trim(string text) =>
        $"trim({text}, char({string.Join(", ", Padding.Select(letter => Digits(letter)))}))";

    public override string Greatest(string[] values) => values.Length switch
    {
        1 => values[0],
        <= MostArguments => $"max({string.Join(", ", values)})",
        _ => $"max({Greatest([.. values.Take(MostArguments)])}, {Greatest([.. values.Skip(MostArguments)])})",
    };

    // SQLite has no singles, so this is Veltkamp's splitting.
    public override string RoundToSingle(string x) => $"{x} * {Splitter} - ({x} * {Splitter} - {x})";

    // Not every build has the math functions.
    public override string Floor(string x) => $"(CAST({x} AS integer) - ({x} < CAST({x} AS integer)))";

    protected override string MatchMany(string text, KeyValuePair<string, double>[] entries)
    {
        KeyValuePair<string, double>[] rising = [.. entries.OrderBy(entry => Utf8Order(entry.Key), StringComparer.Ordinal)];
        (string, double)[] literals =
            Array.ConvertAll(rising, entry => (Candidate(Text(entry.Key), text, rising.Length), entry.Value));
        string search = SearchText(text, literals);
        string scan = ScanText(text, literals);
        bool suitsAnyEncoding = rising.All(entry => entry.Key.All(letter => letter <= LastOfLatin1));
        return suitsAnyEncoding ? search : $"CASE WHEN {BytesPerLetter} = 1 THEN {search} ELSE {scan} END";
    }

    // SQLite compares each constant with all before it, to share a register. With a column in it, this one is no constant.
    protected override string Candidate(string literal, string value, int count) =>
        count > MostPlainLiterals ? $"ifnull({literal}, {value})" : literal;

    // A place in a blob is found at once, and one in a text by counting.
    protected override string PartOfTable(string digits, string start, int length) => Invariant(
        $"CAST(substr(CAST('{digits}' AS blob), {start} * {BytesPerLetter} + 1, {length} * {BytesPerLetter}) AS text)");

    private static string Utf8Order(string text) => new(Array.ConvertAll(Encoding.UTF8.GetBytes(text), unit => (char)unit));
}
