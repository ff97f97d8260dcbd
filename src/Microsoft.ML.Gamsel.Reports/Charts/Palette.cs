using OxyPlot;

namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>
/// The colours. Those of the statuses are near Okabe and Ito's, which readers with colour blindness can tell apart.
/// </summary>
internal static class Palette
{
    public static readonly OxyColor Ink = OxyColor.Parse("#1f2933");
    public static readonly OxyColor Muted = OxyColor.Parse("#616e7c");
    public static readonly OxyColor Rule = OxyColor.Parse("#9aa5b1");
    public static readonly OxyColor Grid = OxyColor.Parse("#edf0f3");
    public static readonly OxyColor Density = OxyColor.Parse("#d3d9e0");
    public static readonly OxyColor Panel = OxyColor.Parse("#f5f7fa");
    public static readonly OxyColor Magnified = OxyColor.Parse("#fffaeb");
    public static readonly OxyColor Pair = OxyColor.Parse("#9c3f85");

    public static OxyColor Of(TermStatus status) => status switch
    {
        TermStatus.Linear => OxyColor.Parse("#0072b2"),
        TermStatus.Nonlinear => OxyColor.Parse("#c85200"),
        TermStatus.Categorical => OxyColor.Parse("#008561"),
        TermStatus.PairOnly => Pair,
        _ => Muted,
    };

    public static OxyColor Faint(OxyColor color) => OxyColor.FromAColor(48, color);

    public static string Hex(OxyColor color) => $"#{color.R:x2}{color.G:x2}{color.B:x2}";
}
