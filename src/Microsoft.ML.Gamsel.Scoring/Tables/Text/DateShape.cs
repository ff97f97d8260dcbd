namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// How a text that starts with a day, a month and a year is laid out, be they valid or not. .NET alone would also take "1-2"
/// and "May" for dates, and fill in the rest from today's.
/// </summary>
/// <param name="Length">That of the date, without any time. 0 if there is none.</param>
/// <param name="NeedsOrder">Whether it does not show which number is the day, as 01/02/2024.</param>
/// <param name="HasShortYear">Whether the year has two digits.</param>
internal readonly record struct DateShape(int Length, bool NeedsOrder = false, bool HasShortYear = false)
{
    private const string Separators = "-/.";

    /// <summary>Whether a date starts as 2024-01-31 does, with any time as 13:45 after one more character.</summary>
    public static bool IsIso(ReadOnlySpan<char> text)
    {
        const string Layout = "9999-99-99T99:99";
        for (int k = 0; k < Math.Min(text.Length, Layout.Length); k++)
        {
            if (Layout[k] == '9' ? !CellText.IsDigit(text[k]) : text[k] != Layout[k] && (Layout[k], text[k]) != ('T', ' '))
                return false;
        }

        bool isOfHalfDay = text.IndexOfAny('M', 'm') >= 0;
        return text.Length == Layout.IndexOf('T') || (text.Length >= Layout.Length && !isOfHalfDay);
    }

    public static DateShape Of(ReadOnlySpan<char> text)
    {
        var scanner = new TextScanner(text);
        if (OfNumbers(scanner, text.Length) is { Length: > 0 } numbers)
            return numbers;
        if (WithNamedMonth(scanner, text.Length) is { Length: > 0 } named)
            return named;

        // The name of a weekday.
        if (!TakeName(ref scanner))
            return default;
        scanner.Take(",");
        return scanner.Take(" ") ? WithNamedMonth(scanner, text.Length) : default;
    }

    private static DateShape OfNumbers(TextScanner scanner, int length)
    {
        int first = scanner.Digits();
        bool hasPoint = scanner.Rest.StartsWith(".");
        int second = scanner.Take(Separators) ? scanner.Digits() : 0;
        bool hasSecondPoint = scanner.Rest.StartsWith(".");
        int third = scanner.Take(Separators) ? scanner.Digits() : 0;

        // Points need a long year or padded parts, or else 1.2.10 would be a date and not a version.
        bool mayBeShort = hasPoint == hasSecondPoint && (!hasPoint || (first, second) == (2, 2));
        return (first, second, third) switch
        {
            (4, 1 or 2, 1 or 2) => Ending(scanner, length),
            (1 or 2, 1 or 2, 4) => Ending(scanner, length) with { NeedsOrder = true },
            (1 or 2, 1 or 2, 2) when mayBeShort => Ending(scanner, length) with { NeedsOrder = true, HasShortYear = true },
            _ => default,
        };
    }

    // Such as 31 Dec 2024, 31-Dec-24 and December 31, 2024.
    private static DateShape WithNamedMonth(TextScanner scanner, int length)
    {
        int day = scanner.Digits();
        if (day > 0)
            scanner.Take(".");
        if (day > 2 || (day > 0 && !scanner.Take("-/ ")) || !TakeName(ref scanner))
            return default;
        scanner.Take(".");
        if (day == 0 && !(scanner.Take(" ") && scanner.Digits() is 1 or 2))
            return default;
        scanner.Take(",");
        int year = scanner.Take(day == 0 ? " " : "-/ ") ? scanner.Digits() : 0;
        return year == 4 || (year == 2 && day > 0) ? Ending(scanner, length) with { HasShortYear = year == 2 } : default;
    }

    // From May to September, or Wednesday.
    private static bool TakeName(ref TextScanner scanner) => scanner.Letters() is >= 3 and <= 9;

    private static DateShape Ending(TextScanner scanner, int length)
    {
        int passed = length - scanner.Rest.Length;
        return scanner.Rest.IsEmpty || scanner.Take(" ,T") ? new DateShape(passed) : default;
    }
}
