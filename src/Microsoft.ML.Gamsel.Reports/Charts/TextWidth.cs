using System.Text;
using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>
/// The room that text needs in any font that a reader's system may choose: Arial and its likes, or DejaVu Sans, which is the
/// widest of the usual fallbacks.
/// </summary>
internal static class TextWidth
{
    // Of letters whose widths are not known.
    private const double BoldRatio = 1.15;

    // OxyPlot knows the widths of Helvetica, which Arial and Liberation Sans share. It measures in points.
    private static readonly PdfRenderContext Helvetica = new(1, 1, OxyColors.White);

    // DejaVu Sans from the space to the tilde, in hundredths of an em, rounded up.
    private static ReadOnlySpan<byte> Wide =>
    [
        32, 41, 46, 84, 64, 96, 78, 28, 40, 40, 50, 84, 32, 37, 32, 34, 64, 64, 64, 64, 64, 64, 64, 64,
        64, 64, 34, 34, 84, 84, 84, 54, 100, 69, 69, 70, 78, 64, 58, 78, 76, 30, 30, 66, 56, 87, 75, 79,
        61, 79, 70, 64, 62, 74, 69, 99, 69, 62, 69, 40, 34, 40, 84, 50, 50, 62, 64, 55, 64, 62, 36, 64,
        64, 28, 28, 58, 28, 98, 64, 62, 64, 64, 42, 53, 40, 64, 60, 82, 60, 60, 53, 64, 34, 64, 84,
    ];

    private static ReadOnlySpan<byte> WideBold =>
    [
        35, 46, 53, 84, 70, 101, 88, 31, 46, 46, 53, 84, 38, 42, 38, 37, 70, 70, 70, 70, 70, 70, 70, 70,
        70, 70, 40, 40, 84, 84, 84, 59, 100, 78, 77, 74, 84, 69, 69, 83, 84, 38, 38, 78, 64, 100, 84, 86,
        74, 86, 78, 73, 69, 82, 78, 111, 78, 73, 73, 46, 37, 46, 84, 50, 50, 68, 72, 60, 72, 68, 44, 72,
        72, 35, 35, 67, 35, 105, 72, 69, 72, 72, 50, 60, 48, 72, 66, 93, 65, 66, 59, 72, 37, 72, 84,
    ];

    public static double InEms(string text, bool bold)
    {
        string known = string.Concat(text.Where(letter => IsKnown(letter)));
        double wide = known.Sum(letter => (bold ? WideBold : Wide)[letter - ' ']) / 100.0;
        double others = text.EnumerateRunes().Where(rune => !IsKnown(rune.Value)).Sum(Likely) * (bold ? BoldRatio : 1);
        double weight = bold ? FontWeights.Bold : FontWeights.Normal;
        lock (Helvetica)
            return others + Math.Max(wide, Helvetica.MeasureText(known, "Arial", 96.0 / 72, weight).Width);
    }

    private static bool IsKnown(int letter) => letter is >= ' ' and <= '~';

    // The most that a run of such letters is likely to take.
    private static double Likely(Rune rune) => rune.Value switch
    {
        '·' => 0.34,
        '−' => 0.84,
        < 0x530 => 0.85, // Latin, Greek and Cyrillic
        <= 0xFFFF => 1.05, // Chinese, Japanese and Korean are the widest of these
        _ => 1.3, // Emoji
    };
}
