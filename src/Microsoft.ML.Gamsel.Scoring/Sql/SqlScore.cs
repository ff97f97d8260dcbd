using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Writes in SQL what <see cref="StepScorer"/> computes. Each term and pair is a subquery, on its own line.</summary>
internal sealed class SqlScore(SqlSyntax syntax, SqlReader reader, FittedPath path)
{
    // A longer sum is bracketed in groups, since SQLite allows an expression a depth of 1,000.
    private const int MostSummands = 32;

    // The exponential of this rounds to the single 0. That of much less is an error in PostgreSQL.
    private const double LeastExponent = -104;

    // The place on a pair's side of what training did not see.
    private const double Nowhere = -1;

    private readonly SqlCurves _curves = new(syntax);

    public string Write()
    {
        List<string> parts = [Number(path.SelectedStep.Bias), .. path.SelectedStep.Terms.Select(Term)];
        parts.AddRange((path.Pairs ?? []).Select(Pair));
        if (path.OffsetColumnName is { } offset)
            parts.Add(InScope(scope => reader.Offset(scope, offset)));
        return InScope(scope => ToScore(scope.Let(Sum(parts))));
    }

    private static string Sum(List<string> parts)
    {
        if (parts.Count <= MostSummands)
            return string.Join("\n+ ", parts);
        IEnumerable<IEnumerable<string>> groups = parts
            .Select((part, k) => (Part: part, Group: k / MostSummands))
            .GroupBy(entry => entry.Group, entry => entry.Part);
        return Sum([.. groups.Select(group => $"({Sum([.. group])})")]);
    }

    // A number's node, plus its share of the way to the next. A cycle's last stretch leads to a copy of its first node.
    private static PiecewisePolynomial Places(double[] knots, double? period)
    {
        int last = knots.Length - 1;
        double closing = period is double length ? 1 / (knots[0] + length - knots[last]) : 0;
        IEnumerable<double> inner = Enumerable.Range(0, last).SelectMany(k => new[] { k, 1 / (knots[k + 1] - knots[k]) });
        return new PiecewisePolynomial(knots, Degree: 1, [period is null ? 0 : last + 1, closing, .. inner, last, closing]);
    }

    private string Number(double value) => syntax.Number(value);

    private string InScope(Func<SqlScope, string> write)
    {
        var scope = new SqlScope(syntax);
        return scope.Return(write(scope));
    }

    private string ToScore(string eta) => path.Link == LinkFunction.Log
        ? $"exp({syntax.Clamp(eta, LeastExponent, Math.Log(float.MaxValue))})"
        : syntax.Clamp(eta, float.MinValue, float.MaxValue);

    private string Term(TermEffect term) => InScope(scope =>
    {
        FeatureInfo feature = path.Features[term.Feature];
        return term.Levels is null
            ? NumericTerm(scope, feature, term)
            : reader.ByLevel(scope, feature, term.Levels, term.Missing, unseen: 0);
    });

    private string NumericTerm(SqlScope scope, FeatureInfo feature, TermEffect term)
    {
        string x = reader.Number(scope, feature);
        string wrapped = reader.Wrap(scope, x, feature.Period);
        List<string> cases = [$"WHEN {x} IS NULL THEN {Number(term.Missing)}"];
        cases.AddRange((feature.SpecialValues?.Values ?? []).Select((value, k) => Case(x, value, value, term.Special![k])));
        if (term.Edit?.Plateaus is { Length: > 0 } plateaus)
        {
            string single = feature.Period is null ? x : reader.Single(scope, wrapped);
            cases.AddRange(plateaus.Select(plateau => Case(single, plateau.From, plateau.To, plateau.Effect)));
        }

        bool clamps = feature is { Clamps: true, Period: null };
        string limited = clamps ? scope.Let(syntax.Clamp(x, feature.Minimum, feature.Maximum)) : wrapped;
        string effect = Number(term.Intercept);
        if (term.Slope != 0)
            effect += $" + {Number(term.Slope)} * {limited}";
        if (term.Curve is { } curve)
            effect += $" + ({_curves.Write(scope, curve, limited)})";
        return $"CASE {string.Join(" ", cases)} ELSE {effect} END";

        string Case(string at, float from, float to, double value) =>
            $"WHEN {reader.IsWithin(at, from, to)} THEN {Number(value)}";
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
        (string y, string x) = scope.Both(() => Place(scope, down), () => Place(scope, across));
        string isSeen = $"{y} >= 0 AND {x} >= 0";
        string start = Invariant($"CASE WHEN {isSeen} THEN {syntax.Truncate(y)} * {width} + {syntax.Truncate(x)} ELSE 0 END");
        Func<int, string> corner = syntax.Read(scope, table, start, width + 2);
        string effect = Mix(down, y, Mix(across, x, corner(0), corner(1)), Mix(across, x, corner(width), corner(width + 1)));
        return $"CASE WHEN {isSeen} THEN {effect} ELSE {Number(0)} END";
    });

    private string Mix(PairAxis side, string place, string here, string next)
    {
        string share = $"({place} - {syntax.Truncate(place)})";
        return side.Knots is null ? here : $"((1 - {share}) * {here} + {share} * {next})";
    }

    // A side's nodes in the order of the table.
    private int[] Nodes(PairAxis side)
    {
        List<int> nodes = [.. Enumerable.Range(0, side.Count)];
        if (side.Knots is { } knots && path.Features[side.Feature].Period is not null)
            nodes.Insert(knots.Length, 0);
        return [.. nodes];
    }

    private string Place(SqlScope scope, PairAxis side)
    {
        FeatureInfo feature = path.Features[side.Feature];
        double missing = side.HasMissing ? Nodes(side).Length - 1 : Nowhere;
        if (side.Knots is not { } knots)
        {
            double[] nodes = [.. side.LevelNodes!.Select(node => (double)node)];
            return scope.Let(reader.ByLevel(scope, feature, nodes, missing, Nowhere));
        }

        string x = reader.Wrap(scope, reader.Number(scope, feature), feature.Period);
        string place = _curves.Write(scope, Places(knots, feature.Period), x);

        // Rounding may put the first knot a hair below 0.
        return scope.Let($"CASE WHEN {x} IS NULL THEN {Number(missing)} ELSE abs({place}) END");
    }
}
