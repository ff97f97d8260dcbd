using System.Text;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Writes a model as a plain-text table.</summary>
internal static class SummaryTable
{
    // Beyond this many, the features with no effect would bury the others, so they are counted instead of listed.
    private const int MostZeroRows = 30;

    // Percentages are rounded down, and 100 times 0.29 falls just short of 29.
    private const double PercentRounding = 1e-9;

    public static string Write(AdditiveModel model)
    {
        var text = new StringBuilder();
        WriteRows(text, model.Fitted.Rows);
        WriteModel(text, model);
        WriteWarnings(text, model.Warnings);
        return text.ToString();
    }

    /// <summary>Writes a model for each class. They have the same rows, and their warnings come together at the end.</summary>
    public static string Write(IEnumerable<(string Name, AdditiveModel Model)> classes, IReadOnlyList<string> warnings)
    {
        var text = new StringBuilder();
        WriteRows(text, classes.First().Model.Fitted.Rows);
        foreach ((string name, AdditiveModel model) in classes)
        {
            if (text.Length > 0)
                text.AppendLine();
            text.AppendLine(Invariant($"Class '{OnOneLine(name)}' against the rest"));
            WriteModel(text, model);
        }

        WriteWarnings(text, warnings);
        return text.ToString();
    }

    private static void WriteRows(StringBuilder text, RowCounts? rows)
    {
        if (rows is not null)
            text.AppendLine(Invariant($"{rows.Used} rows used, {rows.Skipped} skipped"));
    }

    // They come last, where a console leaves them in sight.
    private static void WriteWarnings(StringBuilder text, IReadOnlyList<string> warnings)
    {
        if (warnings.Count > 0)
            text.AppendLine();
        foreach (string warning in warnings)
            text.AppendLine(Invariant($"Warning: {OnOneLine(warning)}"));
    }

    private static void WriteModel(StringBuilder text, AdditiveModel model)
    {
        if (!model.Fitted.IsEdited)
            WriteFit(text, model.Fitted);
        text.AppendLine(Invariant($"Bias {model.Bias:G6} ({model.Link} link)"));
        if (model.QuantileLevel is double level)
            text.AppendLine(Invariant($"Predicts the {level:G6} quantile."));
        if (model.NegativeBinomialTheta is double theta)
            text.AppendLine(Invariant($"Negative binomial theta {theta:G3}."));
        text.AppendLine();

        int zeros = model.Terms.Count(term => term.Status == TermStatus.Zero);
        bool listsZeros = zeros <= MostZeroRows;
        SummaryLine[] lines = [.. model.Terms.Select(SummaryLine.Of), .. model.Pairs.Select(SummaryLine.Of)];
        SummaryLine[] listed = [.. lines
            .Where(line => listsZeros || line.Term?.Status != TermStatus.Zero)
            .OrderByDescending(line => line.Importance)
            .ThenByDescending(line => line.Term?.Status == TermStatus.PairOnly)];
        WriteLines(text, listed, Columns(lines));
        if (!listsZeros)
            text.AppendLine(Invariant($"{zeros} more features have no effect."));
        WriteTwins(text, model.Fitted);
        WriteEdits(text, model.Edits);
        if (model.PairHint is { } hint)
            text.AppendLine().AppendLine(OnOneLine(hint));
    }

    private static void WriteFit(StringBuilder text, FittedPath path)
    {
        PathStep step = path.SelectedStep;
        if (path.HasPath)
        {
            text.Append(Invariant($"Step {path.SelectedIndex} of 0 to {path.Steps.Length - 1}: "));
            text.Append(Invariant($"lambda {step.Lambda:G4}, adaptive power {path.AdaptivePower}, "));
        }

        text.Append(Invariant($"{path.DegreesOfFreedomAt(step):F1} degrees of freedom, "));
        text.AppendLine(Invariant($"{100 * step.DevianceExplained:F1}% of deviance explained"));
        if (step.ValidationLoss is double loss)
        {
            text.AppendLine(step.ValidationStandardError is double error
                ? Invariant($"Held-out {path.ValidationMeasure}: {loss:G4} +/- {error:G2}")
                : Invariant($"{path.ValidationMeasure}: {loss:G4}"));
        }
    }

    private static void WriteEdits(StringBuilder text, IReadOnlyList<string> edits)
    {
        if (edits.Count == 0)
            return;

        text.AppendLine();
        text.AppendLine("Edited by hand since the fit, whose figures are left out:");
        foreach (string edit in edits)
            text.AppendLine(Invariant($"  {OnOneLine(edit)}"));
    }

