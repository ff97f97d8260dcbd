namespace Microsoft.ML.Gamsel.Solver;

/// <summary>Tibshirani and others' guess of which groups will enter: a gradient rarely moves faster than lambda.</summary>
internal static class StrongRule
{
    /// <summary>The lambda to screen at. After a long step it is held at half, or every group would come in.</summary>
    public static double Threshold(double lambda, double last) => Math.Max(2 * lambda - Math.Max(last, lambda), lambda / 2);
}
