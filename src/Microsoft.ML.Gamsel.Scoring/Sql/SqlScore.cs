using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Writes in SQL the sum that <see cref="StepScorer"/> computes. Each term and pair starts a line.</summary>
internal sealed class SqlScore
{
    // A longer sum is bracketed in groups, since SQLite allows an expression a depth of 1,000.
    private const int MostSummands = 32;

    // The place on a pair's side of what training did not see.
    private const double Nowhere = -1;

    private readonly SqlSyntax _syntax;
    private readonly SqlColumns _names;
    private readonly SqlCurves _curves;
    private readonly FittedPath _path;
    private readonly ModelColumns _columns;
    private readonly SqlNumbers _numbers;
    private readonly SqlLevels _levels;

    public SqlScore(SqlSyntax syntax, SqlColumns names, SqlCurves curves, FittedPath path)
    {
        _syntax = syntax;
        _names = names;
        _curves = curves;
        _path = path;
        _columns = new ModelColumns(path);
        _numbers = new SqlNumbers(syntax);
        _levels = new SqlLevels(syntax, _numbers);
    }

    /// <summary>Whether some term is more than lines, levels and bands.</summary>
    public bool HasCurves => _path.SelectedStep.Terms.Any(term => !SqlBands.Suits(_path.Features[term.Feature], term));

    public static string Sum(List<string> parts)
    {
        if (parts.Count <= MostSummands)
            return string.Join(SqlText.Break + "+ ", parts.Select(SqlText.Indent));
        IEnumerable<IEnumerable<string>> groups = parts
            .Select((part, k) => (Part: part, Group: k / MostSummands))
            .GroupBy(entry => entry.Group, entry => entry.Part);
        return Sum([.. groups.Select(group => $"({Sum([.. group])})")]);
    }

    public string Write()
    {
        List<string> parts = [_syntax.FirstSummand(_path.SelectedStep.Bias), .. _path.SelectedStep.Terms.Select(Term)];
        parts.AddRange((_path.Pairs ?? []).Select(Pair));
        if (_path.OffsetColumnName is { } offset)
            parts.Add(InScope(scope => Offset(scope, offset)));
        return Sum(parts);
    }

    // A number's node, plus its share of the way to the next. A cycle's last stretch leads to a copy of its first node.
    private static PiecewisePolynomial Places(double[] knots, double? period)
    {
        int last = knots.Length - 1;
        double closing = period is double length ? 1 / (knots[0] + length - knots[last]) : 0;
        IEnumerable<double> inner = Enumerable.Range(0, last).SelectMany(k => new[] { k, 1 / (knots[k + 1] - knots[k]) });
        return new PiecewisePolynomial(knots, Degree: 1, [period is null ? 0 : last + 1, closing, .. inner, last, closing]);
    }

    private string Number(double value) => _syntax.Number(value);

    private string InScope(Func<SqlScope, string> write)
    {
        var scope = new SqlScope(_syntax, _names.FreePrefix);
        return scope.Return(write(scope));
    }

    private string Offset(SqlScope scope, string column)
    {
        SqlNumber offset = _numbers.Read(scope, _names.Of(column), _columns.Target(column));
        return offset.Cases(value => float.IsNaN(value) ? "NULL" : Number(value), [], offset.Value);
    }

    // What ColumnReader.Value gives, before it is rounded to a single.
    private SqlNumber Read(SqlScope scope, int feature)
    {
        ColumnReader reader = _columns.Of(feature);
        string column = _names.Of(reader.Column.Name);
        if (reader.Levels is not null)
        {
            throw new InvalidOperationException(
                $"The model has a line or curve in the codes of '{reader.Column.Name}', which SQL cannot make. " +
                "Set Categorical for it.");
        }

        SourceKind kind = ModelColumns.KindOf(_path.Features[feature].Input);
        return reader.Column.IsDateOrTime
            ? SqlNumber.Of(new SqlDates(_syntax, _numbers, scope).Part(column, reader, kind))
            : _numbers.Read(scope, column, reader);
    }

    // One of some values, by the level of a categorical feature.
    private string ByLevel(SqlScope scope, int index, double[] values, double missing, double unseen)
    {
        float[] levels = _path.Features[index].Levels!.Values;
        ColumnReader reader = _columns.Of(index);
        if (reader.Levels is not null)
            return _levels.ByName(scope, _names.Of(reader.Column.Name), reader, Pick);

        SqlNumber number = Read(scope, index);
        if (levels.Any(level => Math.Abs(level) > Cell.LargestExactSingle))
            number = SqlNumber.Of(_numbers.Single(scope, number));
        else if (levels.Length > _syntax.MostListed || levels.Any(level => level != Math.Floor(level)))
            number = SqlNumber.Of(_numbers.Let(scope, number));
        string found =
            _levels.ByNumber(scope, number.Value, Array.ConvertAll(levels, level => (double)level), values, Number(unseen));
        return number.Cases(x => Number(Pick(x)), [], found);

        double Pick(float x) =>
            float.IsNaN(x) ? missing : Array.BinarySearch(levels, x) is >= 0 and int level ? values[level] : unseen;
    }

