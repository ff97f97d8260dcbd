using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver.Losses;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Selection.Taylor;

/// <summary>Sums over some rows at the scores where their loss is expanded, each by the row's weight.</summary>
/// <param name="Weight">Of 1.</param>
/// <param name="Loss">Of the loss.</param>
/// <param name="ResidualSquares">Of the squared residual.</param>
/// <param name="Constant">Of the expansion's value at the centering bias.</param>
internal readonly record struct TaylorTotals(double Weight, double Loss, double ResidualSquares, double Constant)
{
    public static TaylorTotals operator +(TaylorTotals a, TaylorTotals b) =>
        new(a.Weight + b.Weight, a.Loss + b.Loss, a.ResidualSquares + b.ResidualSquares, a.Constant + b.Constant);
}

/// <summary>The second-order expansion of every fit's loss, from one pass.</summary>
/// <param name="grams">The cross products under the working weights and response.</param>
/// <param name="totals">By fold.</param>
internal sealed class TaylorGrams(FoldGrams grams, IReadOnlyDictionary<short, TaylorTotals> totals)
{
    /// <summary>The true mean loss of the training rows at the scores of the expansion.</summary>
    public double Loss => Without(RowBlock.NoFold).Loss / Without(RowBlock.NoFold).Weight;

    /// <summary>
    /// What a change of the loss is measured against: the loss, or half the dispersion if that is less, as when wild labels
    /// make up most of a robust loss.
    /// </summary>
    public double Scale => Math.Min(Loss, Without(RowBlock.NoFold).ResidualSquares / grams.All.Weight / 2);

    /// <summary>The expansion of all training rows.</summary>
    public TaylorForm Training => Form(grams.All, Without(RowBlock.NoFold));

    public TaylorLoss LossWithout(short fold)
    {
        TaylorTotals own = Without(fold);
        TaylorForm training = Form(grams.Without(fold), own);
        double residualSize = Math.Sqrt(own.ResidualSquares / own.Weight);
        if (fold == RowBlock.NoFold)
            return new TaylorLoss(training, residualSize);

        var gradient = new double[training.Size];
        if (fold == RowBlock.ValidationFold)
        {
            TaylorForm validation = Form(grams.Validation, totals[fold]);
            return new TaylorLoss(training, residualSize, (point, _) => validation.Evaluate(point, gradient) / validation.Weight);
        }

        TaylorForm all = Training;
        return new TaylorLoss(training, residualSize, (point, sum) => (all.Evaluate(point, gradient) - sum) / totals[fold].Weight);
    }

    private TaylorForm Form(CrossProducts products, TaylorTotals sums) => new(products, sums.Constant, sums.Weight, grams.Center);

    private TaylorTotals Without(short fold) => totals
        .Where(pair => pair.Key != RowBlock.ValidationFold && (pair.Key != fold || fold == RowBlock.NoFold))
        .Aggregate(default(TaylorTotals), (sum, pair) => sum + pair.Value);
}
