using static System.FormattableString;
using static Microsoft.ML.Gamsel.Scoring.SqlText;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>SQL Server, which compares texts as if the shorter were padded with spaces.</summary>
internal sealed class SqlServerSyntax : SqlSyntax
{
    private const int MostNameLength = 128;

    // Ends both sides of a comparison, so that trailing spaces count.
    private const string Terminator = ".";

    // Its singles end at the least normal one.
    public override double Underflow => 1.18e-38;

    // Without an exponent it would be a decimal, whose arithmetic drops digits.
    public override string Number(double value)
    {
        string digits = Digits(value);
        return digits.Contains('E') ? digits : digits + "E0";
    }

    // In a literal, a backslash before a line break would remove both.
    public override string Text(string text) =>
        Spell(text, part => "N" + Quote(part, '\'', '\''), code => Invariant($"NCHAR({code})"), " + ");

    public override string Identifier(string name) => Quote(name, '[', ']');

    // As under the default collations.
    public override string? Significant(string name) =>
        name.Length <= MostNameLength ? name.TrimEnd(' ').ToUpperInvariant() : null;

    public override string Chain(string prefix, IReadOnlyList<SqlLayer> layers, string result) =>
        Nest(layers, result, query => $"SELECT TOP (1) {query}");

    // It may compute a cast before the test that guards it.
    public override string AsNumber(string value) => $"TRY_CAST({value} AS double precision)";

    public override string IsNoNumber(string value) => $"{AsNumber(value)} IS NULL";

    // It would make 0 of empty text.
    public override string TryNumber(string value) => $"CASE WHEN {AsText(value)} <> N'' THEN {AsNumber(value)} END";

    // No function gives the type of every column. But the text takes that type here, and only a number drops its zero.
    public override string IsTyped(string column) =>
        $"CAST(COALESCE(NULLIF({column}, {column}), '01') AS nvarchar(max)) <> N'01'";

    public override string AsText(string column) => $"CAST({column} AS nvarchar(max)) COLLATE Latin1_General_BIN2";

    // A cast keeps six digits of a float, so 250.1001 would pass for the level 250.1. The style 2 keeps sixteen.
    public override string AsTextOfNumber(string column) =>
        $"CASE WHEN {AsNumber(AsText(column))} <> {AsNumber(column)} THEN CONVERT(nvarchar(max), {AsNumber(column)}, 2)" +
        $" ELSE {AsText(column)} END";

    // The style 126 is ISO 8601.
    public override string AsTextOfDate(string column, Spelling spelling) => AsText($"CONVERT(nvarchar(max), {column}, 126)");

    public override string AsWord(string column) => $"upper({Trim($"coalesce({AsText(column)}, N'')")})";

    // Before 2022 it trims only spaces.
    public override string Trim(string text) => $"ltrim(rtrim({text}))";

    public override string Skip(string text, string letters) =>
        Part(text, $"patindex(N'%[^{(letters.Contains('-') ? "-" : "")}{letters.Replace("-", "")}]%', {text} + N'~')", "4000");

    public override string Part(string text, string start, string length) => $"substring({text}, {start}, {length})";

    // Its own leaves out trailing spaces.
    public override string Length(string text) => $"(len({text} + N'{Terminator}') - 1)";

    public override string Join(string first, string second) => $"({first} + {second})";

    public override string Greatest(string[] values) =>
        $"(SELECT max(x) FROM (VALUES {string.Join(", ", values.Select(value => $"({value})"))}) AS all_of(x))";

    public override string Asinh(string x) => $"sign({x}) * log(abs({x}) + sqrt(square({x}) + 1))";

    public override string Match(
        SqlScope scope, string text, IEnumerable<KeyValuePair<string, double>> entries, string otherwise) =>
        base.Match(
            scope,
            $"{text} + {Text(Terminator)}",
            entries.Select(entry => new KeyValuePair<string, double>(entry.Key + Terminator, entry.Value)),
            otherwise);

    protected override string MatchMany(string text, KeyValuePair<string, double>[] entries) => SearchText(
        text,
        [.. entries
            .OrderBy(entry => entry.Key, Comparer<string>.Create(ComparePadded))
            .Select(entry => (Text(entry.Key), entry.Value))]);

    private static int ComparePadded(string first, string second) =>
        string.CompareOrdinal(first.PadRight(second.Length), second.PadRight(first.Length));
}
