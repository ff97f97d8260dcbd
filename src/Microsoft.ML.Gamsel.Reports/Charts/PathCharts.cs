using System.Xml.Linq;
using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>Draws the regularization path and the validation curve, step by step.</summary>
internal static class PathCharts
{
    private const double Width = 572;
    private const double Height = 300;
    private const double LabelWidth = 120;
    private const double LabelHeight = 14;
    private const double LeaderLength = 16;

    // More lines are a blur, and more names do not fit beside the plot.
    private const int MostLines = 100;
    private const int MostLabels = 10;

    // Sums of losses up to this one stay finite.
    private const double LargestLoss = 1e300;

    /// <summary>Each term's importance at every step, in the colour of its status in the model.</summary>
    public static XElement DrawPath(AdditiveModelParameters model)
    {
        RegularizationPath path = model.Path;
        int steps = path.Lambdas.Count;
        int[] entered = [.. Enumerable.Range(0, model.Terms.Count)
            .Where(j => model.Terms[j].EntryStep is not null)
            .OrderByDescending(j => model.Terms[j].Importance)
            .ThenBy(j => model.Terms[j].EntryStep)];
        int[] drawn = [.. entered.Take(MostLines)];
        int[] named = [.. Enumerable.Range(0, drawn.Length)
            .Where(i => model.Terms[drawn[i]].HasOwnEffect())
            .Take(MostLabels)];
        double[][] importance = [.. Enumerable.Range(0, steps)
            .Select(k => path.At(k).Terms)
            .Select(terms => drawn.Select(j => terms[j].Importance).ToArray())];
        string[] names = [.. named.Select(i => Labels.Fit(model.Terms[drawn[i]].Name, LabelWidth))];

        Scale scale = Scale.Around(importance.SelectMany(step => step).Append(0)) with { Low = 0 };
        double widestName = names.Select(name => Labels.Width(name)).DefaultIfEmpty().Max();
        Chart chart = Frame("Regularization path", path, scale, right: LeaderLength + 13 + widestName);
        chart.Head(PathNote(path, entered.Length, drawn.Length));
        for (int i = drawn.Length - 1; i >= 0; i--)
        {
            ShapeFunction term = model.Terms[drawn[i]];
            bool isNamed = term.HasOwnEffect() && i < MostLabels;
            OxyColor color = LineColor(term, isNamed);
            chart.Line(importance.Select((step, k) => (Steps(path).Place(k), scale.Place(step[i]))), color, isNamed ? 1.6 : 1);
            if (steps == 1)
                chart.Dot(Steps(path).Place(0), scale.Place(importance[0][i]), color);
        }

        // Each name stands by its line's end, pushed down by those above it and up by those that would not fit below.
        double y = Chart.Top - LabelHeight / 2;
        foreach ((int rank, int i) in named.OrderByDescending(i => importance[^1][i]).Index())
        {
            double lineEnd = scale.Place(importance[^1][i]);
            double lowest = chart.Y(0) - 4 - LabelHeight * (named.Length - 1 - rank);
            y = Math.Min(Math.Max(chart.Y(lineEnd), y + LabelHeight), lowest);
            chart.Leader(lineEnd, y, LeaderLength);
            chart.Text(chart.X(1) + LeaderLength + 3, y, names[i], Palette.Of(model.Terms[drawn[i]].Status));
        }

        return chart.ToSvg();
    }

    /// <summary>The held-out loss or criterion, within one standard error, with the chosen step.</summary>
    public static XElement DrawValidation(RegularizationPath path)
    {
        IReadOnlyList<double> losses = path.ValidationLosses;
        IReadOnlyList<double> errors = path.ValidationStandardErrors;
        (double X, double Lower, double Upper)[] band = [.. losses.Select((loss, k) =>
            (Steps(path).Place(k), loss - errors.ElementAtOrDefault(k), loss + errors.ElementAtOrDefault(k)))];

        // An overfitted end may rise without bound, and would hide the valley.
        double floor = losses.Min() - errors.ElementAtOrDefault(0);
        double ceiling = Math.Min(band[0].Upper, LargestLoss) + Math.Min(band[0].Upper - floor, LargestLoss) / 4;
        Scale scale = Scale.Around(band
            .SelectMany(step => (double[])[step.Lower, step.Upper])
            .Select(loss => Math.Min(Math.Max(loss, floor), ceiling)));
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
        nameof(SelectionCriterion.Aic) => "AIC",
        nameof(SelectionCriterion.Bic) => "BIC",
        nameof(SelectionCriterion.Gcv) => "GCV",
        var other => Labels.Clean(other ?? "Loss"),
    };

    private static string PathNote(RegularizationPath path, int entered, int drawn)
    {
        if (entered == 0)
            return "No feature has an effect alone at any step";
        string features = entered > drawn ? $"of {drawn} of the {Labels.Count(entered)} features that enter, " : "";
        string first = Labels.Number(path.Lambdas[0]);
        return path.Lambdas.Count == 1
            ? $"Importance {features}at lambda {first}"
            : $"Importance {features}by step, as lambda falls from {first} to {Labels.Number(path.Lambdas[^1])}";
    }

    private static OxyColor LineColor(ShapeFunction term, bool isNamed)
    {
        if (!term.HasOwnEffect())
            return Palette.Density;
        return isNamed ? Palette.Of(term.Status) : OxyColor.FromAColor(90, Palette.Of(term.Status));
    }

    private static Scale Steps(RegularizationPath path) =>
        (path.Lambdas.Count > 1 ? new Scale(0, path.Lambdas.Count - 1) : new Scale(-0.5, 0.5)) with { IsWhole = true };

    private static Chart Frame(string title, RegularizationPath path, Scale scale, double right)
    {
        Tick[] vertical = scale.Ticks(Chart.PlotHeight(Height) * 0.7, isVertical: true);
        var chart = new Chart(title, Width, Height, Chart.MarginFor(vertical), right);
        chart.Axes(Steps(path).Ticks(chart.PlotWidth * 0.6), vertical);
        double chosen = Steps(path).Place(path.SelectedIndex);
        chart.Line([(chosen, 0), (chosen, 1)], Palette.Muted, 1, LineStyle.Dash);
        chart.Text(Width - 10, 14, $"dashed: the chosen step, {Labels.Count(path.SelectedIndex)}", Palette.Muted, "end");
        return chart;
    }
}
