using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports.Charts;
using static Microsoft.ML.Gamsel.Reports.Html;

namespace Microsoft.ML.Gamsel.Reports;

/// <summary>The page's tables of terms and of levels.</summary>
internal sealed class TermTables(AdditiveModelParameters model, ModelUncertainty? uncertainty)
{
    // This keeps the page of 100,000 groups quick to open.
    private const int MostListedLevels = 200;

    // A feature with no effect but this much probability of one is a near miss, and has a row in the table.
    private const double LeastListedProbability = 0.1;

    public bool HasEvidence { get; } = model.Terms.Any(term => term.InclusionProbability is not null);

    public static XElement Levels(ShapeFunction term)
    {
        string which = term.Levels.Count > MostListedLevels ? $"The {MostListedLevels} commonest of the" : "The";
        IEnumerable<LevelEffect> listed = term.Levels
            .OrderByDescending(level => level.Share)
            .Take(MostListedLevels)
            .OrderByDescending(level => level.Effect);
        return Folded(
            $"{which} {Labels.Count(term.Levels.Count)} levels of {Labels.Clean(term.Name)}",
            Table(["Level", "Effect", "Share"], listed.Select(Row)));

        static object[] Row(LevelEffect level) =>
            [Labels.Clean(level.Name), Labels.Number(level.Effect), Labels.Number(100 * level.Share, 2) + "%"];
    }

    public IEnumerable<XElement> Terms()
    {
        ILookup<bool, int> isListed = Enumerable.Range(0, model.Terms.Count)
            .OrderByDescending(j => model.Terms[j].Importance)
            .ThenByDescending(j => model.Terms[j].Status == TermStatus.PairOnly)
            .ThenBy(j => uncertainty?.Terms[j].Frequency(TermStatus.Zero))
            .ThenByDescending(j => model.Terms[j].InclusionProbability)
            .ToLookup(IsListed);
        int[] listed = [.. isListed[true]];
        int[] rest = [.. isListed[false]];

        yield return Tag("h2", null, "Terms");
        if (HasEvidence)
        {
            string alone = model.Pairs.Count > 0 ? " of its own" : "";
            string text = $"P(effect) is the posterior probability that a feature has an effect{alone}, " +
                "and P(curve) that it has a curved one.";
            yield return Tag("p", null, text);
        }

        foreach (XElement table in LongTable([.. Columns(listed)], listed))
            yield return table;
        if (rest.Length > 0)
        {
            string noun = rest.Length == 1 ? "feature" : "features";
            string where = uncertainty is null ? "" : " in any refit";
            string names = string.Join(", ", rest.Select(j => NameAndProbability(model.Terms[j])));
            yield return Folded($"{Labels.Count(rest.Length)} {noun} with no effect{where}", Tag("p", null, names));
        }
    }

    private static string NameAndProbability(ShapeFunction term) => term.InclusionProbability is null
        ? Labels.Clean(term.Name)
        : $"{Labels.Clean(term.Name)} (P(effect) {Labels.Probability(term.InclusionProbability)})";

    // Beside a feature that acts in a pair, the small probability of an effect alone would read as "no effect".
    private static string Probability(ShapeFunction term, double? value) =>
        Labels.Probability(term.Status == TermStatus.PairOnly ? null : value);

    private static string SpecialValues(ShapeFunction term) =>
        string.Join("; ", term.SpecialValues.Select(own => $"{Labels.Number(own.Effect)} at {own.Name}"));

    private static string TrainingRange(ShapeFunction term)
    {
        if (term.Levels.Count > 0)
            return $"{Labels.Count(term.Levels.Count)} levels";
        if (term.DatePart is not null)
            return $"{term.Format(term.Minimum)} to {term.Format(term.Maximum)}";
        string range = $"{Labels.Number(term.Minimum, 5)} to {Labels.Number(term.Maximum, 5)}";
        return term.Period is double period ? $"{range}, period {Labels.Number(period, 5)}" : range;
    }

    // A feature that some refits chose, or that may well matter, is listed even though the model left it out.
    private bool IsListed(int feature) =>
        model.Terms[feature].Status != TermStatus.Zero
        || model.Terms[feature].InclusionProbability >= LeastListedProbability
        || uncertainty?.Terms[feature].Frequency(TermStatus.Zero) < 1;

    private IEnumerable<(string Heading, Func<int, object> Cell)> Columns(int[] listed)
    {
        yield return Column("Feature", term => Labels.Clean(term.Name));
        yield return Column("Status", term => Status(term.Status, Labels.Of(term.Status)));
        if (HasEvidence)
        {
            yield return Column("P(effect)", term => Probability(term, term.InclusionProbability));
            yield return Column("P(curve)", term => Probability(term, term.Levels.Count > 0 ? null : term.CurveProbability));
        }

        yield return Column("Importance", term => Labels.UnlessZero(term.Importance));
        yield return Column("Df", term => Labels.UnlessZero(term.DegreesOfFreedom));
        yield return Column("Slope", term => Labels.UnlessZero(term.Status == TermStatus.Linear ? term.Slope : 0));
        if (Any(term => term.RandomStandardDeviation is not null))
            yield return Column("Random SD", term => Labels.UnlessNull(term.RandomStandardDeviation));
        if (Any(term => term.MissingEffect != 0))
            yield return Column("If missing", term => Labels.UnlessZero(term.MissingEffect));
        if (Any(term => term.SpecialValues.Count > 0))
            yield return Column("Special values", SpecialValues);
        yield return Column("Training range", TrainingRange);

        foreach (TermStatus status in Enum.GetValues<TermStatus>().Where(HasFrequencies))
            yield return ($"Refits: {Labels.Of(status)}", j => Labels.Percent(uncertainty!.Terms[j].Frequency(status)));

        (string, Func<int, object>) Column(string heading, Func<ShapeFunction, object> cell) =>
            (heading, j => cell(model.Terms[j]));

        bool Any(Func<ShapeFunction, bool> holds) => listed.Any(j => holds(model.Terms[j]));

        bool HasFrequencies(TermStatus status) => uncertainty is not null && status switch
        {
            TermStatus.Categorical => Any(term => term.Levels.Count > 0),
            TermStatus.PairOnly => listed.Any(j => uncertainty.Terms[j].Frequency(status) > 0),
            _ => true,
        };
    }
}
