using static System.FormattableString;
using static Microsoft.ML.Gamsel.Scoring.SqlText;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Spark SQL. It would turn a subquery into a join, so steps are the arguments of lambdas.</summary>
internal sealed class SparkSyntax : SqlSyntax
{
    // Spark replaces ${name} anywhere in a query, even in quotes.
    private const string Substitution = "${";

    // Its analyzer is slow on long expressions, while a table is one literal.
    public override int MostWrittenCoefficients => 0;

    // Its maps are searched one entry at a time too, so they only make the query shorter.
    public override int MostListed => 1000;

    // Without the letter it would be a decimal.
    public override string Number(double value) => Digits(value) + "D";

    public override string Text(string text) => Escape(text, unsafeLetters: text.Contains(Substitution) ? "$" : "");

    public override string Identifier(string name) => Quote(name, '`', '`');

    public override string? Significant(string name) => name.Contains(Substitution) ? null : name.ToUpperInvariant();

    public override string StepName(string prefix, string step) => $"{prefix}_.{step}";

    // Each lambda hands a struct to the next. With one inside the other, planning would take twice as long for each.
    public override string Chain(string prefix, IReadOnlyList<SqlLayer> layers, string result)
    {
        string chain = $"array(struct({layers[0].Columns}))";
        for (int k = 1; k < layers.Count; k++)
        {
            string later = string.Join(" ", layers.Skip(k + 1).Select(layer => layer.Columns).Append(result));
            IEnumerable<string> kept = layers.Take(k)
                .SelectMany(layer => layer.Steps, (_, step) => StepName(prefix, step.Name))
                .Where(name => SqlScope.Mentions(later, name));
            chain = $"transform({chain},{Break}{prefix}_ -> struct({string.Join(", ", kept.Append(layers[k].Columns))}))";
        }

        return $"transform({chain},{Break}{prefix}_ -> {result})[0]";
    }

    public override string AsNumber(string value) => $"try_cast({value} AS double)";

    public override string IsNoNumber(string value) => $"{AsNumber(value)} IS NULL";

    public override string TryNumber(string value) => AsNumber(value);

    public override string IsTyped(string column) => $"typeof({column}) NOT LIKE 'string%'";

    public override string AsText(string column) => $"CAST({column} AS string)";

    // Spark loads a time with no zone as one of the session's, and shows it so again. Only times that had a zone are moved.
    public override string AsTextOfDate(string column, Spelling spelling)
    {
        if (spelling is { OffsetMinutes: null, HasSeveralOffsets: false })
            return AsText(column);
        string seconds = $"unix_micros(try_cast({column} AS timestamp)) / 1000000BD";
        string moment = Invariant(
            $"TIMESTAMP_NTZ '1970-01-01 00:00:00' + make_dt_interval(0, 0, {spelling.OffsetMinutes ?? 0}, {seconds})");
        string onClock = spelling.HasSeveralOffsets ? Join("'UTC '", AsText(column)) : AsText(moment);
        return $"CASE WHEN typeof({column}) = 'timestamp' THEN {onClock} ELSE {AsText(column)} END";
    }

    public override string Skip(string text, string letters) => $"trim(LEADING '{letters}' FROM {text})";

    public override string Quotient(string dividend, int divisor) => Invariant($"({dividend}) div {divisor}");

    public override string RoundToSingle(string x) => $"CAST(CAST({x} AS float) AS double)";

    // Its own loses the digits of a large negative number.
    public override string Asinh(string x) => $"sign({x}) * asinh(abs({x}))";

    // Its floor is a long integer, which a large double does not fit.
    public override string Floor(string x) => $"({x} - pmod({x}, 1D))";

    public override Func<int, string> Read(SqlScope scope, IEnumerable<double> table, string start, int count)
    {
        string cells = scope.Let(Table(table));
        string first = scope.Let(start);
        return place => Invariant($"{cells}[{first} + {place}]");
    }

    protected override string MatchMany(string text, KeyValuePair<string, double>[] entries)
    {
        string names = string.Join(", ", entries.Select(entry => Text(entry.Key)));
        return $"try_element_at(map_from_arrays(array({names}), {Table(entries.Select(entry => entry.Value))}), {text})";
    }

    private static string Table(IEnumerable<double> values) =>
        $"CAST(split('{string.Join(",", values.Select(Digits))}', ',') AS array<double>)";
}
