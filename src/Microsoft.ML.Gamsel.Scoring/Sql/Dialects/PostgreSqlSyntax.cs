using System.Text;
using static System.FormattableString;
using static Microsoft.ML.Gamsel.Scoring.SqlText;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>PostgreSQL, which has arrays and JSON to look things up in.</summary>
internal sealed class PostgreSqlSyntax : SqlSyntax
{
    // The rest of a name is cut off, in a query as when the table was made.
    private const int MostNameBytes = 63;

    // A longer exponent could leave the range of doubles, which is an error.
    private const string NumberPattern =
        "^ *[-+]?(([0-9]{1,200}([.][0-9]{0,200})?|[.][0-9]{1,200})([eE][-+]?[0-9]{1,2})?|Infinity) *$";

    // The planner counts every branch of a CASE, and would spend longer compiling them than running the query.
    public override int MostWrittenCoefficients => 0;

    // Its search is in JSON, which a reviewer can hardly read.
    public override int MostListed => 1000;

    public override bool RefusesOtherText => true;

    // Its literals are decimals.
    public override string FirstSummand(double value) => AsNumber(Number(value));

    // An E string reads the same whatever standard_conforming_strings is.
    public override string Text(string text) => text.Any(letter => char.IsControl(letter) || letter == '\\')
        ? "E" + Escape(text, unsafeLetters: "")
        : Quote(text, '\'', '\'');

    public override bool CanHold(string text) => base.CanHold(text) && !text.Contains('\0');

    public override string Identifier(string name) => Quote(name, '"', '"');

    public override string? Significant(string name)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(name);
        return Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, MostNameBytes));
    }

    public override string Chain(string prefix, IReadOnlyList<SqlLayer> layers, string result) =>
        Nest(layers, result, query => $"SELECT {query} OFFSET 0");

    public override string IsNoNumber(string value) => $"{AsText(value)} !~ '{NumberPattern}'";

    // By way of text, since the cast must be valid for every type that the column may have.
    public override string TryNumber(string value) =>
        $"CASE WHEN {IsNoNumber(value)} THEN NULL ELSE {AsNumber(AsText(value))} END";

    public override string IsTyped(string column) => $"jsonb_typeof(to_jsonb({column})) <> 'string'";

    public override string AsText(string column) => $"CAST({column} AS text) COLLATE \"C\"";

    public override string AsPaddedText(string column) => AsText($"concat({column})");

    public override string AsWord(string column) => $"upper(trim(coalesce(CAST({column} AS text), '')))";

    // JSON is in ISO 8601 whatever the session's DateStyle is. A timestamptz reaches .NET in UTC, whatever its TimeZone is.
    public override string AsTextOfDate(string column, Spelling spelling)
    {
        string moment = Invariant(
            $"(CAST({AsJsonText(column)} AS timestamptz) AT TIME ZONE 'UTC') + INTERVAL '{spelling.OffsetMinutes ?? 0} minutes'");
        string onClock = spelling.HasSeveralOffsets ? $"'UTC ' || {AsJsonText(column)}" : AsJsonText(moment);
        return $"CASE WHEN pg_typeof({column}) = CAST('timestamptz' AS regtype) THEN {onClock} ELSE {AsJsonText(column)} END";
    }

    // A cast alone would round.
    public override string Truncate(string x) => base.Truncate(Floor(x));

    public override string CountBelow(string x, double[] breaks) => $"width_bucket({x}, {Table(breaks)})";

    public override Func<int, string> Read(SqlScope scope, IEnumerable<double> table, string start, int count)
    {
        string cells = scope.Let(Table(table));
        string first = scope.Let(start);
        return place => Invariant($"{cells}[{first} + {place + 1}]");
    }

    protected override string MatchMany(string text, KeyValuePair<string, double>[] entries)
    {
        IEnumerable<string> members =
            entries.Select(entry => $"\"{string.Concat(entry.Key.Select(InJson))}\":{Digits(entry.Value)}");
        return AsNumber($"CAST({Text($"{{{string.Join(",", members)}}}")} AS jsonb) ->> {text}");
    }

    private static string AsJsonText(string value) => $"(to_jsonb({value}) #>> '{{}}')";

    private static string InJson(char letter) =>
        letter is '"' or '\\' or < ' ' ? Invariant($"\\u{(int)letter:x4}") : letter.ToString();

    private static string Table(IEnumerable<double> values) =>
        $"CAST('{{{string.Join(",", values.Select(Digits))}}}' AS double precision[])";
}
