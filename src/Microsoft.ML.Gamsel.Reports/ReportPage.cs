using System.Xml.Linq;
using Microsoft.ML.Gamsel.Reports.Charts;
using static Microsoft.ML.Gamsel.Reports.Html;

namespace Microsoft.ML.Gamsel.Reports;

/// <summary>Lays out the report of one model.</summary>
internal sealed class ReportPage(AdditiveModelParameters model, ModelUncertainty? uncertainty, int mostShapes)
{
    // Up to this many features, the flat ones are worth their room.
    private const int FewFeatures = 12;

    private readonly TermTables _tables = new(model, uncertainty);

    public AdditiveModelParameters Model => model;

    public ShapeCharts ShapeCharts { get; } = new(model, uncertainty);

    public PairCharts PairCharts { get; } = new(model, uncertainty);

    /// <summary>The terms that get a chart, the most important first.</summary>
    public ShapeFunction[] DrawnTerms { get; } = [.. WorthDrawing(model.Terms)
        .OrderByDescending(term => term.Importance)
        .ThenByDescending(term => term.Status == TermStatus.PairOnly)
        .Take(mostShapes)];

    /// <summary>The same, of the pairs.</summary>
    public PairFunction[] DrawnPairs { get; } = [.. model.Pairs.OrderByDescending(pair => pair.Importance).Take(mostShapes)];

    /// <summary>Whether the model was changed by hand, so that the figures of its fit no longer hold.</summary>
    public bool IsEdited => model.Edits.Count > 0;

    // A method without a penalty's path gives one step, whose lambda is 0.
    private bool HasPath => !IsEdited && model.Path.Lambdas is not [0];

    private string AtThisStep => HasPath ? " at this step" : "";

    /// <param name="showsWarnings">False for a class's model, whose page gives those of all classes together.</param>
    public object?[] Sections(bool showsWarnings)
    {
        var pairs = new PairsSection(model, PairCharts);
        return
        [
            Summary(),
            ConvergenceWarning(),
            showsWarnings ? Warnings(model.Warnings) : null,
            model.PairHint is { } hint ? Tag("p", "hint", Labels.Clean(hint)) : null,
            Edits(),
            Shapes(),
            pairs.Charts(DrawnPairs),
            NearTwins(),
            HasPath ? Path() : null,
            _tables.Terms(),
            DrawnTerms.Where(term => term.Status == TermStatus.Categorical).Select(TermTables.Levels),
            pairs.Tables(DrawnPairs),
        ];
    }

    private static IEnumerable<ShapeFunction> WorthDrawing(IReadOnlyList<ShapeFunction> terms) =>
        terms.Count <= FewFeatures && terms.Any(term => term.HasOwnEffect()) ? terms : terms.Where(term => term.HasOwnEffect());

    private static XElement Fact(string name, string value, params object?[] note) =>
        Tag("div", null, Tag("dt", null, name), Tag("dd", "value", value), Tag("dd", null, note));

    private static string Adjective(TermStatus status) => status switch
    {
        TermStatus.Linear => "linear",
        TermStatus.Nonlinear => "curved",
        TermStatus.Categorical => "with levels",
        _ => Labels.Of(status),
    };

    private XElement Summary()
    {
        int active = model.Terms.Count(term => term.Status != TermStatus.Zero);
        IEnumerable<XElement> kinds = model.Terms
            .CountBy(term => term.Status)
            .Where(kind => kind.Key != TermStatus.Zero)
            .OrderBy(kind => kind.Key)
            .Select(kind => Status(kind.Key, $"{Labels.Count(kind.Value)} {Adjective(kind.Key)} "));
        string pairs = model.Pairs.Count == 1 ? "1 pair" : $"{Labels.Count(model.Pairs.Count)} pairs";
        if (model.Pairs.Count > 0)
            kinds = kinds.Append(Status(TermStatus.PairOnly, pairs));
        return Tag(
            "dl",
            null,
            Fact("Features with an effect", $"{Labels.Count(active)} of {Labels.Count(model.Terms.Count)}", kinds),
            IsEdited ? null : DevianceExplained(),
            IsEdited ? null : ValidationLoss(),
            model.QuantileLevel is double level ? Fact("Quantile", Labels.Number(level, 6), "predicted, not the mean") : null,
            model.NegativeBinomialTheta is double theta ? Fact("Theta", Labels.Number(theta), "negative binomial") : null,
            Rows(),
            HasPath ? Step() : null,
            Fact(
                "Bias",
                Labels.Number(model.Bias, 4),
                $"{model.Link.ToString().ToLowerInvariant()} link",
                model.OffsetColumnName is { } offset ? $", offset {Labels.Clean(offset)}" : null));
    }