    private static void WriteTwins(StringBuilder text, FittedPath path)
    {
        if (path.Twins is not { Length: > 0 } pairs)
            return;

        text.AppendLine();
        text.AppendLine("Read these near twins together, since either could have been kept:");
        foreach (Twins twins in pairs)
        {
            string first = OnOneLine(path.Features[twins.First].Input.Name);
            string second = OnOneLine(path.Features[twins.Second].Input.Name);
            text.AppendLine(Invariant($"  {first} and {second}: one explains {100 * twins.Share:F0}% of the other's effect"));
        }
    }

    private static IEnumerable<Column> Columns(SummaryLine[] lines)
    {
        yield return new("Feature", Alignment.Left, line => OnOneLine(line.Name));
        yield return new("Status", Alignment.Left, line => line.Status);
        if (lines.Any(line => line.Inclusion is not null))
            yield return new("P(effect)", Alignment.Right, line => Invariant($"{line.Inclusion:F2}"));
        if (lines.Any(line => line.Term?.CurveProbability is not null))
            yield return OfTerms("P(curve)", Alignment.Right, term => Cell(MayBend(term), $"{term.CurveProbability:F2}"));
        yield return new("Importance", Alignment.Right, line => Cell(line.HasEffect, $"{line.Importance:G3}"));

        // An edited term has an effect, but no degrees of freedom.
        yield return new("Df", Alignment.Right, line => Cell(line.DegreesOfFreedom > 0, $"{line.DegreesOfFreedom:F1}"));
        yield return OfTerms("Slope", Alignment.Right, term => Cell(term.Status == TermStatus.Linear, $"{term.Slope:G4}"));
        if (lines.Any(line => line.RandomSpread is not null))
            yield return new("Random SD", Alignment.Right, line => Invariant($"{line.RandomSpread:G3}"));
        if (lines.Any(line => line.Term is { MissingEffect: not 0 }))
            yield return OfTerms("Missing", Alignment.Right, term => Cell(term.MissingEffect != 0, $"{term.MissingEffect:G3}"));
        if (lines.Any(line => line.Term?.SpecialValues.Count > 0))
            yield return OfTerms("Special values", Alignment.Left, SpecialValues);
        yield return OfTerms("Training range", Alignment.None, TrainingRange);
    }

    private static Column OfTerms(string heading, Alignment alignment, Func<ShapeFunction, string> text) =>
        new(heading, alignment, line => line.Term is null ? "" : text(line.Term));

    private static void WriteLines(StringBuilder text, SummaryLine[] lines, IEnumerable<Column> columns)
    {
        string[][] cells = [.. columns.Select(column => column.PaddedCells(lines))];
        for (int line = 0; line <= lines.Length; line++)
            text.AppendLine(string.Join("  ", cells.Select(column => column[line])).TrimEnd());
    }

    private static bool MayBend(ShapeFunction term) => term.Levels.Count == 0 && term.Status != TermStatus.PairOnly;

    private static string SpecialValues(ShapeFunction term) =>
        string.Join(", ", term.SpecialValues.Select(special => Invariant($"{special.Effect:G3} at {special.Name}")));

    private static string Cell(bool isShown, FormattableString value) => isShown ? Invariant(value) : "";

    private static string OnOneLine(string name) => string.Concat(name.Select(letter => char.IsControl(letter) ? ' ' : letter));

    // The missing share shows a column that the loader read only in part, as with a wrong decimal mark.
    private static string TrainingRange(ShapeFunction term)
    {
        string range = term switch
        {
            { Levels.Count: > 0 } => Invariant($"{term.Levels.Count} levels"),
            { DatePart: not null } => $"{term.Format(term.Minimum)} to {term.Format(term.Maximum)}",
            { Period: double period } => Invariant($"{term.Minimum:G6} to {term.Maximum:G6}, period {period:G6}"),
            _ => Invariant($"{term.Minimum:G6} to {term.Maximum:G6}"),
        };
        return term.MissingShare switch
        {
            >= 1 => "all missing",
            >= 0.01 => Invariant($"{range}, {Math.Floor(100 * term.MissingShare + PercentRounding)}% missing"),
            > 0 => $"{range}, under 1% missing",
            _ => range,
        };
    }

    private enum Alignment
    {
        Left,
        Right,
        None,
    }

    private sealed record Column(string Heading, Alignment Alignment, Func<SummaryLine, string> Text)
    {
        /// <summary>The heading, and then a cell per line.</summary>
        public string[] PaddedCells(SummaryLine[] lines)
        {
            string[] cells = [Heading, .. lines.Select(Text)];
            int width = cells.Max(cell => cell.Length);
            return Array.ConvertAll(cells, cell => Alignment switch
            {
                Alignment.Left => cell.PadRight(width),
                Alignment.Right => cell.PadLeft(width),
                _ => cell,
            });
        }
    }
}
