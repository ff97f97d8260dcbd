using static System.FormattableString;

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

    public override string Identifier(string name) => Quote(name, '[', ']');

    // As under the default collations.
    public override string? Significant(string name) =>
        name.Length <= MostNameLength ? name.TrimEnd(' ').ToUpperInvariant() : null;

    public override string SelectOnce(string columnsAndSource) => $"SELECT TOP (1) {columnsAndSource}";

    public override string AsNumber(string column) => $"CAST({column} AS double precision)";

    // No function gives the type of every column, but a whole number that is written as one needs no second look.
    public override string AsFraction(string column) =>
        $"CASE WHEN {AsText(column)} LIKE N'%[.e]%' THEN TRY_CAST({column} AS double precision) END";

    public override string AsText(string column) => $"CAST({column} AS nvarchar(max)) COLLATE Latin1_General_BIN2";

    public override (string Days, string Seconds) AsDate(string column) => (
        $"DATEDIFF(day, CAST('19700101' AS datetime2), {Timestamp(column)})",
        $"3600 * DATEPART(hour, {Timestamp(column)}) + 60 * DATEPART(minute, {Timestamp(column)})" +
        $" + DATEPART(second, {Timestamp(column)}) + DATEPART(nanosecond, {Timestamp(column)}) / 1E9");

    public override string AsDayOfYear(string column) => $"DATEPART(dayofyear, {Timestamp(column)}) - 1";

    public override string Asinh(string x) => $"sign({x}) * log(abs({x}) + sqrt(square({x}) + 1))";

    public override string Match(string text, IEnumerable<KeyValuePair<string, double>> entries)
    {
        IEnumerable<(string, double)> literals = entries
            .OrderBy(entry => entry.Key + Terminator, Comparer<string>.Create(ComparePadded))
            .Select(entry => (Text(entry.Key + Terminator), entry.Value));
        return SearchText($"{text} + {Text(Terminator)}", [.. literals]);
    }

    private static int ComparePadded(string first, string second) =>
        string.CompareOrdinal(first.PadRight(second.Length), second.PadRight(first.Length));

    // In a literal, a backslash before a line break would remove both.
    private static string Text(string text) =>
        Spell(text, part => "N" + Quote(part, '\'', '\''), code => Invariant($"NCHAR({code})"), " + ");

    private static string Timestamp(string column) => $"CAST({column} AS datetime2)";
}
