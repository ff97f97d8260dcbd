using System.Globalization;
using Microsoft.ML.Gamsel.Methods.Checks;
using Microsoft.ML.Gamsel.Plans;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A label, weight or offset, which gives no feature.</summary>
internal abstract class TargetSurvey(ColumnBrief brief) : ColumnSurvey(brief)
{
    public sealed override TableColumn? Finish() => null;

    public abstract TableTarget ToTarget();
}

/// <summary>One of numbers. It has no strays, since a word in a label or a weight must not drop its row unasked.</summary>
internal sealed class AmountSurvey(ColumnBrief brief, TableTarget target, bool isText) : TargetSurvey(brief)
{
    private readonly TextSurvey? _texts =
        isText
            ? new TextSurvey(brief with { Type = TableColumnType.Number, IsNamed = true, Warn = _ => { } }, mayBeValues: true)
            : null;

    public override void Add(in Cell cell)
    {
        if (_texts is null || CellText.MeansMissing(cell.Text) || bool.TryParse(cell.Text, out _))
            return;
        if (!NumberText.TryParse(cell.Text.Trim(), '.', out _) && !NumberText.TryParse(cell.Text.Trim(), ',', out _))
            throw Refusal(cell.Text);
        _texts.Add(cell);
    }

    public override TableTarget ToTarget()
    {
        Spelling? spelling = _texts is null ? Brief.Loaded?.Spelling() : _texts.Finish()!.Spelling;
        return spelling?.Strays is [string stray, ..] ? throw Refusal(stray) : target with { Spelling = spelling };
    }

    private InvalidOperationException Refusal(ReadOnlySpan<char> text) =>
        ColumnReader.Of(target).Refusal(text, "is not a number like its others", "Correct it, or leave it blank.");
}

/// <summary>Collects a classifier's classes, in any letter case, and sorts them.</summary>
internal sealed class LabelSurvey(ColumnBrief brief, TableTarget target, string? positive) : TargetSurvey(brief)
{
    // More than the trainers take, so that they can say why, but not enough to fill the memory.
    private const int MostClasses = 100_000;

    // Grades and ratings have fewer steps, even with halves. Codes of classes may be more, but hardly over a hundred.
    private const int MostGrades = 21;
    private const int MostNumberedClasses = 100;

    // Typed labels are nearly always a few small numbers, which need no text in each row.
    private const int SmallNumbers = 64;

    private readonly TextIndex _places = new(ignoresCase: true);
    private readonly List<string> _values = [];
    private readonly List<long> _rows = [];
    private readonly string?[] _smallNames = new string?[SmallNumbers];
    private bool _hasBlanks;

    public override void Add(in Cell cell)
    {
        bool isSmall = cell.IsNumber && cell.Number is >= 0 and < SmallNumbers && double.IsInteger(cell.Number);
        ReadOnlySpan<char> text = cell.Kind == CellKind.Text
            ? cell.Text.Trim()
            : isSmall ? _smallNames[(int)cell.Number] ??= cell.ToString() : cell.ToString();
        if (text.IsEmpty)
            _hasBlanks = true;
        else if (_places.TryFind(text, out int place))
            _rows[place]++;
        else if (_values.Count < MostClasses)
        {
            _values.Add(text.ToString());
            _rows.Add(1);
            _places.Add(_values[^1], _values.Count - 1, 0);
        }
    }

    public override TableTarget ToTarget()
    {
        string[] classes = [.. _values];
        Array.Sort(classes, (first, second) => NumberOrLast(first).CompareTo(NumberOrLast(second)) is not 0 and int order
            ? order
            : string.Compare(first, second, StringComparison.OrdinalIgnoreCase));
        bool isBinary = target.Kind == TargetKind.Boolean;
        if (!isBinary && classes.Length > MostGrades)
            RefuseMeasurements(classes);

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
        string? keys = _hasBlanks || _values.Count > classes.Length ? $"{target.Name}.Class" : null;
        return target with { Classes = PositiveLast(classes), KeyColumn = keys };
    }

    private static double NumberOrLast(string value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.MaxValue;

    private void RefuseMeasurements(string[] classes)
    {
        double?[] numbers =
            [.. classes.Where(value => !CellText.MeansMissing(value)).Select(value => NumberText.ValueOf(value))];
        bool areNumbers = numbers.Count(number => number is not null) >= Trial.LeastValueShare * numbers.Length;
        bool isContinuous =
            areNumbers && (numbers.Length > MostNumberedClasses || numbers.Any(number => number % 1 is not (0 or null)));
        if (isContinuous || IdentifierCheck.IsIdentifier(_rows.Count(rows => rows == 1), _rows.Sum()))
        {
            string cure = areNumbers
                ? "To predict a number, use a regression trainer."
                : "Check its name, or merge its rare values.";
            throw new InvalidOperationException(
                $"The label column '{target.Name}' has {classes.Length} different values, " +
                $"such as '{CellText.Shorten(classes[1])}', which do not look like classes. {cure} " +
                "If they are classes, make keys of them first with Transforms.Conversion.MapValueToKey.");
        }
    }

    private string[] PositiveLast(string[] classes)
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

        if (CellText.Truth(classes[0]) == true && CellText.Truth(classes[1]) == false)
            return [classes[1], classes[0]];
        bool isObvious = CellText.Truth(classes[1]) == true && (CellText.Truth(classes[0]) == false || classes[0] == "-1");
        if (!isObvious)
        {
            Brief.Warn(
                $"The label '{target.Name}' counts as true where it is '{classes[1]}', " +
                $"and as false where it is '{classes[0]}'. To choose, set TableOptions.PositiveLabel.");
        }

        return classes;
    }
}
