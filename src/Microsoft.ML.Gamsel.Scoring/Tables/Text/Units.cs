using System.Globalization;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>The units and currencies that stand beside numbers.</summary>
internal static class Units
{
    // As long as "kilometres/h".
    private const int MostLetters = 12;

    // "R$" and "US$".
    private const int MostLettersBesideSign = 3;

    // Only these may stand before a number. Any other word there, as in "Store 12", makes a name of it.
    private static readonly string[] _currencies = (
        "AED ARS AUD BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR JPY KES KRW MXN MYR NGN NOK NZD PHP PKR " +
        "PLN RMB RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR kr kr. Fr. Rs Rs. Rp RM zł Kč Ft").Split(' ');

    private static readonly string[] _measures = (
        "% mm cm m km ft mi m2 m3 m² m³ ha mg g kg lb lbs oz ml mL dL ms s sec min h hr hrs hours days weeks months years yr " +
        "yrs °C °F Pa kPa MPa bar psi mmHg kW kWh m/s km/h mph kg/m3 kg/m³ kg/m2 mg/dL mg/L mmol/L ppm bpm count pcs units")
        .Split(' ');

    public static bool IsSign(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;

    public static bool IsCurrency(ReadOnlySpan<char> text)
    {
        var scanner = new TextScanner(text);
        bool endsInSign = scanner.Letters() <= MostLettersBesideSign && scanner.Rest.Length == 1 && IsSign(scanner.Rest[0]);
        return endsInSign || CellText.IsAmong(text, _currencies, StringComparison.Ordinal);
    }

    /// <summary>Whether the text may be a unit after a number: one short word, such as kg, °C or km/h.</summary>
    public static bool MayFollowNumber(ReadOnlySpan<char> text)
    {
        foreach (char letter in text)
        {
            if (!char.IsLetter(letter) && !IsSign(letter) && !"°/.^23²³".Contains(letter))
                return false;
        }

        return text.Length <= MostLetters && (char.IsLetter(text[0]) || IsSign(text[0]) || text[0] == '°');
    }

    /// <summary>Whether the text is a unit even with no number beside it: a usual one, or anything in brackets.</summary>
    public static bool IsUnit(string text) =>
        IsCurrency(text)
        || CellText.IsAmong(text, _measures, StringComparison.Ordinal)
        || (text.Length > 2 && $"{text[0]}{text[text.Length - 1]}" is "()" or "[]");

    /// <summary>
    /// Whether two are one unit, as "year" and "Years" are. In a symbol such as mW, every letter and its case count.
    /// </summary>
    public static bool AreSame(ReadOnlySpan<char> first, ReadOnlySpan<char> second)
    {
        const int MostLettersOfSymbol = 2;
        ReadOnlySpan<char> stem = first.TrimEnd('.').TrimEnd('s');
        return stem.Length > MostLettersOfSymbol
            ? stem.Equals(second.TrimEnd('.').TrimEnd('s'), StringComparison.OrdinalIgnoreCase)
            : first.TrimEnd('.').SequenceEqual(second.TrimEnd('.'));
    }
}
