using System.Text;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel;

/// <summary>Writes a model as a plain-text table.</summary>
internal static class SummaryTable
{
    // Beyond this many, the features with no effect are counted instead of listed.
    private const int MostZeroRows = 30;

    public static string Write(AdditiveModelParameters model)
    {
        RegularizationPath path = model.Path;
        int step = path.SelectedIndex, zeros = model.Terms.Count(term => term.Status == TermStatus.Zero);
        var text = new StringBuilder();
        text.AppendLine(Invariant($"Step {step} of 0 to {path.Lambdas.Count - 1}: lambda {path.Lambdas[step]:G4}, adaptive power {path.AdaptivePower}, ")
            + Invariant($"{path.DegreesOfFreedom[step]:F1} degrees of freedom, {100 * path.DevianceExplained[step]:F1}% of deviance explained"));
        if (path.ValidationLosses.Count > step)
        {
            text.AppendLine(path.ValidationStandardErrors.Count > step
                ? Invariant($"Held-out {path.ValidationMeasure}: {path.ValidationLosses[step]:G4} +/- {path.ValidationStandardErrors[step]:G2}")
                : Invariant($"{path.ValidationMeasure}: {path.ValidationLosses[step]:G4}"));
        }

        text.AppendLine(Invariant($"Bias {model.Bias:G6} ({model.Link} link)")).AppendLine();
        bool anyMissing = model.Terms.Any(term => term.MissingEffect != 0);
        List<string[]> rows = [["Feature", "Status", "Importance", "Df", "Slope", .. anyMissing ? ["Missing"] : Array.Empty<string>(), "Training range"]];
        rows.AddRange(model.Terms.Where(term => term.Status != TermStatus.Zero || zeros <= MostZeroRows).OrderByDescending(term => term.Importance).Select(term => Row(term, anyMissing)));
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
            text.AppendLine(string.Join("  ", row.Select((cell, column) => column == row.Length - 1 ? cell : column < 2 ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))));
        if (zeros > MostZeroRows)
            text.AppendLine(Invariant($"{zeros} more features have no effect."));
        return text.ToString();
    }

    private static string[] Row(ShapeFunction term, bool anyMissing)
    {
        bool active = term.Status != TermStatus.Zero;
        return [
            string.Concat(term.Name.Select(letter => char.IsControl(letter) ? ' ' : letter)),
            term.Status.ToString(),
            active ? Invariant($"{term.Importance:G3}") : "",
            active ? Invariant($"{term.DegreesOfFreedom:F1}") : "",
            term.Status == TermStatus.Linear ? Invariant($"{term.Slope:G4}") : "",
            .. anyMissing ? [term.MissingEffect != 0 ? Invariant($"{term.MissingEffect:G3}") : ""] : Array.Empty<string>(),
            TrainingRange(term)];
    }

    // The missing share shows a column that the loader read only in part, as with a wrong decimal mark.
    private static string TrainingRange(ShapeFunction term)
    {
        string range = term.Levels.Count > 0 ? Invariant($"{term.Levels.Count} levels") : Invariant($"{term.Minimum:G6} to {term.Maximum:G6}");
        return term.MissingShare switch
        {
            >= 1 => "all missing",
            >= 0.01 => Invariant($"{range}, {Math.Floor(100 * term.MissingShare + 1e-9)}% missing"),
            > 0 => $"{range}, under 1% missing",
            _ => range,
        };
    }
}
