using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports.Charts;

namespace Microsoft.ML.Gamsel.Reports;

/// <summary>Lays out the HTML page. It is built as a tree of elements, so a user's text can never become markup.</summary>
internal sealed class ReportPage(AdditiveModelParameters model, ModelUncertainty? uncertainty)
{
    private const int MostOpenRows = 60, MostListedLevels = 200;

    private int Active => model.Terms.Count(term => term.Status != TermStatus.Zero);

    public string Write(string title, IReadOnlyList<(ShapeFunction Term, XElement Chart)> shapes)
    {
        using var style = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("Report.css")!);
        RegularizationPath path = model.Path;
        XElement main = Tag(
            "main", null, Tag("h1", null, Labels.Clean(title)), Summary(),
            path.Converged[path.SelectedIndex] ? null : Tag("p", "warning", "The solver did not converge at this step. Raise MaximumNumberOfIterations or Tolerance, and train again."),
            Shapes(shapes), Tag("h2", null, "Path"),
            Tag("p", null, "Each step lowers the penalty and lets more in. A term's importance is the root mean square of its effect over the training rows.",
                path.ValidationLosses.Count == 0 ? " No folds or criterion chose the step, so there is no validation curve." : null),
            Tag("div", "charts wide", PathCharts.DrawPath(model), path.ValidationLosses.Count > 0 ? PathCharts.DrawValidation(path) : null),
            Terms(), shapes.Where(shape => shape.Term is { Status: TermStatus.Categorical }).Select(shape => Levels(shape.Term)));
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
    private static XElement Tag(string name, string? classes, params object?[] content) => new(name, classes is null ? null : new XAttribute("class", classes), "", content);

    private static XElement Status(TermStatus status, string text) =>
        Tag("span", "status", new XAttribute("style", $"color:{Palette.Hex(Palette.Of(status))}"), text);

    private static XElement Table(IEnumerable<string> headings, IEnumerable<IEnumerable<object>> rows) => Tag("div", "table", Tag(
        "table", null, Tag("thead", null, Tag("tr", null, headings.Select(heading => Tag("th", null, heading)))),
        Tag("tbody", null, rows.Select(row => Tag("tr", null, row.Select(cell => Tag("td", null, cell)))))));

    private static XElement Folded(string summary, XElement content) => Tag("details", null, Tag("summary", null, summary), content);

    private static XElement Levels(ShapeFunction term) => Folded(
        $"{(term.Levels.Count > MostListedLevels ? $"The {MostListedLevels} commonest of the" : "The")} {Labels.Count(term.Levels.Count)} levels of {Labels.Clean(term.Name)}",
        Table(["Level", "Effect", "Share"], term.Levels.OrderByDescending(level => level.Share).Take(MostListedLevels).OrderByDescending(level => level.Effect)
            .Select(level => (object[])[Labels.Clean(level.Name), Labels.Number(level.Effect), Labels.Number(100 * level.Share, 2) + "%"])));

    private XElement Summary()
    {
        (RegularizationPath path, int step) = (model.Path, model.Path.SelectedIndex);
        IEnumerable<XElement> kinds = model.Terms.CountBy(term => term.Status).Where(kind => kind.Key != TermStatus.Zero).OrderBy(kind => kind.Key)
            .Select(kind => Status(kind.Key, $"{Labels.Count(kind.Value)} {(kind.Key == TermStatus.Linear ? "linear" : kind.Key == TermStatus.Nonlinear ? "curved" : "with levels")} "));
        return Tag(
            "dl", null, Fact("Features with an effect", $"{Labels.Count(Active)} of {Labels.Count(model.Terms.Count)}", kinds),
            Fact("Deviance explained", Labels.Number(100 * path.DevianceExplained[step]) + "%", $"in training, with {Labels.Number(path.DegreesOfFreedom[step])} df"),
            path.ValidationLosses.Count == 0 ? null : Fact(
                PathCharts.Measure(path), Labels.Number(path.ValidationLosses[step], 4),
                path.ValidationStandardErrors.Count > 0 ? $"standard error {Labels.Number(path.ValidationStandardErrors[step], 2)}" : "per row"),
            Fact("Step", $"{Labels.Count(step)} of 0 to {Labels.Count(path.Lambdas.Count - 1)}", $"lambda {Labels.Number(path.Lambdas[step])}, adaptive power {Labels.Number(path.AdaptivePower)}"),
            Fact("Bias", Labels.Number(model.Bias, 4), $"{model.Link.ToString().ToLowerInvariant()} link", model.OffsetColumnName is { } offset ? $", offset {Labels.Clean(offset)}" : null));

        static XElement Fact(string name, string value, params object?[] note) => Tag("div", null, Tag("dt", null, name), Tag("dd", "value", value), Tag("dd", null, note));
    }

