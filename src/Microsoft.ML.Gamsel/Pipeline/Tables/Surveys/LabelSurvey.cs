using System.Globalization;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>Collects a classifier's classes, in any letter case, and sorts them.</summary>
internal sealed class LabelSurvey(TableTarget target, CellReader cells)
{
    // More than the trainers take, so that they can say why, but not enough to fill the memory.
    private const int MostClasses = 100_000;

    private readonly Func<ReadOnlyMemory<char>> _read = cells.Texts();
    private readonly HashSet<string> _values = new(StringComparer.OrdinalIgnoreCase);

    public void Add()
    {
        if (_values.Count < MostClasses)
            _values.GetAlternateLookup<ReadOnlySpan<char>>().Add(_read().Span.Trim());
    }

    public TableTarget Finish(string? positive, Action<string> warn)
    {
        string[] classes = [.. _values
            .Where(value => value != "")
            .OrderBy(NumberOrLast)
            .ThenBy(value => value, StringComparer.OrdinalIgnoreCase)];
        bool isBinary = target.Kind == LabelKind.Boolean;

        // "None" and "NA" are classes, unless there are two without them.
        if (isBinary && classes.Length > 2)
            classes = Array.FindAll(classes, value => !CellText.MeansMissing(value));
        if (classes.Length < 2 || (isBinary && classes.Length > 2))
        {
            string found = classes.Length == 0 ? "no values" : $"the values {Names.List(classes)}";
            string cure = classes.Length < 2
                ? "Train on rows of at least two classes."
                : "A binary trainer needs two: correct the others, or use a multiclass or regression trainer.";
            throw new InvalidOperationException($"The label column '{target.Name}' has {found}. {cure}");
        }

        if (!isBinary)
            return target with { Classes = classes };
        string? keys = _values.Count > classes.Length ? $"{target.Name}.Class" : null;
        return target with { Classes = PositiveLast(classes, positive, warn), KeyColumn = keys };
    }

    private static double NumberOrLast(string value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.MaxValue;

    private string[] PositiveLast(string[] classes, string? positive, Action<string> warn)
    {
        if (positive is not null)
        {
            int index = Array.FindIndex(classes, value => value.Equals(positive, StringComparison.OrdinalIgnoreCase));
            Check.That(
                index >= 0,
                nameof(TableOptions.PositiveLabel),
                $"is '{positive}', which is not a value of '{target.Name}'",
                $"Use one of: {Names.List(classes)}.");
            return [classes[1 - index], classes[index]];
        }

        if (CellText.MeansTrue(classes[0]) && CellText.MeansFalse(classes[1]))
            return [classes[1], classes[0]];
        bool isObvious = CellText.MeansTrue(classes[1]) && (CellText.MeansFalse(classes[0]) || classes[0] == "-1");
        if (!isObvious)
        {
            warn(
                $"The label '{target.Name}' counts as true where it is '{classes[1]}', " +
                $"and as false where it is '{classes[0]}'. To choose, set TableOptions.PositiveLabel.");
        }

        return classes;
    }
}
