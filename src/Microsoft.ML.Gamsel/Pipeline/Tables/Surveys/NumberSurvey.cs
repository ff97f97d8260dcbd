using System.Text.RegularExpressions;
using Microsoft.ML.Gamsel.Methods.Checks;

namespace Microsoft.ML.Gamsel.Pipeline.Tables;

/// <summary>A column of numbers, which is a feature unless it numbers the rows.</summary>
internal sealed partial class NumberSurvey(string name, Func<double> read) : ColumnSurvey(name)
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

    private readonly Dictionary<double, int> _counts = [];
    private long _rows;
    private bool _isWhole = true;
    private double _least = double.PositiveInfinity;
    private double _most = double.NegativeInfinity;

    public override void Add()
    {
        if (!_isWhole || read() is var value && double.IsNaN(value))
            return;
        _isWhole = double.IsInteger(value);
        _least = Math.Min(_least, value);
        _most = Math.Max(_most, value);
        if (++_rows <= SampledRows)
            _counts[value] = _counts.GetValueOrDefault(value) + 1;
    }

    public override TableColumn? Finish(bool isKept, Action<string> warn)
    {
        var column = new TableColumn(Name, [SourceKind.Number]);
        if (isKept || !_isWhole)
            return column;

        long sampled = Math.Min(_rows, SampledRows);
        int singles = _counts.Values.Count(count => count == 1);
        if (IdentifierName().IsMatch(Name) && IdentifierCheck.IsIdentifier(singles, sampled))
            return SetAside(warn, "as an identifier: it is named like one, and most of its values occur once");
        if (singles == sampled && _rows >= FewestRowNumbers && _rows >= LeastDensity * (_most - _least))
            return SetAside(warn, "as an identifier: it numbers the rows");
        if (_counts.Count >= FewestSerialDays && _least >= FirstSerialDay && _most <= LastSerialDay)
        {
            warn(
                $"The column '{Name}' is read as numbers, but looks like a spreadsheet's dates. " +
                "To get their cycles, write them as 2024-01-31. If they are numbers, name it in TableOptions.Keep.");
        }

        return column;
    }

    // Such as id, customer_id and CustomerId, but not paid.
    [GeneratedRegex(@"(^|[^\p{L}])(?i:id)$|\p{Ll}I[dD]$")]
    private static partial Regex IdentifierName();
}
