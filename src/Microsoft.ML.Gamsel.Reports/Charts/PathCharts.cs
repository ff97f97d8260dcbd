using System.Xml.Linq;
using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Draws the regularization path and the validation curve, step by step.</summary>
internal static class PathCharts
{
    private const double Width = 572, Height = 300, LabelWidth = 120, LabelHeight = 14, LeaderLength = 16;
    private const int MostLines = 100, MostLabels = 10;

    /// <summary>Each term's importance at every step, in the colour of its status in the model.</summary>
    public static XElement DrawPath(AdditiveModelParameters model)
    {
        RegularizationPath path = model.Path;
        int steps = path.Lambdas.Count;
        int[] entered = [.. model.Terms.Index().Where(term => term.Item.EntryStep is not null).OrderByDescending(term => term.Item.Importance).ThenBy(term => term.Item.EntryStep).Select(term => term.Index)];
        int[] drawn = [.. entered.Take(MostLines)], named = [.. Enumerable.Range(0, drawn.Length).Where(i => model.Terms[drawn[i]].Status != TermStatus.Zero).Take(MostLabels)];
        double[][] importance = [.. Enumerable.Range(0, steps).Select(k => path.At(k).Terms).Select(terms => drawn.Select(j => terms[j].Importance).ToArray())];
        string[] names = [.. named.Select(i => Labels.Fit(model.Terms[drawn[i]].Name, LabelWidth))];

        Scale scale = Scale.Around(importance.SelectMany(step => step).Append(0)) with { Low = 0 };
        Chart chart = Frame("Regularization path", path, scale, right: LeaderLength + 13 + names.Select(name => Labels.Width(name)).DefaultIfEmpty().Max());
        string lambdas = steps == 1 ? $"at lambda {Labels.Number(path.Lambdas[0])}" : $"by step, as lambda falls from {Labels.Number(path.Lambdas[0])} to {Labels.Number(path.Lambdas[^1])}";
        chart.Head(entered.Length == 0 ? "No feature has an effect at any step"
            : $"Importance {(entered.Length > drawn.Length ? $"of {drawn.Length} of the {Labels.Count(entered.Length)} features that enter, " : "")}{lambdas}");
        for (int i = drawn.Length - 1; i >= 0; i--)
        {
            TermStatus status = model.Terms[drawn[i]].Status;
            OxyColor color = status == TermStatus.Zero ? Palette.Density : i < MostLabels ? Palette.Of(status) : OxyColor.FromAColor(90, Palette.Of(status));
            chart.Line(importance.Select((step, k) => (Steps(path).Place(k), scale.Place(step[i]))), color, status != TermStatus.Zero && i < MostLabels ? 1.6 : 1);
            if (steps == 1)
                chart.Dot(Steps(path).Place(0), scale.Place(importance[0][i]), color);
        }

        // Each name stands by its line's end, pushed down by those above it and up by those that would not fit below.
        double previous = Chart.Top - LabelHeight / 2;
        foreach ((int rank, int i) in named.OrderByDescending(i => importance[^1][i]).Index())
        {
            previous = Math.Min(Math.Max(chart.Y(scale.Place(importance[^1][i])), previous + LabelHeight), chart.Y(0) - 4 - LabelHeight * (named.Length - 1 - rank));
            chart.Leader(scale.Place(importance[^1][i]), previous, LeaderLength);
            chart.Text(chart.X(1) + LeaderLength + 3, previous, names[i], Palette.Of(model.Terms[drawn[i]].Status));
        }

        return chart.ToSvg();
    }

    /// <summary>The held-out loss or criterion, within one standard error, with the chosen step.</summary>
    public static XElement DrawValidation(RegularizationPath path)
    {
        (IReadOnlyList<double> losses, IReadOnlyList<double> errors) = (path.ValidationLosses, path.ValidationStandardErrors);
        (double X, double Lower, double Upper)[] band = [.. losses.Select((loss, k) => (Steps(path).Place(k), loss - errors.ElementAtOrDefault(k), loss + errors.ElementAtOrDefault(k)))];

        // An overfitted end may rise without bound, and would hide the valley.
        double floor = losses.Min() - errors.ElementAtOrDefault(0), ceiling = Math.Min(band[0].Upper, 1e300) + Math.Min(band[0].Upper - floor, 1e300) / 4;
        Scale scale = Scale.Around(band.SelectMany(step => (double[])[step.Lower, step.Upper]).Select(loss => Math.Min(Math.Max(loss, floor), ceiling)));
        Chart chart = Frame("Validation curve", path, scale, right: 16);
        chart.Head($"{Measure(path)} by step{(errors.Count > 0 ? ", with one standard error each way" : "")}");
        chart.Band([.. band.Select(step => (step.X, scale.Place(step.Lower), scale.Place(step.Upper)))], Palette.Muted);
        chart.Line(losses.Select((loss, k) => (band[k].X, scale.Place(loss))), Palette.Ink, 2);
        chart.Dot(band[path.SelectedIndex].X, scale.Place(losses[path.SelectedIndex]), Palette.Ink);
        return chart.ToSvg();
    }

    /// <summary>What the validation curve shows, in words.</summary>
    public static string Measure(RegularizationPath path) => path.ValidationMeasure switch
    {
        nameof(ValidationMetric.Deviance) => "Held-out deviance",
        nameof(ValidationMetric.AbsoluteError) => "Held-out absolute error",
        nameof(ValidationMetric.Misclassification) => "Held-out error rate",
        nameof(SelectionCriterion.Aic) or nameof(SelectionCriterion.Bic) or nameof(SelectionCriterion.Gcv) => path.ValidationMeasure.ToUpperInvariant(),
        var other => Labels.Clean(other ?? "Loss"),
    };

    private static Scale Steps(RegularizationPath path) => path.Lambdas.Count > 1 ? new Scale(0, path.Lambdas.Count - 1) : new Scale(-0.5, 0.5);

    private static Chart Frame(string title, RegularizationPath path, Scale scale, double right)
    {
        Tick[] vertical = scale.Ticks(Chart.PlotHeight(Height) * 0.7, isVertical: true);
        var chart = new Chart(title, Width, Height, Chart.MarginFor(vertical), right);
        chart.Axes(Steps(path).Ticks(chart.PlotWidth * 0.6, leastStep: 1), vertical);
        double chosen = Steps(path).Place(path.SelectedIndex);
        chart.Line([(chosen, 0), (chosen, 1)], Palette.Muted, 1, LineStyle.Dash);
        chart.Text(Width - 10, 14, $"dashed: the chosen step, {Labels.Count(path.SelectedIndex)}", Palette.Muted, "end");
        return chart;
    }
}
