using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>How to get a number from a column, as the branches of a CASE.</summary>
/// <param name="Words">Conditions under which the number is known, such as NaN for a blank. They are tried first.</param>
/// <param name="IsUnreadable">Whether the cell is no number otherwise; null if it cannot be so.</param>
/// <param name="Value">The number otherwise.</param>
internal sealed record SqlNumber((string When, float Value)[] Words, string? IsUnreadable, string Value)
{
    /// <summary>Whether the value is the name of a step, in which NULL is missing.</summary>
    public bool IsStep { get; private init; }

    public static SqlNumber Of(string step) => new([($"{step} IS NULL", float.NaN)], null, step) { IsStep = true };

    /// <summary>A CASE that starts with these branches.</summary>
    public string Cases(Func<float, string> ofWord, IEnumerable<(string When, string Then)> branches, string otherwise)
    {
        List<(string, string)> first = [.. Words.Select(word => (word.When, ofWord(word.Value)))];
        if (IsUnreadable is not null)
            first.Add((IsUnreadable, "NULL"));
        return SqlText.Cases(first.Concat(branches), otherwise);
    }
}

/// <summary>
/// Writes in SQL what <see cref="ColumnReader.Number"/> does. Text in a spelling that training did not have gives NULL.
/// </summary>
internal sealed class SqlNumbers(SqlSyntax syntax)
{
    // Relative. SQLite may misread a literal's last bit, and neighbouring singles are a million times further apart.
    private const double LiteralError = 1e-14;

    /// <summary>A number just below another, for a comparison that must hold at that one.</summary>
    public static double JustBelow(double x) => x == Math.Floor(x) && Math.Abs(x) < 1 / LiteralError
        ? x
        : x - LiteralError * Math.Abs(x);

    /// <summary>Whether a number lies from one single to another.</summary>
    public string IsWithin(string x, float from, float to) =>
        $"{x} BETWEEN {syntax.Number(JustBelow(from))} AND {syntax.Number(-JustBelow(-to))}";

    /// <summary>Whether a cell is blank, a word for that, or one of training's strays.</summary>
    public string IsMissing(string column, Spelling spelling)
    {
        string isBlank = syntax.IsAmong(syntax.AsWord(column), CellText.MissingWords);
        return spelling.Strays?.Any(syntax.CanHold) == true
            ? $"({isBlank} OR {syntax.IsAmong(syntax.Trim(syntax.AsText(column)), spelling.Strays)})"
            : isBlank;
    }

    /// <summary>Whether a cell says true, or false. A database may write 1 as 1.0.</summary>
    public string Says(string column, bool truth) =>
        syntax.IsAmong(syntax.AsWord(column), truth ? [.. CellText.TrueWords, "1.0"] : [.. CellText.FalseWords, "0.0"]);

    public SqlNumber Read(SqlScope scope, string column, ColumnReader reader)
    {
        (string, float) missing = (IsMissing(column, reader.Spelling), float.NaN);
        (string, float)[] words = reader.IsFlag ? [(Says(column, true), 1), (Says(column, false), 0), missing] : [missing];
        if (reader.Spelling is { Symbols: not null } or { DecimalMark: ',' })
        {
            string ofText = Formatted(scope, column, reader.Spelling);
            string x = scope.Let($"CASE WHEN {syntax.IsTyped(column)} THEN {syntax.TryNumber(column)} ELSE {ofText} END");
            return new SqlNumber(words, $"{x} IS NULL", x);
        }

        // PostgreSQL has no cast from a Boolean to a double.
        if (syntax.RefusesOtherText)
            return new SqlNumber(words, null, syntax.AsNumber(reader.IsFlag ? syntax.AsText(column) : column));
        return new SqlNumber(words, syntax.IsNoNumber(column), syntax.AsNumber(column));
    }