    private XElement?[] Shapes(IReadOnlyList<(ShapeFunction Term, XElement Chart)> shapes)
    {
        if (shapes.Count == 0)
            return [Tag("h2", null, "Shapes"), Tag("p", null, "No feature has an effect at this step, so every row gets the bias.")];
        string unit = model.Link switch { LinkFunction.Logit => "the log-odds", LinkFunction.Log => "the logarithm of the mean", _ => "the prediction, in the label's units" };
        return [
            Tag("h2", null, "Shapes"),
            Tag("p", null, $"What each feature adds to {unit}, on one scale for all. Grey bars show where the training data lie, by the square root of their density. ",
                "Far effects of a few rows may leave the chart.", shapes.Count < Active ? $" These are the {Labels.Count(shapes.Count)} most important of {Labels.Count(Active)}." : null),
            uncertainty is null ? null : Tag(
                "p", null, $"At each point, 95% of {Labels.Count(uncertainty.NumberOfResamples)} refits on random halves of the rows stayed within the shaded band. ",
                "It shows sampling noise, that of selection included, but not a bias that all refits share."),
            Tag("div", "charts", shapes.Select(shape => shape.Chart))];
    }

    private XElement?[] Terms()
    {
        // A feature that some refits chose is listed even though the model did not.
        ILookup<bool, int> isListed = Enumerable.Range(0, model.Terms.Count).OrderByDescending(j => model.Terms[j].Importance).ThenBy(j => uncertainty?.Terms[j].Frequency(TermStatus.Zero))
            .ToLookup(j => model.Terms[j].Status != TermStatus.Zero || uncertainty?.Terms[j].Frequency(TermStatus.Zero) < 1);
        int[] listed = [.. isListed[true]], rest = [.. isListed[false]];
        bool anyMissing = listed.Any(j => model.Terms[j].MissingEffect != 0);
        TermStatus[] frequencies = uncertainty is null ? [] : [.. Enum.GetValues<TermStatus>().Where(status => status != TermStatus.Categorical || listed.Any(j => model.Terms[j].Levels.Count > 0))];
        string[] headings = [
            "Feature", "Status", "Importance", "Df", "Slope", .. anyMissing ? ["If missing"] : Array.Empty<string>(), "Training range", .. frequencies.Select(status => $"Refits: {Labels.Of(status)}")];
        return [
            Tag("h2", null, "Terms"),
            listed.Length == 0 ? null : Table(headings, listed.Take(MostOpenRows).Select(Row)),
            listed.Length <= MostOpenRows ? null : Folded($"{Labels.Count(listed.Length - MostOpenRows)} more", Table(headings, listed.Skip(MostOpenRows).Select(Row))),
            rest.Length == 0 ? null : Folded(
                $"{Labels.Count(rest.Length)} {(rest.Length == 1 ? "feature" : "features")} with no effect{(uncertainty is null ? "" : " in any refit")}",
                Tag("p", null, string.Join(", ", rest.Select(j => Labels.Clean(model.Terms[j].Name)))))];

        object[] Row(int j)
        {
            ShapeFunction term = model.Terms[j];
            return [
                Labels.Clean(term.Name), Status(term.Status, Labels.Of(term.Status)), UnlessZero(term.Importance), UnlessZero(term.DegreesOfFreedom),
                UnlessZero(term.Status == TermStatus.Linear ? term.Slope : 0), .. anyMissing ? [UnlessZero(term.MissingEffect)] : Array.Empty<string>(),
                term.Levels.Count > 0 ? $"{Labels.Count(term.Levels.Count)} levels" : $"{Labels.Number(term.Minimum, 5)} to {Labels.Number(term.Maximum, 5)}",
                .. frequencies.Select(status => Labels.Percent(uncertainty!.Terms[j].Frequency(status)))];
        }

        static string UnlessZero(double value) => value == 0 ? "" : Labels.Number(value);
    }
}
