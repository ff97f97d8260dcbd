using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports.Charts;

namespace Microsoft.ML.Gamsel.Reports;

/// <summary>
/// Lays out the HTML page. It is built as a tree of elements, so a user's text can never become markup.
/// </summary>
internal sealed class ReportPage(AdditiveModelParameters model, ModelUncertainty? uncertainty)
{
    // These keep the page of a wide model short enough to read and quick to open.
    private const int MostOpenRows = 60;
    private const int MostListedLevels = 200;

    // A feature with no effect but this much probability of one is a near miss, and has a row in the table.
    private const double LeastListedProbability = 0.1;

    private bool HasEvidence => model.Terms.Any(term => term.InclusionProbability is not null);

    // A method without a penalty's path gives one step, whose lambda is 0.
    private bool HasPath => model.Path.Lambdas is not [0];

    private string AtThisStep => HasPath ? " at this step" : "";

    private int Active => model.Terms.Count(term => term.Status != TermStatus.Zero);

    public string Write(string title, IReadOnlyList<(ShapeFunction Term, XElement Chart)> shapes)
    {
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("Report.css")!);
        XElement main = Tag(
            "main",
            null,
            Tag("h1", null, Labels.Clean(title)),
            Summary(),
            ConvergenceWarning(),
            model.Warnings.Select(warning => Tag("p", "warning", Labels.Clean(warning))),
            Shapes(shapes),
            NearTwins(),
            HasPath ? Path() : null,
            Terms(),
            shapes.Where(shape => shape.Term.Status == TermStatus.Categorical).Select(shape => Levels(shape.Term)));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            {Tag("title", null, Labels.Clean(title))}
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>{main.ToString(SaveOptions.DisableFormatting)}</body>
            </html>

