using System.Text;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>PostgreSQL, which has arrays and JSON to look things up in.</summary>
internal sealed class PostgreSqlSyntax : SqlSyntax
{
    // The rest of a name is cut off, in a query as when the table was made.
    private const int MostNameBytes = 63;

    // The planner counts every branch of a CASE, and would spend longer compiling them than running the query.
    public override int MostWrittenCoefficients => 0;

    public override string Identifier(string name) => Quote(name, '"', '"');

    public override string? Significant(string name)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(name);
        return Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, MostNameBytes));
    }

    public override string SelectOnce(string columnsAndSource) => $"SELECT {columnsAndSource} OFFSET 0";

    public override string AsNumber(string column) => $"NULLIF(CAST({column} AS double precision), 'NaN')";

    // By way of text, since the cast must be valid for every type that the column may have.
    public override string AsFraction(string column) =>
        $"CASE WHEN CAST(pg_typeof({column}) AS text) IN ('real', 'double precision', 'numeric')" +
        $" THEN {AsNumber(AsText(column))} END";

    public override string AsText(string column) => $"CAST({column} AS text)";

    public override (string Days, string Seconds) AsDate(string column) => (
        $"CAST({Timestamp(column)} AS date) - DATE '1970-01-01'",
        $"date_part('epoch', CAST({Timestamp(column)} AS time))");

    public override string AsDayOfYear(string column) => $"date_part('doy', {Timestamp(column)}) - 1";

    // A cast alone would round.
    public override string Truncate(string x) => base.Truncate(Floor(x));

    public override string CountBelow(string x, double[] breaks) => $"width_bucket({x}, {Table(breaks)})";

    public override Func<int, string> Read(SqlScope scope, IEnumerable<double> table, string start, int count)
    {
        string[] names = scope.LetAll(Table(table), start);
        return place => Invariant($"{names[0]}[{names[1]} + {place + 1}]");
    }

    // No text in PostgreSQL holds a NUL. An E string reads the same whatever standard_conforming_strings is.
    public override string Match(string text, IEnumerable<KeyValuePair<string, double>> entries)
    {
        IEnumerable<string> members = entries
            .Where(entry => !entry.Key.Contains('\0'))
            .Select(entry => $"\"{string.Concat(entry.Key.Select(InJson))}\":{Digits(entry.Value)}");
        string json = $"{{{string.Join(",", members)}}}";
        return $"CAST(CAST(E{Quote(json.Replace(@"\", @"\\"), '\'', '\'')} AS jsonb) ->> {text} AS double precision)";
    }

    private static string InJson(char letter) =>
        letter is '"' or '\\' or < ' ' ? Invariant($"\\u{(int)letter:x4}") : letter.ToString();

    private static string Table(IEnumerable<double> values) =>
        $"CAST('{{{string.Join(",", values.Select(Digits))}}}' AS double precision[])";

    private static string Timestamp(string column) =>
        $"NULLIF(NULLIF(CAST({column} AS timestamp), 'infinity'), '-infinity')";
}
