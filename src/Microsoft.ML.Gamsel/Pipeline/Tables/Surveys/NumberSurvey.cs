using Microsoft.ML.Gamsel.Methods.Checks;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A column of numbers, which is a feature unless it numbers the rows.</summary>
internal sealed class NumberSurvey(ColumnBrief brief) : ColumnSurvey(brief)
{
    // So many rows show whether values repeat.
    private const int SampledRows = 10_000;

    // A table of one row for each year or age has fewer.
    private const int FewestRowNumbers = 200;

    // Row numbers still fill this share of their range after a split. Measurements so dense would repeat.
    private const double LeastDensity = 0.25;

    // A spreadsheet's numbers for 2000-01-01 and 2040-01-01. Few amounts that vary stay between them.
    private const int FirstSerialDay = 36_526;
    private const int LastSerialDay = 51_136;
    private const int FewestSerialDays = 50;

    // That of 1910-01-01. Many amounts lie above it too, so the name must also speak of dates.
    private const int FirstSerialBirthday = 3_654;

    private static readonly string[] DateWords = ["date", "birthday", "born", "dob"];

    // The first numbers.
    private readonly List<double> _sample = [];
    private long _rows;
    private bool _isWhole = true;
    private bool _fitsSingles = true;
    private double _least = double.PositiveInfinity;
    private double _most = double.NegativeInfinity;

    private double Size => Math.Max(Math.Abs(_least), Math.Abs(_most));

    public override void Add(in Cell cell)
    {
        if (!cell.IsNumber)
            return;
        double value = cell.Number;
        _isWhole &= double.IsInteger(value);
        _fitsSingles &= value == (float)value;
        _least = value < _least ? value : _least;
        _most = value > _most ? value : _most;
        if (++_rows <= SampledRows)
            _sample.Add(value);
    }

    public override TableColumn? Finish()
    {
        Spelling spelling =
            (Brief.Loaded?.Spelling() ?? Spelling.Unknown) with { IsFlag = _rows > 0 && _isWhole && _least >= 0 && _most <= 1 };
        var column = new TableColumn(Name, [SourceKind.Number], Spelling: spelling == Spelling.Unknown ? null : spelling);
        if (Brief.IsKept)
            return column;

        bool mayIdentify = _isWhole && !Brief.IsNamed;
        if (mayIdentify && IsNamedLikeIdentifier() && IdentifierCheck.IsIdentifier(Count().Singles, _sample.Count))
            return SetAside("as an identifier: it is named like one, and most of its values occur once");
        bool mayNumberRows =
            _rows >= Math.Max(FewestRowNumbers, LeastDensity * (_most - _least)) && _most - _least + 1 >= _sample.Count;
        if (mayIdentify && mayNumberRows && Count().Singles == _sample.Count)
            return SetAside("as an identifier: it numbers the rows");
        bool isNamedLikeDate = Array.Exists(DateWords, word => Name.Contains(word, StringComparison.OrdinalIgnoreCase));
        if (_least >= (isNamedLikeDate ? FirstSerialBirthday : FirstSerialDay) && _most <= LastSerialDay
            && Count().Different >= FewestSerialDays)
        {
            Brief.Warn(
                $"The column '{Name}' is read as numbers, but looks like a spreadsheet's dates. " +
                "To get their cycles, write them as 2024-01-31. If they are numbers, name it in TableOptions.Keep.");
        }

        return column;
    }

    public override ColumnSurvey? Again(TableColumn planned, bool becomesLevels) =>
        becomesLevels && _rows > 0 && (!_fitsSingles || Size > Cell.LargestExactSingle)
            ? new CodeSurvey(Brief, planned, Size)
            : null;

    // Such as id, customer_id and CustomerId, but not paid.
    private bool IsNamedLikeIdentifier() => Name.EndsWith("id", StringComparison.OrdinalIgnoreCase)
        && (Name.Length == 2 || !char.IsLetter(Name[^3]) || (char.IsLower(Name[^3]) && Name[^2] == 'I'));

    private (int Singles, int Different) Count()
    {
        _sample.Sort();
        (int singles, int different) = (0, 0);
        for (int k = 0; k < _sample.Count; k++)
        {
            bool isFirst = k == 0 || _sample[k - 1] != _sample[k];
            different += isFirst ? 1 : 0;
            singles += isFirst && (k + 1 == _sample.Count || _sample[k + 1] != _sample[k]) ? 1 : 0;
        }

        return (singles, different);
    }
}

/// <summary>
/// Numbers that the trainer makes levels of. If a single would change or merge them, it gets their places instead.
/// </summary>
/// <param name="brief">The column.</param>
/// <param name="asNumbers">The column if a single will do.</param>
/// <param name="size">That of the largest number.</param>
internal sealed class CodeSurvey(ColumnBrief brief, TableColumn asNumbers, double size) : ColumnSurvey(brief)
{
    private readonly Dictionary<string, double> _codes = [];
    private readonly ColumnReader _reader = new(asNumbers);

    public override bool WantsText => size >= Cell.LargestExactDouble;

    public override void Add(in Cell cell)
    {
        double value = _reader.Number(cell);
        if (!double.IsNaN(value) && _codes.Count <= TextSurvey.MostLevels)
            _codes[cell.ToString()] = value;
    }

    public override TableColumn? Finish()
    {
        if (size <= Cell.LargestExactSingle && _codes.Values.DistinctBy(value => (float)value).Count() == _codes.Count)
            return asNumbers;
        if (_codes.Count > TextSurvey.MostLevels)
            throw new InvalidOperationException(
                $"The column '{Name}' has over {TextSurvey.MostLevels} levels. Hash it into fewer.");
        string[] levels =
            [.. _codes.OrderBy(code => code.Value).ThenBy(code => code.Key, StringComparer.Ordinal).Select(code => code.Key)];
        return new TableColumn(Name, [SourceKind.Category], levels, IsCoded: true);
    }
}
