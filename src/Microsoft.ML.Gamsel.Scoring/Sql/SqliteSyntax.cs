using System.Text;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>SQLite, where a column may hold values of any type, and dates are text in ISO 8601.</summary>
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

    // In double quotes, the name of a column that is not there would be read as a string.
    public override string Identifier(string name) => Quote(name, '`', '`');

    public override string? Significant(string name) =>
        string.Concat(name.Select(letter => letter is >= 'a' and <= 'z' ? char.ToUpperInvariant(letter) : letter));

    public override string SelectOnce(string columnsAndSource) => $"SELECT {columnsAndSource} LIMIT -1 OFFSET 0";

    // A cast alone would make 0 of an empty or other text.
    public override string AsNumber(string column) =>
        $"CASE WHEN CAST({column} AS numeric) = {column} THEN CAST({column} AS real) END";

    public override string AsFraction(string column) => $"CASE WHEN typeof({column}) = 'real' THEN {column} END";

    public override string AsText(string column) => $"CAST({column} AS text) COLLATE BINARY";

    // The date functions would apply an offset. A cast reads the seconds up to one.
    public override (string Days, string Seconds) AsDate(string column) => (
        $"CAST(julianday({DayOf(column)}) - 2440587.5 AS integer)",
        $"3600 * CAST(substr({column}, 12, 2) AS real) + 60 * CAST(substr({column}, 15, 2) AS real)" +
        $" + CASE WHEN substr({column}, 17, 1) = ':' THEN CAST(substr({column}, 18) AS real) ELSE 0 END");

    public override string AsDayOfYear(string column) => $"strftime('%j', {DayOf(column)}) - 1";

    // SQLite has no singles, so this is Veltkamp's splitting.
    public override string RoundToSingle(string x) => $"{x} * {Splitter} - ({x} * {Splitter} - {x})";

    // Not every build has the math functions.
    public override string Floor(string x) => $"(CAST({x} AS integer) - ({x} < CAST({x} AS integer)))";

    public override string Match(string text, IEnumerable<KeyValuePair<string, double>> entries)
    {
        KeyValuePair<string, double>[] rising = [.. entries.OrderBy(entry => Utf8Order(entry.Key), StringComparer.Ordinal)];
        (string, double)[] literals =
            Array.ConvertAll(rising, entry => (Candidate(Text(entry.Key), text, rising.Length), entry.Value));
        string search = SearchText(text, literals);
        string scan = ScanText(text, literals);
        bool suitsAnyEncoding = search == scan || rising.All(entry => entry.Key.All(letter => letter <= LastOfLatin1));
        return suitsAnyEncoding ? search : $"CASE WHEN {BytesPerLetter} = 1 THEN {search} ELSE {scan} END";
    }

    // SQLite compares each constant with all before it, to share a register. With a column in it, this one is no constant.
    protected override string Candidate(string literal, string value, int count) =>
        count > MostPlainLiterals ? $"ifnull({literal}, {value})" : literal;

    // A place in a blob is found at once, and one in a text by counting.
    protected override string Substring(string digits, string start, int length) => Invariant(
        $"CAST(substr(CAST('{digits}' AS blob), {start} * {BytesPerLetter} + 1, {length} * {BytesPerLetter}) AS text)");

    protected override string Parse(string text, int start, int length) =>
        Invariant($"CAST(substr({text}, {start + 1}, {length}) AS real)");

    private static string DayOf(string column) => $"substr({column}, 1, 10)";

    private static string Text(string text) =>
        Spell(text, part => Quote(part, '\'', '\''), code => Invariant($"char({code})"), " || ");

    private static string Utf8Order(string text) => new(Array.ConvertAll(Encoding.UTF8.GetBytes(text), unit => (char)unit));
}
