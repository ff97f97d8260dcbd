using static System.FormattableString;
using static Microsoft.ML.Gamsel.Scoring.SqlText;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What differs between databases. The SQL that a method writes is NULL where its argument is.</summary>
internal abstract class SqlSyntax
{
    /// <summary>What exports leave around a cell's text.</summary>
    protected const string Padding = " \t\r\n\u00A0";

    // SQL Server allows ten levels of CASE, and SQLite before 3.46 about twenty, which subqueries share.
    private const int MostCaseLevels = 5;
    private const int LeastBranches = 4;

    /// <summary>Numbers up to this size round to 0: half of the least single.</summary>
    public virtual double Underflow => float.Epsilon / 2.0;

    /// <summary>
    /// How many coefficients a model may have written out, which runs three times as fast as reading them from text. With many
    /// more, SQLite takes seconds to prepare the statement, and SQL Server finds too many constants.
    /// </summary>
    public virtual int MostWrittenCoefficients => 4000;

    /// <summary>So many levels are listed one to a line, and tried in turn. More are searched.</summary>
    public virtual int MostListed => 100;

    /// <summary>
    /// Whether <see cref="AsNumber"/> stops the query at text that is no number, so that no test need come first.
    /// </summary>
    public virtual bool RefusesOtherText => false;

    /// <exception cref="ArgumentOutOfRangeException">There is no such dialect.</exception>
    public static SqlSyntax Of(SqlDialect dialect) => dialect switch
    {
        SqlDialect.Sqlite => new SqliteSyntax(),
        SqlDialect.PostgreSql => new PostgreSqlSyntax(),
        SqlDialect.SqlServer => new SqlServerSyntax(),
        SqlDialect.Spark => new SparkSyntax(),
        _ => throw new ArgumentOutOfRangeException(
            nameof(dialect), dialect, "dialect is not a SqlDialect. Use Sqlite, PostgreSql, SqlServer or Spark."),
    };

    /// <summary>A literal of floating type, so that no division is of integers.</summary>
    public virtual string Number(double value)
    {
        string digits = Digits(value);
        return digits.Any(letter => letter is '.' or 'E') ? digits : digits + ".0";
    }

    /// <summary>A literal that makes a double of the whole sum that it starts.</summary>
    public virtual string FirstSummand(double value) => Number(value);

    public abstract string Text(string text);

    /// <summary>Whether the database's texts can hold it.</summary>
    public virtual bool CanHold(string text) => SqlColumns.IsWellFormed(text);

    public abstract string Identifier(string name);

    /// <summary>What the database compares of a column's name; null if it cannot hold the name.</summary>
    public abstract string? Significant(string name);

    /// <summary>How later steps refer to a step.</summary>
    public virtual string StepName(string prefix, string step) => step;

    /// <summary>One value from layers of steps, each of which is computed once and may use the layers before it.</summary>
    public abstract string Chain(string prefix, IReadOnlyList<SqlLayer> layers, string result);

    /// <summary>A number, or text that spells one, as a double.</summary>
    public virtual string AsNumber(string value) => $"CAST({value} AS double precision)";

    /// <summary>Whether a value is neither a number nor text that spells one.</summary>
    public abstract string IsNoNumber(string value);

    /// <summary>The same as <see cref="AsNumber"/>, and NULL for any other text.</summary>
    public virtual string TryNumber(string value) => $"CASE WHEN {IsNoNumber(value)} THEN NULL ELSE {AsNumber(value)} END";

    /// <summary>Whether a column's value has a type other than text.</summary>
    public abstract string IsTyped(string column);

    /// <summary>A column as text that compares exactly, whatever its collation.</summary>
    public abstract string AsText(string column);

    /// <summary>
    /// A column of fixed width with its padding, as a driver gives it; null if <see cref="AsText"/> keeps that.
    /// </summary>
    public virtual string? AsPaddedText(string column) => null;

    /// <summary>As <see cref="AsText"/>, for a column that may hold numbers, whose digits are to be kept.</summary>
    public virtual string AsTextOfNumber(string column) => AsText(column);

    /// <summary>A column of dates or times as text, which is in ISO 8601 if they have a type.</summary>
    /// <param name="column">The column.</param>
    /// <param name="spelling">Says on which clock to read a type that holds moments in UTC.</param>
    public abstract string AsTextOfDate(string column, Spelling spelling);

    /// <summary>A column as text in capitals, without spaces around it, to compare with words. NULL is empty.</summary>
    public virtual string AsWord(string column) => $"upper(trim(coalesce({AsText(column)}, '')))";

    /// <summary>A text without its <see cref="Padding"/>.</summary>
    public virtual string Trim(string text) => $"btrim({text}, {Text(Padding)})";

    /// <summary>A text from its first character that is not among some.</summary>
    public virtual string Skip(string text, string letters) => $"ltrim({text}, '{letters}')";

    /// <summary>Part of a text, from a place that is counted from 1.</summary>
    public virtual string Part(string text, string start, string length) => $"substr({text}, {start}, {length})";

    public virtual string Length(string text) => $"length({text})";

    public virtual string Join(string first, string second) => $"({first} || {second})";

    /// <summary>The whole part of the quotient of two integers that are not negative.</summary>
    public virtual string Quotient(string dividend, int divisor) => Invariant($"({dividend}) / {divisor}");