            """;
    }

    // The empty text keeps an element from closing itself, which HTML does not allow.
    private static XElement Tag(string name, string? classes, params object?[] content) =>
        new(name, classes is null ? null : new XAttribute("class", classes), "", content);

    private static XElement Status(TermStatus status, string text) =>
        Tag("span", "status", new XAttribute("style", $"color:{Palette.Hex(Palette.Of(status))}"), text);

    private static XElement Table(IEnumerable<string> headings, IEnumerable<IEnumerable<object>> rows)
    {
        XElement head = Tag("thead", null, Tag("tr", null, headings.Select(heading => Tag("th", null, heading))));
        XElement body = Tag("tbody", null, rows.Select(row => Tag("tr", null, row.Select(cell => Tag("td", null, cell)))));
        return Tag("div", "table", Tag("table", null, head, body));
    }

    private static XElement Folded(string summary, XElement content) =>
        Tag("details", null, Tag("summary", null, summary), content);

    private static XElement Levels(ShapeFunction term)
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

    private static XElement Fact(string name, string value, params object?[] note) =>
        Tag("div", null, Tag("dt", null, name), Tag("dd", "value", value), Tag("dd", null, note));

    private static string Adjective(TermStatus status) => status switch
    {
        TermStatus.Linear => "linear",
        TermStatus.Nonlinear => "curved",
        _ => "with levels",
    };

    private static string UnlessZero(double value) => value == 0 ? "" : Labels.Number(value);

    private static string NameAndProbability(ShapeFunction term) => term.InclusionProbability is null
        ? Labels.Clean(term.Name)
        : $"{Labels.Clean(term.Name)} (P(effect) {Labels.Probability(term.InclusionProbability)})";

    private XElement Summary()
    {
        RegularizationPath path = model.Path;
        IEnumerable<XElement> kinds = model.Terms
            .CountBy(term => term.Status)
            .Where(kind => kind.Key != TermStatus.Zero)
            .OrderBy(kind => kind.Key)
            .Select(kind => Status(kind.Key, $"{Labels.Count(kind.Value)} {Adjective(kind.Key)} "));
        return Tag(
            "dl",
            null,
            Fact("Features with an effect", $"{Labels.Count(Active)} of {Labels.Count(model.Terms.Count)}", kinds),
            Fact(
                "Deviance explained",
                Labels.Number(100 * path.DevianceExplained[path.SelectedIndex]) + "%",
                $"in training, with {Labels.Number(path.DegreesOfFreedom[path.SelectedIndex])} df"),
            ValidationLoss(),
            Rows(),
            HasPath ? Step() : null,
            Fact(
                "Bias",
                Labels.Number(model.Bias, 4),
                $"{model.Link.ToString().ToLowerInvariant()} link",
                model.OffsetColumnName is { } offset ? $", offset {Labels.Clean(offset)}" : null));
    }

    private XElement? Rows() => model is { RowsUsed: long used, RowsSkipped: long skipped }
        ? Fact("Rows used", Labels.Count(used), $"{Labels.Count(skipped)} skipped")
        : null;

    private XElement Step()
    {
        RegularizationPath path = model.Path;
        return Fact(
            "Step",
            $"{Labels.Count(path.SelectedIndex)} of 0 to {Labels.Count(path.Lambdas.Count - 1)}",
            $"lambda {Labels.Number(path.Lambdas[path.SelectedIndex])}, adaptive power {Labels.Number(path.AdaptivePower)}");
    }

    private XElement? ValidationLoss()
    {
        RegularizationPath path = model.Path;
        if (path.ValidationLosses.Count == 0)
            return null;
        string note = path.ValidationStandardErrors.Count > 0
            ? $"standard error {Labels.Number(path.ValidationStandardErrors[path.SelectedIndex], 2)}"
            : "per row";
        return Fact(PathCharts.Measure(path), Labels.Number(path.ValidationLosses[path.SelectedIndex], 4), note);
    }

    private XElement? ConvergenceWarning()
    {
        string text = $"The solver did not converge{AtThisStep}. Raise MaximumNumberOfIterations or Tolerance, and train again.";
        return model.Path.Converged[model.Path.SelectedIndex] ? null : Tag("p", "warning", text);
    }

    private IEnumerable<XElement> Shapes(IReadOnlyList<(ShapeFunction Term, XElement Chart)> shapes)
    {
        yield return Tag("h2", null, "Shapes");
        if (shapes.Count == 0)
        {
            yield return Tag("p", null, $"No feature has an effect{AtThisStep}, so every row gets the bias.");
            yield break;
        }

        string unit = model.Link switch
        {
            LinkFunction.Logit => "the log-odds",
            LinkFunction.Log => "the logarithm of the mean",
            _ => "the prediction, in the label's units",
        };
        string text = $"What each feature adds to {unit}, on one scale for all. " +
            "Grey bars show where the training data lie, by the square root of their density. " +
            "Far effects of a few rows may leave the chart.";
        if (shapes.Count < Active)
            text += $" These are the {Labels.Count(shapes.Count)} most important of {Labels.Count(Active)}.";
        yield return Tag("p", null, text);

        if (uncertainty is not null)
        {
            string bands = $"At each point, 95% of {Labels.Count(uncertainty.NumberOfResamples)} refits " +
                "on random halves of the rows stayed within the shaded band. " +
                "It shows sampling noise, that of selection included, but not a bias that all refits share.";
            yield return Tag("p", null, bands);
        }
        else if (HasEvidence)
        {
            const string Bands = "The shading is a 95% credible band at each point. " +
                "It assumes that the effects add up and that the rows, or their groups, are independent.";
            yield return Tag("p", null, Bands);
        }

        yield return Tag("div", "charts", shapes.Select(shape => shape.Chart));
    }

    private XElement[] NearTwins()
    {
        Dictionary<string, int> slots = model.Terms.ToDictionary(term => term.Name, term => term.Slot);
        XElement[] pairs = [.. model.Terms.SelectMany(
            term => term.NearTwins.Where(twin => slots[twin] > term.Slot),
            (term, twin) => Tag("li", null, $"{Labels.Clean(term.Name)} and {Labels.Clean(twin)}"))];
        if (pairs.Length == 0)
            return [];

        const string Text = "Read these features together, since either could have been kept.";
        return [Tag("h2", null, "Near twins"), Tag("p", null, Text), Tag("ul", null, pairs)];
    }

    private XElement[] Path()
    {
        bool isValidated = model.Path.ValidationLosses.Count > 0;
        string text = "Each step lowers the penalty and lets more in. " +
            "A term's importance is the root mean square of its effect over the training rows.";
        if (!isValidated)
            text += " No folds or criterion chose the step, so there is no validation curve.";
        XElement? validation = isValidated ? PathCharts.DrawValidation(model.Path) : null;
        XElement charts = Tag("div", "charts wide", PathCharts.DrawPath(model), validation);
        return [Tag("h2", null, "Path"), Tag("p", null, text), charts];
    }

    // A feature that some refits chose, or that may well matter, is listed even though the model left it out.
    private bool IsListed(int feature) =>
        model.Terms[feature].Status != TermStatus.Zero
        || model.Terms[feature].InclusionProbability >= LeastListedProbability
        || uncertainty?.Terms[feature].Frequency(TermStatus.Zero) < 1;

    private IEnumerable<XElement> Terms()
    {
        ILookup<bool, int> isListed = Enumerable.Range(0, model.Terms.Count)
            .OrderByDescending(j => model.Terms[j].Importance)
            .ThenBy(j => uncertainty?.Terms[j].Frequency(TermStatus.Zero))
            .ThenByDescending(j => model.Terms[j].InclusionProbability)
            .ToLookup(IsListed);
        bool hasEvidence = HasEvidence;
        int[] listed = [.. isListed[true]];
        int[] rest = [.. isListed[false]];
        bool anyMissing = listed.Any(j => model.Terms[j].MissingEffect != 0);
        bool anySpecial = listed.Any(j => model.Terms[j].SpecialValues.Count > 0);
        bool anyLevels = listed.Any(j => model.Terms[j].Levels.Count > 0);
        TermStatus[] frequencies = uncertainty is null
            ? []
            : [.. Enum.GetValues<TermStatus>().Where(status => anyLevels || status != TermStatus.Categorical)];

        List<string> headings = ["Feature", "Status"];
        if (hasEvidence)
            headings.AddRange("P(effect)", "P(curve)");
        headings.AddRange("Importance", "Df", "Slope");
        if (anyMissing)
            headings.Add("If missing");
        if (anySpecial)
            headings.Add("Special values");
        headings.Add("Training range");
        headings.AddRange(frequencies.Select(status => $"Refits: {Labels.Of(status)}"));

        yield return Tag("h2", null, "Terms");
        if (hasEvidence)
        {
            const string Text = "P(effect) is the posterior probability that a feature has an effect, " +
                "and P(curve) that it has a curved one.";
            yield return Tag("p", null, Text);
        }

        if (listed.Length > 0)
            yield return Table(headings, listed.Take(MostOpenRows).Select(Row));
        if (listed.Length > MostOpenRows)
        {
            XElement more = Table(headings, listed.Skip(MostOpenRows).Select(Row));
            yield return Folded($"{Labels.Count(listed.Length - MostOpenRows)} more", more);
        }

        if (rest.Length > 0)
        {
            string noun = rest.Length == 1 ? "feature" : "features";
            string where = uncertainty is null ? "" : " in any refit";
            string names = string.Join(", ", rest.Select(j => NameAndProbability(model.Terms[j])));
            yield return Folded($"{Labels.Count(rest.Length)} {noun} with no effect{where}", Tag("p", null, names));
        }

        List<object> Row(int j)
        {
            ShapeFunction term = model.Terms[j];
            List<object> cells = [Labels.Clean(term.Name), Status(term.Status, Labels.Of(term.Status))];
            if (hasEvidence)
            {
                cells.Add(Labels.Probability(term.InclusionProbability));
                cells.Add(Labels.Probability(term.Levels.Count > 0 ? null : term.CurveProbability));
            }

            cells.Add(UnlessZero(term.Importance));
            cells.Add(UnlessZero(term.DegreesOfFreedom));
            cells.Add(UnlessZero(term.Status == TermStatus.Linear ? term.Slope : 0));
            if (anyMissing)
                cells.Add(UnlessZero(term.MissingEffect));
            if (anySpecial)
                cells.Add(string.Join("; ", term.SpecialValues.Select(own => $"{Labels.Number(own.Effect)} at {own.Name}")));
            cells.Add(term.Levels.Count > 0
                ? $"{Labels.Count(term.Levels.Count)} levels"
                : $"{Labels.Number(term.Minimum, 5)} to {Labels.Number(term.Maximum, 5)}");
            cells.AddRange(frequencies.Select(status => Labels.Percent(uncertainty!.Terms[j].Frequency(status))));
            return cells;
        }
    }
}