    private string Term(TermEffect term) => InScope(scope =>
    {
        if (term.Levels is not null)
            return ByLevel(scope, term.Feature, term.Levels, term.Missing, unseen: 0);
        FeatureInfo feature = _path.Features[term.Feature];
        SqlNumber number = Read(scope, term.Feature);
        if (!SqlBands.Suits(feature, term))
            return Curve(scope, feature, term, _numbers.Single(scope, number));

        // Under any other link, it is the sum's own error that counts.
        var bands = new SqlBands(_syntax, feature, term);
        double scoreSize = _path.Link == LinkFunction.Identity ? Math.Max(Math.Abs(_path.SelectedStep.Bias), 1) : 1;
        return bands.Write(bands.NeedsSingles(scoreSize) ? SqlNumber.Of(_numbers.Single(scope, number)) : number);
    });

    private string Curve(SqlScope scope, FeatureInfo feature, TermEffect term, string x)
    {
        string wrapped = _numbers.Wrap(scope, x, feature.Period);
        List<string> cases = [$"WHEN {x} IS NULL THEN {Number(term.Missing)}"];
        cases.AddRange((feature.SpecialValues?.Values ?? []).Select((value, k) => Case(x, value, value, term.Special![k])));
        if (term.Edit?.Plateaus is { Length: > 0 } plateaus)
        {
            string single = feature.Period is null ? x : _numbers.Single(scope, wrapped);
            cases.AddRange(plateaus.Select(plateau => Case(single, plateau.From, plateau.To, plateau.Effect)));
        }

        bool clamps = feature is { Clamps: true, Period: null };
        string limited = clamps ? scope.Let(_syntax.Clamp(x, feature.Minimum, feature.Maximum)) : wrapped;
        string effect = Number(term.Intercept);
        if (term.Slope != 0)
            effect += $" + {Number(term.Slope)} * {limited}";
        if (term.Curve is { } curve)
            effect += $" + ({_curves.Write(scope, curve, limited)})";
        return $"CASE {string.Join(" ", cases)} ELSE {effect} END";

        string Case(string at, float from, float to, double value) =>
            $"WHEN {_numbers.IsWithin(at, from, to)} THEN {Number(value)}";
    }

    private string Pair(PairEffect pair) => InScope(scope =>
    {
        // A run covers a whole row of the table, so the rows are to be the short way.
        bool isTurned = pair.Second.Count > pair.First.Count;
        (PairAxis down, PairAxis across) = isTurned ? (pair.Second, pair.First) : (pair.First, pair.Second);
        int[] rows = Nodes(down);
        int[] columns = Nodes(across);
        IEnumerable<double> cells = rows.SelectMany(
            _ => columns,
            (i, j) => pair.Values[isTurned ? j * pair.Second.Count + i : i * pair.Second.Count + j]);

        // At a last node the next has no weight, but is read.
        int width = columns.Length;
        IEnumerable<double> table = cells.Concat(new double[width + 1]);
        (string y, string x) = (Place(scope, down), Place(scope, across));
        string isSeen = $"{y} >= 0 AND {x} >= 0";
        string start = Invariant($"CASE WHEN {isSeen} THEN {_syntax.Truncate(y)} * {width} + {_syntax.Truncate(x)} ELSE 0 END");
        Func<int, string> corner = _syntax.Read(scope, table, start, width + 2);
        string effect = Mix(down, y, Mix(across, x, corner(0), corner(1)), Mix(across, x, corner(width), corner(width + 1)));
        return $"CASE WHEN {isSeen} THEN {effect} WHEN {y} + {x} IS NOT NULL THEN {Number(0)} END";
    });

    private string Mix(PairAxis side, string place, string here, string next)
    {
        string share = $"({place} - {_syntax.Truncate(place)})";
        return side.Knots is null ? here : $"((1 - {share}) * {here} + {share} * {next})";
    }

    // A side's nodes in the order of the table.
    private int[] Nodes(PairAxis side)
    {
        List<int> nodes = [.. Enumerable.Range(0, side.Count)];
        if (side.Knots is { } knots && _path.Features[side.Feature].Period is not null)
            nodes.Insert(knots.Length, 0);
        return [.. nodes];
    }

    private string Place(SqlScope scope, PairAxis side)
    {
        FeatureInfo feature = _path.Features[side.Feature];
        double missing = side.HasMissing ? Nodes(side).Length - 1 : Nowhere;
        if (side.Knots is not { } knots)
        {
            double[] nodes = [.. side.LevelNodes!.Select(node => (double)node)];
            return scope.Let(ByLevel(scope, side.Feature, nodes, missing, Nowhere));
        }

        string x = _numbers.Wrap(scope, _numbers.Single(scope, Read(scope, side.Feature)), feature.Period);
        string place = _curves.Write(scope, Places(knots, feature.Period), x);

        // Rounding may put the first knot a hair below 0.
        return scope.Let($"CASE WHEN {x} IS NULL THEN {Number(missing)} ELSE abs({place}) END");
    }
}
