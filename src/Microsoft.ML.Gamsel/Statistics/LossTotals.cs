namespace Microsoft.ML.Gamsel.Statistics;

/// <summary>Sums over rows of a model's losses and residuals. Those of separate rows add up.</summary>
/// <param name="Loss">Of the training rows, each by its share of their weight.</param>
/// <param name="Residual">The same of the residuals.</param>
/// <param name="ResidualSquares">The same of their squares.</param>
/// <param name="HeldOutLoss">Of the held-out rows, each by its weight.</param>
/// <param name="HeldOutWeight">Those rows' weight.</param>
internal readonly record struct LossTotals(
    double Loss, double Residual, double ResidualSquares, double HeldOutLoss, double HeldOutWeight)
{
    /// <summary>NaN if no rows are held out.</summary>
    public double MeanHeldOutLoss => HeldOutLoss / HeldOutWeight;

    /// <summary>The root mean square of the residuals.</summary>
    public double ResidualSize => Math.Sqrt(ResidualSquares);

    public static LossTotals operator +(LossTotals a, LossTotals b) => new(
        a.Loss + b.Loss,
        a.Residual + b.Residual,
        a.ResidualSquares + b.ResidualSquares,
        a.HeldOutLoss + b.HeldOutLoss,
        a.HeldOutWeight + b.HeldOutWeight);
}
