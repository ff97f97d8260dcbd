using System.Globalization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>A number as spreadsheets write it: with thousands marks, a currency, a unit, a percent sign or brackets.</summary>
internal readonly ref struct NumberText(double value, ReadOnlySpan<char> unit, bool isPlain)
{
    // A double holds every whole number of so many digits, and every power of ten up to there.
    private const int MostExactDigits = 15;

    // Thousands come in threes, and India's lakhs and crores before them in twos.
    private const int DigitsInGroup = 3;

    private const string GroupMarks = ",.'\u2019 ";
    private const string Minus = "-\u2212";

    private static readonly NumberFormatInfo _decimalComma = NumberFormatInfo.ReadOnly(new() { NumberDecimalSeparator = "," });

    public double Value => value;

    /// <summary>A word beside it, such as kg or CHF. A lone sign such as $ is none.</summary>
    public ReadOnlySpan<char> Unit { get; } = unit;

    /// <summary>Whether it is written as programs write numbers, apart from its decimal mark.</summary>
    public bool IsPlain => isPlain;

    /// <summary>Whether it is one under either decimal mark, with no unit.</summary>
    public static bool IsNumber(string text) => ValueOf(text) is not null;

    /// <summary>
    /// The value of a number with no unit: with a decimal point if it can have one, and otherwise with a comma.
    /// </summary>
    public static double? ValueOf(ReadOnlySpan<char> text) =>
        (TryParse(text, '.', out NumberText number) || TryParse(text, ',', out number)) && number.Unit.IsEmpty
            ? number.Value
            : null;

    /// <summary>
    /// Adds what a number has besides its digits, its decimal mark and padding, as <see cref="Spelling.Symbols"/>.
    /// </summary>
    public void NoteSymbols(ReadOnlySpan<char> text, char decimalMark, List<string> symbols)
    {
        if (IsPlain)
            return;
        int unitStart = Unit.IsEmpty ? text.Length : text.LastIndexOf(Unit);
        for (int at = 0; at < text.Length; at++)
        {
            ReadOnlySpan<char> symbol = text.Slice(at, at == unitStart ? Unit.Length : 1);
            bool isInside = at > 0 && at + 1 < text.Length && CellText.IsDigit(text[at - 1]) && CellText.IsDigit(text[at + 1]);
            bool isUsual =
                CellText.IsDigit(text[at]) || text[at] == decimalMark || text[at] == '+' || (text[at] == ' ' && !isInside);
            if (!isUsual && !Holds(symbols, symbol))
                symbols.Add(symbol.ToString());
            at += symbol.Length - 1;
        }
    }

    public static char OtherMark(char decimalMark) => decimalMark == '.' ? ',' : '.';

    /// <param name="text">Trimmed.</param>
    /// <param name="decimalMark">A point or a comma.</param>
    /// <param name="number">What it says.</param>
    public static bool TryParse(ReadOnlySpan<char> text, char decimalMark, out NumberText number)
    {
        number = default;
        if (!TryParseShort(text, decimalMark, out double plain) && !TryParsePlain(text, decimalMark, out plain))
            return TryParseFormatted(text, decimalMark, ref number);
        number = new NumberText(plain, unit: default, isPlain: true);
        return true;
    }

    private static bool Holds(List<string> symbols, ReadOnlySpan<char> symbol)
    {
        foreach (string known in symbols)
        {
            if (symbol.SequenceEqual(known))
                return true;
        }

        return false;
    }

    // Nearly every cell is such. The quotient of two exact doubles is rounded as a parser would round it.
    private static bool TryParseShort(ReadOnlySpan<char> text, char decimalMark, out double value)
    {
        value = 0;
        int start = text.Length > 0 && text[0] == '-' ? 1 : 0;
        if (text.Length == start || text.Length - start > MostExactDigits || !CellText.IsDigit(text[start]))
            return false;

        long digits = 0;
        long scale = 0;
        foreach (char letter in text.Slice(start))
        {
            if (CellText.IsDigit(letter))
                (digits, scale) = (10 * digits + (letter - '0'), 10 * scale);
            else if (letter == decimalMark && scale == 0)
                scale = 1;
            else
                return false;
        }

        value = (start == 0 ? 1.0 : -1.0) * digits / Math.Max(scale, 1);
        return true;
    }

    private static bool TryParsePlain(ReadOnlySpan<char> text, char decimalMark, out double value)
    {
        NumberFormatInfo format = decimalMark == ',' ? _decimalComma : NumberFormatInfo.InvariantInfo;
        if (double.TryParse(text, NumberStyles.Float, format, out value))
            return true;
        if (!text.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase))
            return false;
        value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return true;
    }

    private static bool TryParseFormatted(ReadOnlySpan<char> text, char decimalMark, scoped ref NumberText number)
    {
        int start = 0;
        while (start < text.Length && !CellText.IsDigit(text[start]))
            start++;
        if (start == text.Length)
            return false;

        // The point of "Rs.50" belongs to the word, and that of "$.50" to the number.
        if (start > 0 && text[start - 1] == decimalMark && (start == 1 || !char.IsLetter(text[start - 2])))
            start--;
        var scanner = new TextScanner(text.Slice(start));
        if (Unsigned(ref scanner, decimalMark) is not { } digits)
            return false;

        ReadOnlySpan<char> before = text.Slice(0, start).Trim();
        ReadOnlySpan<char> after = scanner.Rest.Trim();
        string sign = TakeSign(ref before, ref after) ? "-" : "";
        bool isPercent = after is "%";
        bool fitsBefore = before.IsEmpty || Units.IsCurrency(before);
        bool fitsAfter = after.IsEmpty || isPercent || Units.MayFollowNumber(after);
        if (!fitsBefore || !fitsAfter || (IsWord(before) && IsWord(after)))
            return false;

        double value =
            double.Parse($"{sign}{digits}{(isPercent ? "e-2" : "")}", NumberStyles.Float, NumberFormatInfo.InvariantInfo);
        number = new NumberText(value, IsWord(before) ? before : IsWord(after) ? after : default, isPlain: false);
        return true;
    }

    private static bool IsWord(ReadOnlySpan<char> text) =>
        text.Length > 1 || (text.Length == 1 && text[0] != '%' && !Units.IsSign(text[0]));

    // The digits with a decimal point and no other mark. .NET's own AllowThousands would read 1,5 as 15.
    private static string? Unsigned(ref TextScanner scanner, char decimalMark)
    {
        ReadOnlySpan<char> text = scanner.Rest;
        int first = scanner.Digits();
        string whole = text.Slice(0, first).ToString();
        bool mayHaveGroups =
            first is > 0 and <= DigitsInGroup && text[0] != '0' && first < text.Length && text[first] != decimalMark;
        int last = DigitsInGroup;
        for (TextScanner next = scanner; mayHaveGroups && next.Take(GroupMarks) && scanner.Rest[0] == text[first]; scanner = next)
        {
            ReadOnlySpan<char> group = next.Rest;
            int count = next.Digits();
            if (count is not (DigitsInGroup or DigitsInGroup - 1))
                break;
            whole += group.Slice(0, count).ToString();
            last = count;
        }

        if (last != DigitsInGroup)
            return null;
        if (scanner.Rest.Length < 2 || scanner.Rest[0] != decimalMark || !CellText.IsDigit(scanner.Rest[1]))
            return whole;
        scanner.Take(GroupMarks);
        ReadOnlySpan<char> fraction = scanner.Rest;
        return $"{whole}.{fraction.Slice(0, scanner.Digits()).ToString()}";
    }

    // Removes one sign, which may stand on either side of a currency, or the brackets of an accountant.
    private static bool TakeSign(scoped ref ReadOnlySpan<char> before, scoped ref ReadOnlySpan<char> after)
    {
        if (after.EndsWith(")") && TakeFromEitherEnd(ref before, "("))
        {
            after = after.Slice(0, after.Length - 1).Trim();
            return true;
        }

        if (TakeFromEitherEnd(ref before, Minus))
            return true;
        if (TakeFromEitherEnd(ref before, "+") || !after.EndsWith("-"))
            return false;
        after = after.Slice(0, after.Length - 1).Trim();
        return true;
    }

    private static bool TakeFromEitherEnd(scoped ref ReadOnlySpan<char> text, string among)
    {
        if (!text.IsEmpty && among.Contains(text[0]))
            text = text.Slice(1).Trim();
        else if (!text.IsEmpty && among.Contains(text[text.Length - 1]))
            text = text.Slice(0, text.Length - 1).Trim();
        else
            return false;
        return true;
    }
}