    private XElement DevianceExplained()
    {
        RegularizationPath path = model.Path;
        return Fact(
            "Deviance explained",
            Labels.Number(100 * path.DevianceExplained[path.SelectedIndex]) + "%",
            $"in training, with {Labels.Number(path.DegreesOfFreedom[path.SelectedIndex])} df");
    }

    private XElement? Rows() => model is { RowsUsed: long used, RowsSkipped: long skipped }
        ? Fact("Rows used", Labels.Count(used), $"{Labels.Count(skipped)} skipped")
        : null;

    private XElement Step()
    {
        RegularizationPath path = model.Path;
        return Fact(
            "Step",
            Labels.Count(path.SelectedIndex),
            $"of 0 to {Labels.Count(path.Lambdas.Count - 1)}; ",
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
        return IsEdited || model.Path.Converged[model.Path.SelectedIndex] ? null : Tag("p", "warning", text);
    }

    private XElement[] Edits()
    {
        const string Text = "The model was changed by hand after the fit, so the figures of the fit are left out.";
        XElement list = Tag("ol", null, model.Edits.Select(edit => Tag("li", null, Labels.Clean(edit))));
        return IsEdited ? [Tag("h2", null, "Edits"), Tag("p", null, Text), list] : [];
    }

    private IEnumerable<XElement> Shapes()
    {
        yield return Tag("h2", null, "Shapes");
        if (DrawnTerms.Length == 0)
        {
            string nothing = model.Pairs.Count > 0
                ? $"Features act only in pairs{AtThisStep}."
                : $"No feature has an effect{AtThisStep}, so every row gets the bias.";
            yield return Tag("p", null, nothing);
            yield break;
        }

        string unit = model.Link switch
        {
            LinkFunction.Logit => "the log-odds",
            LinkFunction.Log => "the logarithm of the mean",
            _ => "the prediction, in the label's units",
        };
        string text = $"What each feature adds to {unit}. " +
            "The charts share one scale, but small effects are magnified, on a tint. " +
            "Grey bars show where the training data lie, by the square root of their density. " +
            "Far effects of a few rows may leave the chart.";
        int shapes = model.Terms.Count(term => term.HasOwnEffect());
        if (DrawnTerms.Length < shapes)
            text += $" These are the {Labels.Count(DrawnTerms.Length)} most important of {Labels.Count(shapes)}.";
        if (model.Pairs.Count > 0)
            text += " For a feature that is in a pair, the shape is only its average effect.";
        yield return Tag("p", null, text);

        if (uncertainty is not null)
        {
            string bands = $"At each point, 95% of {Labels.Count(uncertainty.NumberOfResamples)} refits " +
                "on random halves of the rows stayed within the shaded band. " +
                "It shows sampling noise, that of selection included, but not a bias that all refits share.";
            yield return Tag("p", null, bands);
        }
        else if (_tables.HasEvidence)
        {
            string premise = model.Pairs.Count > 0 ? "the pairs are exactly known" : "the effects add up";
            string bands = "The shading is a 95% credible band at each point. " +
                $"It assumes that {premise} and that the rows, or their groups, are independent.";
            yield return Tag("p", null, bands);
        }

        yield return Tag("div", "charts", DrawnTerms.Select(ShapeCharts.Draw));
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
        if (model.Pairs.Count > 0)
            text += " The pairs are the same at every step, and are not drawn here.";
        if (!isValidated)
            text += " No folds or criterion chose the step, so there is no validation curve.";
        XElement? validation = isValidated ? PathCharts.DrawValidation(model.Path) : null;
        XElement charts = Tag("div", "charts wide", PathCharts.DrawPath(model), validation);
        return [Tag("h2", null, "Path"), Tag("p", null, text), charts];
    }
}
