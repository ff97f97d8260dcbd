using System.Globalization;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What differs between databases. The SQL that a method writes is NULL where its argument is.</summary>
internal abstract class SqlSyntax
{
    // Some parsers refuse a number below the least normal double.
    private const double LeastLiteral = 1e-300;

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

    /// <summary>A literal of floating type, so that no division is of integers.</summary>
    public virtual string Number(double value)
    {
        string digits = Digits(value);
        return digits.Any(letter => letter is '.' or 'E') ? digits : digits + ".0";
    }

    public abstract string Identifier(string name);

    /// <summary>What the database compares of a column's name; null if it cannot hold the name.</summary>
    public abstract string? Significant(string name);

    /// <summary>A one-row query that the optimizer leaves whole, instead of repeating its values at each use.</summary>
    public abstract string SelectOnce(string columnsAndSource);

    /// <summary>A column as a double; NULL if it is not a number.</summary>
    public abstract string AsNumber(string column);

    /// <summary>A column as a double if its type has fractions, and otherwise NULL.</summary>
    public abstract string AsFraction(string column);

    public abstract string AsText(string column);

    /// <summary>Of a date by the clock on the wall: the whole days since 1970, and the seconds since midnight.</summary>
    public abstract (string Days, string Seconds) AsDate(string column);

    /// <summary>The whole days since the first of January.</summary>
    public abstract string AsDayOfYear(string column);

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

    /// <summary>Reads a run of a table's numbers.</summary>
    /// <returns>The number at each place of the run, from 0.</returns>
    public virtual Func<int, string> Read(SqlScope scope, IEnumerable<double> table, string start, int count)
    {
        string[] cells = [.. table.Select(Digits)];
        int width = cells.Max(cell => cell.Length);
        string text = string.Concat(cells.Select(cell => cell.PadRight(width)));
        string run = scope.Let(Substring(text, Invariant($"({start}) * {width}"), count * width));
        return place => Parse(run, place * width, width);
    }

    /// <summary>The number for a text that equals one of some names exactly, whatever the collation; otherwise NULL.</summary>
    public abstract string Match(string text, IEnumerable<KeyValuePair<string, double>> entries);

    protected static string Digits(double value) =>
        Math.Abs(value) < LeastLiteral ? "0" : value.ToString("R", CultureInfo.InvariantCulture);

    protected static string Quote(string text, char open, char close) =>
        open + text.Replace(close.ToString(), new string(close, 2)) + close;

    /// <summary>Text whose control characters are written as codes, which no editor or line ending can change.</summary>
    protected static string Spell(string text, Func<string, string> literal, Func<int, string> code, string joiner)
    {
        var parts = new List<string>();
        int start = 0;
        for (int at = 0; at < text.Length; at++)
        {
            if (!char.IsControl(text[at]))
                continue;
            parts.AddRange([literal(text.Substring(start, at - start)), code(text[at])]);
            start = at + 1;
        }

        return string.Join(joiner, [.. parts, literal(text.Substring(start))]);
    }

    /// <summary>One of so many literals that a value is compared with.</summary>
    protected virtual string Candidate(string literal, string value, int count) => literal;

    /// <summary>Part of a long text of digits, from a place that is counted from 0.</summary>
    protected virtual string Substring(string digits, string start, int length) =>
        Invariant($"substring('{digits}', {start} + 1, {length})");

    protected virtual string Parse(string text, int start, int length) =>
        Invariant($"CAST(substring({text}, {start + 1}, {length}) AS double precision)");

    /// <summary>Finds a text among literals that rise in the database's order.</summary>
    protected string SearchText(string text, (string Literal, double Value)[] entries) => Search(
        entries.Length,
        start => $"{text} < {entries[start].Literal}",
        (start, count) => ScanText(text, entries.Skip(start).Take(count)),
        leafSize: 2 * LeastBranches);

    protected string ScanText(string text, IEnumerable<(string Literal, double Value)> entries) =>
        $"CASE {text}{string.Concat(entries.Select(entry => $" WHEN {entry.Literal} THEN {Number(entry.Value)}"))} END";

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