    /// <summary>The name of a number, which is NULL if it is missing.</summary>
    public string Let(SqlScope scope, SqlNumber number)
    {
        if (number.IsStep)
            return number.Value;
        string x = scope.Let(number.Cases(value => float.IsNaN(value) ? "NULL" : syntax.Number(value), [], number.Value));
        if (number.IsUnreadable is not null)
            scope.Refuse($"{x} IS NULL AND NOT ({number.Words.Single(word => float.IsNaN(word.Value)).When})");
        return x;
    }

    /// <summary>The same, as the model holds it: the nearest finite single.</summary>
    public string Single(SqlScope scope, SqlNumber number) => Single(scope, Let(scope, number));

    /// <summary>The name of a value rounded to the nearest finite single. A database would fail beyond their range.</summary>
    public string Single(SqlScope scope, string value)
    {
        string x = scope.Let(value);
        string most = syntax.Number(float.MaxValue);
        return scope.Let(
            $"CASE WHEN abs({x}) <= {syntax.Number(syntax.Underflow)} THEN {syntax.Number(0)}" +
            $" WHEN {x} > {most} THEN {most} WHEN {x} < -{most} THEN -{most} ELSE {syntax.RoundToSingle(x)} END");
    }

    /// <summary>The name of <see cref="FeatureInfo.Wrap"/> of a number.</summary>
    public string Wrap(SqlScope scope, string x, double? period)
    {
        if (period is not double length)
            return x;
        string cycle = syntax.Number(length);
        string remainder = scope.Let($"{x} - {cycle} * {syntax.Floor($"{x} / {cycle}")}");
        return scope.Let($"CASE WHEN {remainder} < 0 OR {remainder} >= {cycle} THEN {syntax.Number(0)} ELSE {remainder} END");
    }

    // Takes away the symbols that training had, and reads what is left as a plain number.
    private string Formatted(SqlScope scope, string column, Spelling spelling)
    {
        string raw = scope.Let(syntax.Trim(syntax.AsText(column)));
        string mark = (spelling.DecimalMark ?? '.').ToString();
        string group = NumberText.OtherMark(mark[0]).ToString();
        string text = raw;
        List<string> checks = [];
        foreach (string symbol in (spelling.Symbols ?? []).Where(syntax.CanHold).OrderByDescending(symbol => symbol.Length))
        {
            if (symbol == group || symbol == "-")
                continue;
            string shorter = Replace(text, symbol, symbol is "(" or "\u2212" ? "-" : "");

            // Or else 5 mm would pass for 5 m.
            if (char.IsLetter(symbol[0]))
                checks.Add(Invariant($"{syntax.Length(text)} - {syntax.Length(shorter)} <= {symbol.Length}"));
            text = scope.Let(shorter);
        }

        // A thousands mark has three digits after it, and no decimal mark or lone 0 before it.
        string digits = scope.Let(Replace(syntax.Trim(text), "-", ""));
        string ended = syntax.Join(digits, $"'{mark}'");
        checks.Add(
            $"({digits} NOT LIKE '%{group}%' OR ({ended} LIKE '%_{group}___{mark}%'" +
            $" AND {digits} NOT LIKE '%{mark}%{group}%' AND {digits} NOT LIKE '0%'))");

        string signed =
            $"CASE WHEN {text} LIKE '%-' THEN {syntax.Join("'-'", syntax.Trim(digits))} ELSE {syntax.Trim(text)} END";
        string plain = scope.Let(Replace(Replace(Replace(signed, "- ", "-"), group, ""), mark, "."));
        string scale = spelling.Symbols?.Contains("%") == true
            ? $" / CASE WHEN {Replace(raw, "%", "")} = {raw} THEN 1 ELSE 100 END"
            : "";
        return $"CASE WHEN {string.Join(" AND ", checks)} THEN {syntax.TryNumber(plain)}{scale} END";
    }

    private string Replace(string text, string old, string replacement) =>
        $"replace({text}, {syntax.Text(old)}, {syntax.Text(replacement)})";
}
