using System.Globalization;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Writes the SQL that makes of a table's column what the model would find in its feature vector.</summary>
internal sealed class SqlReader(SqlSyntax syntax, SqlColumns columns)
{
    // Relative. SQLite may misread a literal's last bit, and neighbouring singles are a million times further apart.
    private const double LiteralError = 1e-14;

    private const double SecondsPerHour = 3600;
    private const double SecondsPerDay = 86400;

    // ML.NET makes a missing date the first moment of the year 1, which is so many days from 1970.
    private const int MissingDay = -719162;

    // 1970 began on a Thursday.
    private const int FirstWeekday = 3;

    // How the databases and .NET write booleans.
    private static readonly string[] _true = ["1", "1.0", "t", "true", "True", "TRUE"];
    private static readonly string[] _false = ["0", "0.0", "f", "false", "False", "FALSE"];

    /// <summary>A number just below another, for a comparison that must hold at that one.</summary>
    public static double JustBelow(double x) => x == Math.Floor(x) && Math.Abs(x) < 1 / LiteralError
        ? x
        : x - LiteralError * Math.Abs(x);

    /// <summary>Whether a number lies from one single to another.</summary>
    public string IsWithin(string x, float from, float to) =>
        $"{x} BETWEEN {syntax.Number(JustBelow(from))} AND {syntax.Number(-JustBelow(-to))}";

    /// <summary>The name of a feature's number: a finite single, or NULL.</summary>
    public string Number(SqlScope scope, FeatureInfo feature)
    {
        string column = columns.Of(feature.Input);
        FeatureSource? source = feature.Input.Source;
        if (source is { Kind: not (SourceKind.Number or SourceKind.Boolean or SourceKind.Category) })
            return Single(scope, PartOfDate(scope, column, source));

        // A boolean column may have become numbers before the model saw it.
        bool isBoolean = source?.Kind == SourceKind.Boolean || (feature.Percentiles?.All(x => x is 0 or 1) ?? false);
        if (!isBoolean)
            return Single(scope, syntax.AsNumber(column));
        string text = scope.Let(syntax.AsText(column));
        return Single(scope, $"COALESCE({syntax.Match(text, Spellings(1, 0))}, {syntax.AsNumber(text)})");
    }

    public string Offset(SqlScope scope, string column) => Single(scope, syntax.AsNumber(columns.Of(column)));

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

    /// <summary>One of some values, by the level of a categorical feature.</summary>
    /// <param name="scope">Takes the steps.</param>
    /// <param name="feature">The feature.</param>
    /// <param name="values">One for each level.</param>
    /// <param name="missing">That for a missing value.</param>
    /// <param name="unseen">That for a level that training did not see.</param>
    public string ByLevel(SqlScope scope, FeatureInfo feature, double[] values, double missing, double unseen)
    {
        if (feature.Input.OneHotSlots == 0)
        {
            string x = Number(scope, feature);
            string found = MatchNumber(scope, x, feature.Levels!.Values, values);
            return $"CASE WHEN {x} IS NULL THEN {syntax.Number(missing)} ELSE COALESCE({found}, {syntax.Number(unseen)}) END";
        }

        // ML.NET's one-hot encoder sets no slot for a text that it does not know, as for a missing one.
        double other = feature.Input.Source is null ? missing : unseen;
        (string text, string match) = MatchName(scope, feature, values, missing);
        return $"CASE WHEN {text} IS NULL THEN {syntax.Number(missing)} ELSE COALESCE({match}, {syntax.Number(other)}) END";
    }

    private static Dictionary<string, double> Spellings(double ofTrue, double ofFalse) =>
        _true.Concat(_false).ToDictionary(name => name, name => _true.Contains(name) ? ofTrue : ofFalse);

    private static Dictionary<string, double> ByName(FeatureInfo feature, double[] values, double missing)
    {
        string[] names = feature.LevelNames!;
        if (names.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new InvalidOperationException(
                $"'{feature.Input.Name}' has two levels named '{repeated.Key}', which SQL cannot tell apart. " +
                "Train on levels with distinct names.");
        }

        // ML.NET names the levels of a boolean 1 and 0, which is not how every database writes it.
        int ofTrue = Array.FindIndex(names, name => _true.Contains(name));
        int ofFalse = Array.FindIndex(names, name => _false.Contains(name));
        bool isBoolean = names.Length == 2 && ofTrue >= 0 && ofFalse >= 0;
        Dictionary<string, double> entries = isBoolean ? Spellings(values[ofTrue], values[ofFalse]) : [];
        entries[""] = missing;
        foreach (int level in Enumerable.Range(0, names.Length).Where(level => SqlColumns.IsWellFormed(names[level])))
            entries[names[level]] = values[level];
        return entries;
    }

    // Null unless every name is a number of its own.
    private static float[]? AsNumbers(string[] names)
    {
        float[] numbers = Array.ConvertAll(
            names, name => float.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out float x) ? x : float.NaN);
        return numbers.All(x => double.IsFinite(x)) && numbers.Distinct().Count() == numbers.Length ? numbers : null;
    }

    private (string Text, string Match) MatchName(SqlScope scope, FeatureInfo feature, double[] values, double missing)
    {
        string column = columns.Of(feature.Input);
        Dictionary<string, double> entries = ByName(feature, values, missing);
        if (AsNumbers(feature.LevelNames!) is not { Length: > 0 } numbers)
        {
            string name = scope.Let(syntax.AsText(column));
            return (name, syntax.Match(name, entries));
        }

        // A database may write the level 2 as 2.0 or 2.00.
        string[] read = scope.LetAll(syntax.AsText(column), syntax.AsFraction(column));
        double[] sorted = [.. values];
        Array.Sort(numbers, sorted);
        return (read[0], $"{syntax.Match(read[0], entries)}, {MatchNumber(scope, Single(scope, read[1]), numbers, sorted)}");
    }

    private string MatchNumber(SqlScope scope, string x, float[] rising, double[] values)
    {
        double[] midpoints = [.. rising.Zip(rising.Skip(1), (level, next) => ((double)level + next) / 2)];
        IEnumerable<double> table = rising.SelectMany((level, k) => new[] { level, values[k] });
        Func<int, string> nearest = syntax.Read(scope, table, $"2 * {syntax.CountBelow(x, midpoints)}", count: 2);
        return $"CASE WHEN abs({x} - {nearest(0)}) <= {syntax.Number(LiteralError)} * abs({x}) THEN {nearest(1)} END";
    }

    private string PartOfDate(SqlScope scope, string column, FeatureSource source)
    {
        (string wholeDays, string sinceMidnight) = syntax.AsDate(column);
        string[] read = source.Kind == SourceKind.DayOfYear
            ? scope.LetAll(wholeDays, sinceMidnight, syntax.AsDayOfYear(column))
            : scope.LetAll(wholeDays, sinceMidnight);
        string days = read[0];
        string seconds = read[1];
        string part = source.Kind switch
        {
            SourceKind.Time => $"{days} - {syntax.Number(source.OriginDay)} + {seconds} / {syntax.Number(SecondsPerDay)}",
            SourceKind.DayOfYear => read[2],
            SourceKind.DayOfWeek => Invariant($"({days} % 7 + 7 + {FirstWeekday}) % 7"),
            _ => $"{seconds} / {syntax.Number(SecondsPerHour)}",
        };
        string isPresent = Invariant($"{days} + {seconds} / {syntax.Number(SecondsPerDay)} <> {MissingDay}");
        return $"CASE WHEN {isPresent} THEN CAST({part} AS double precision) END";
    }
}
