using static Microsoft.ML.Gamsel.Scoring.SqlText;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Writes in SQL what a <see cref="LevelIndex"/> does, and picks a number by the level.</summary>
internal sealed class SqlLevels(SqlSyntax syntax, SqlNumbers numbers)
{
    /// <param name="scope">Takes the steps.</param>
    /// <param name="column">The category's column.</param>
    /// <param name="reader">Its reader.</param>
    /// <param name="pick">The number for a value of the feature: a level's place, or NaN.</param>
    /// <exception cref="InvalidOperationException">Two levels have one name.</exception>
    public string ByName(SqlScope scope, string column, ColumnReader reader, Func<float, double> pick)
    {
        LevelIndex levels = reader.Levels!;
        LevelValues values = levels.Values;
        Func<int, double> of = level => pick(reader.ValueOfLevel(level));
        string text = values.ByNumber.Count > 0 ? syntax.AsTextOfNumber(column) : syntax.AsText(column);
        string raw = $"coalesce({text}, '')";
        RefuseLostSpellings(scope, column, values);
        string found = ByValue(scope, column, levels, of);

        Dictionary<string, double> names = Names(reader, of);
        if (levels.IsStrict)
        {
            KeyValuePair<string, double>[] padded = [.. names.Where(name => name.Key != name.Key.TrimEnd())];
            if (padded.Length > 0 && syntax.AsPaddedText(column) is { } fixedWidth)
                found = syntax.Match(scope, fixedWidth, padded, found);
            return syntax.Match(scope, raw, names, found);
        }

        Dictionary<string, double> aliases = new() { [""] = of(LevelIndex.Blank) };
        foreach (KeyValuePair<string, int> alias in values.ByAlias.Entries)
            aliases[alias.Key] = of(alias.Value == LevelIndex.Ambiguous ? LevelIndex.Unseen : alias.Value);
        found = syntax.Match(scope, syntax.Trim(raw), aliases, found);

        // Most levels are their own alias. Only those that trimming would confuse need their exact name.
        KeyValuePair<string, double>[] exact = [.. names.Where(name => aliases[name.Key.Trim()] != name.Value)];
        return exact.Length == 0 ? found : syntax.Match(scope, raw, exact, found);
    }

    /// <summary>
    /// Picks a number by which of some rising levels a number is. A fraction counts as the single nearest to it.
    /// </summary>
    public string ByNumber(SqlScope scope, string x, double[] levels, double[] values, string otherwise)
    {
        bool areWhole = levels.All(level => level == Math.Floor(level));
        if (levels.Length <= syntax.MostListed && areWhole)
            return Cases(levels.Select((level, k) => (syntax.Number(level), syntax.Number(values[k]))), otherwise, x);
        x = scope.Let(x);
        string single = areWhole ? x : numbers.Single(scope, x);
        if (levels.Length <= syntax.MostListed)
        {
            return Cases(
                levels.Select((level, k) => (
                    level == Math.Floor(level) && Math.Abs(level) > Cell.LargestExactSingle
                        ? $"{x} = {syntax.Number(level)}"
                        : numbers.IsWithin(single, (float)level, (float)level),
                    syntax.Number(values[k]))),
                otherwise);
        }

        double[] keys = areWhole ? levels : Array.ConvertAll(levels, level => (double)(float)level);
        double[] midpoints = [.. keys.Zip(keys.Skip(1), (key, next) => (key + next) / 2)];
        Func<double, double> below = areWhole ? key => key : SqlNumbers.JustBelow;
        IEnumerable<double> table = keys.SelectMany((key, k) => new[] { below(key), -below(-key), values[k] });
        Func<int, string> nearest = syntax.Read(scope, table, $"3 * {syntax.CountBelow(single, midpoints)}", count: 3);
        return $"CASE WHEN {single} BETWEEN {nearest(0)} AND {nearest(1)} THEN {nearest(2)} ELSE {otherwise} END";
    }

    private static Dictionary<string, double> Names(ColumnReader reader, Func<int, double> of)
    {
        string?[] names = reader.Levels!.Names;
        if (names.OfType<string>().GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } repeated)
        {
            throw new InvalidOperationException(
                $"'{reader.Column.Name}' has two levels named '{repeated.Key}', which SQL cannot tell apart. " +
                "Train on levels with distinct names.");
        }

        Dictionary<string, double> entries = new() { [""] = of(LevelIndex.Blank) };
        foreach (int level in Enumerable.Range(0, names.Length).Where(level => names[level] is not null))
            entries[names[level]!] = of(level);
        return entries;
    }

    private static bool IsLongCode(LevelValues values, double number) =>
        values.HasLongCodes && number >= Cell.LargestExactDouble;

    // As a number, 250.10 is 250.1, and a code of 18 digits in a double is also its neighbours.
    private void RefuseLostSpellings(SqlScope scope, string column, LevelValues values)
    {
        string[] ambiguous = [.. values.ByNumber
            .Where(entry => entry.Value == LevelIndex.Ambiguous && !IsLongCode(values, entry.Key))
            .Select(entry => syntax.Number(entry.Key))];
        if (ambiguous.Length > 0)
            scope.Refuse($"{syntax.IsTyped(column)} AND {syntax.TryNumber(column)} IN ({string.Join(", ", ambiguous)})");
        if (values.HasLongCodes)
            scope.Refuse($"{syntax.IsTyped(column)} AND {syntax.AsWord(column)} LIKE '%E%'");
    }

    // What is left when no name matches: a number, a truth, a word for a blank, or an unseen level.
    private string ByValue(SqlScope scope, string column, LevelIndex levels, Func<int, double> of)
    {
        LevelValues values = levels.Values;
        List<(string, string)> words = [];
        foreach ((bool truth, int level) in new[] { (true, values.True), (false, values.False) })
        {
            if (level >= 0)
                words.Add((numbers.Says(column, truth), syntax.Number(of(level))));
        }

        if (values.AreTyped && !levels.IsStrict)
            words.Add((numbers.IsMissing(column, Spelling.Unknown), syntax.Number(of(LevelIndex.Blank))));
        string otherwise = Cases(words, syntax.Number(of(LevelIndex.Unseen)));
        KeyValuePair<double, int>[] rising =
            [.. values.ByNumber.Where(entry => entry.Value >= 0 && !IsLongCode(values, entry.Key)).OrderBy(entry => entry.Key)];
        if (rising.Length == 0)
            return otherwise;
        string x = levels.IsStrict
            ? $"CASE WHEN {syntax.IsTyped(column)} THEN {syntax.TryNumber(column)} END"
            : syntax.TryNumber(column);
        return ByNumber(
            scope, x, [.. rising.Select(entry => entry.Key)], [.. rising.Select(entry => of(entry.Value))], otherwise);
    }
}