    public virtual string Greatest(string[] values) => $"greatest({string.Join(", ", values)})";

    /// <summary>The nearest single, as a double, of a number in the range of singles.</summary>
    public virtual string RoundToSingle(string x) => $"CAST(CAST({x} AS real) AS double precision)";

    public virtual string Floor(string x) => $"floor({x})";

    /// <summary>The whole part of a small number that is not negative, as an integer.</summary>
    public virtual string Truncate(string x) => $"CAST({x} AS integer)";

    public virtual string Asinh(string x) => $"asinh({x})";

    /// <summary>How many of some rising breaks are at or below a number. For NULL it may be any count.</summary>
    public virtual string CountBelow(string x, double[] breaks) => ByPiece(x, breaks, count => Invariant($"{count}"));

    /// <summary>One of some values, by how many breaks are at or below a number.</summary>
    public string ByPiece(string x, double[] breaks, Func<int, string> value) => Search(
        breaks.Length + 1,
        start => $"{x} < {Candidate(Number(breaks[start - 1]), x, breaks.Length)}",
        (start, _) => value(start),
        leafSize: 1);

    public string Clamp(string x, double low, double high) =>
        $"CASE WHEN {x} < {Number(low)} THEN {Number(low)} WHEN {x} > {Number(high)} THEN {Number(high)} ELSE {x} END";

    public string IsAmong(string text, IEnumerable<string> words) =>
        $"{text} IN ({string.Join(", ", words.Where(CanHold).Select(Text))})";

    /// <summary>Reads a run of a table's numbers.</summary>
    /// <returns>The number at each place of the run, from 0.</returns>
    public virtual Func<int, string> Read(SqlScope scope, IEnumerable<double> table, string start, int count)
    {
        string[] cells = [.. table.Select(Digits)];
        int width = cells.Max(cell => cell.Length);
        string text = string.Concat(cells.Select(cell => cell.PadRight(width)));
        string run = scope.Let(PartOfTable(text, Invariant($"({start}) * {width}"), count * width));
        return place => AsNumber(Part(run, Invariant($"{place * width + 1}"), Invariant($"{width}")));
    }

    /// <summary>The number for a text that equals one of some names exactly.</summary>
    public virtual string Match(
        SqlScope scope, string text, IEnumerable<KeyValuePair<string, double>> entries, string otherwise)
    {
        KeyValuePair<string, double>[] held = [.. entries.Where(entry => CanHold(entry.Key))];
        return held.Length <= MostListed
            ? Cases(held.Select(entry => (Text(entry.Key), Number(entry.Value))), otherwise, text)
            : $"coalesce({MatchMany(scope.Let(text), held)}, {otherwise})";
    }

    /// <summary>The same among more than <see cref="MostListed"/> names, with NULL for any other text.</summary>
    protected abstract string MatchMany(string text, KeyValuePair<string, double>[] entries);

    /// <summary>The layers as subqueries, each around the one before.</summary>
    /// <param name="layers">The steps.</param>
    /// <param name="result">What they lead to.</param>
    /// <param name="selectOnce">
    /// Writes a one-row query that the optimizer leaves whole, instead of repeating its values.
    /// </param>
    protected static string Nest(IReadOnlyList<SqlLayer> layers, string result, Func<string, string> selectOnce)
    {
        string from = "";
        foreach (SqlLayer layer in layers)
            from = $" FROM ({selectOnce((from.Length > 0 ? "*, " : "") + layer.Columns + from)}) AS {layer.Name}";
        return $"(SELECT {result}{from})";
    }

    /// <summary>One of so many literals that a value is compared with.</summary>
    protected virtual string Candidate(string literal, string value, int count) => literal;

    /// <summary>Part of a long text of digits, from a place that is counted from 0.</summary>
    protected virtual string PartOfTable(string digits, string start, int length) =>
        Part($"'{digits}'", $"{start} + 1", Invariant($"{length}"));

    /// <summary>Finds a text among literals that rise in the database's order.</summary>
    protected string SearchText(string text, (string Literal, double Value)[] entries) => Search(
        entries.Length,
        start => $"{text} < {entries[start].Literal}",
        (start, count) => ScanText(text, entries.Skip(start).Take(count)),
        leafSize: 2 * LeastBranches);

    protected string ScanText(string text, IEnumerable<(string Literal, double Value)> entries) =>
        $"{Break}CASE {text}{string.Concat(entries.Select(entry => $" WHEN {entry.Literal} THEN {Number(entry.Value)}"))} END";

    private static string Search(int total, Func<int, string> isBefore, Func<int, int, string> leaf, int leafSize)
    {
        int branches = Math.Max(LeastBranches, (int)Math.Ceiling(Math.Pow((double)total / leafSize, 1.0 / MostCaseLevels)));
        return Branch(0, total);

        string Branch(int start, int count)
        {
            if (count <= leafSize)
                return leaf(start, count);

            int size = Math.Max((count + branches - 1) / branches, leafSize);
            var cases = new List<string>();
            int end = start + count;
            for (; start + size < end; start += size)
                cases.Add($"WHEN {isBefore(start + size)} THEN {Branch(start, size)}");
            return $"CASE {string.Join(" ", cases)} ELSE {Branch(start, end - start)} END";
        }
    }
}
