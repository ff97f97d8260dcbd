using MathNet.Numerics.RootFinding;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Methods.Tuning;

/// <summary>
/// Finds how much to smooth the pinball loss. Smoothing pushes a quantile outward and fitting pulls it inward, so at the end
/// the bias is moved to where the right share of the leave-one-out residuals lies below it.
/// </summary>
/// <param name="level">The share of labels that should lie below the score.</param>
/// <param name="isUnpenalized">Whether the user asks for the plain loss, with nothing to choose.</param>
internal sealed class QuantileTuner(double level, bool isUnpenalized) : LossTuner
{
    // A logistic variable of this scale has a standard deviation of about 1.
    private const double WidthPerSpacing = 0.6;

    // Beyond this share of the tail, its few outermost rows would set the spacing.
    private const double MostOfTail = 0.8;

    // With a width for this many degrees of freedom to a row of the tail, the shapes are already those of the bulk.
    private const double MostFreedomPerRow = 2;

    // A model with fewer degrees of freedom may be a pilot that has missed something.
    private const double LeastFreedom = 5;

    // With no evidence to weigh, the fit can come this much nearer to that of the plain pinball loss.
    private const double UnpenalizedShare = 0.2;

    // In robust standard deviations. Ties leave no spacing, and a path's first steps cannot use a width that is lost among
    // their residuals. The labels' own spacing says little of the noise, so the first width is generous.
    private const double LeastOfResiduals = 0.02;
    private const double LeastOfLabels = 3e-3;
    private const double FirstOfLabels = 0.2;

    // The fit hardly depends on the width within this factor.
    private const double MaterialRatio = 2;

    // In widths: how far the best bias of the smoothed loss can be from the sample's quantile, and how well it is found.
    private const double Bracket = 1000;
    private const double Accuracy = 1e-8;

    private LabelBulk? _bulk;
    private Quantile? _loss;
    private double _width;
    private double _leastWidth;
    private double _shift;

    protected override Family Loss => _loss!;

    protected override string Report => Invariant($"The pinball loss of level {level} is smoothed by a width of {_width:G6}.");

    private double Tail => Math.Min(level, 1 - level);

    protected override void Start(TrainingData data, FitLog log)
    {
        long rows = data.Profile.Labels.Rows;
        if (Tail * rows < 1)
        {
            log.Warning(
                Invariant($"QuantileLevel is {level}, so not one of the {rows} rows is expected beyond that quantile, ")
                + "and more new labels will pass the score than it says. Use a level nearer to 0.5, or more rows.");
        }

        WeightedValues labels = ScoredRows.Take(data, null).Residuals();
        WeightedValues lessOffsets = ScoredRows.Take(data, Coefficients.OfBias(0)).Residuals();
        double spread = lessOffsets.Spread() is > 0 and double found ? found : 1;
        _bulk = new LabelBulk(lessOffsets.Quantile(level), labels.Median, LabelBulk.FarOut * Math.Max(labels.Spread(), spread));
        _leastWidth = LeastOfLabels * spread;
        Use(Math.Max(WidthFor(lessOffsets, data, LeastFreedom), FirstOfLabels * spread), lessOffsets);
    }

    protected override bool Learn(TrainingData data, Solution model, bool mayKeep)
    {
        WeightedValues residuals = LeftOutResiduals(data, model);
        double width = WidthFor(residuals, data, Math.Max(InformationCriteria.DegreesOfFreedom(model), LeastFreedom));
        bool isMaterial = Math.Max(width / _width, _width / width) > MaterialRatio;
        if (isMaterial || !mayKeep)
            Use(width, residuals);
        return isMaterial;
    }

    protected override void Accept(TrainingData data, Solution model) => _shift = LeftOutResiduals(data, model).Quantile(level);

    protected override FittedPath Finish(FittedPath fitted) => fitted with
    {
        Steps = Array.ConvertAll(fitted.Steps, step => step with { Bias = step.Bias + _shift }),
        QuantileLevel = level,
    };

    // Leaving a row out moves its residual by the loss's slope times the row's leverage, for which the mean one stands.
    private WeightedValues LeftOutResiduals(TrainingData data, Solution model)
    {
        WeightedValues residuals = ScoredRows.Take(data, model.Coefficients).Residuals();
        double[] slopes = Evaluate(residuals, bias: 0).Slopes;
        double leverage = model.DegreesOfFreedom.Sum() / data.Profile.Labels.EffectiveRows / Density(residuals, slopes);
        double[] moved = [.. residuals.Values.Zip(slopes, (residual, slope) => residual + leverage * slope)];
        return new WeightedValues(moved, residuals.Weights);
    }

    // The width spans a band of levels. The cube root balances its bias against the noise that it saves. The second term
    // takes over when the tail has about as few rows as the model has parameters, and the bulk must lend its shapes.
    private double WidthFor(WeightedValues residuals, TrainingData data, double freedom)
    {
        double freedomPerRow = freedom / (Tail * data.Profile.Labels.EffectiveRows);
        double wanted = Math.Cbrt(freedomPerRow) + Math.Min(freedomPerRow, MostFreedomPerRow);
        double measured = Math.Min(wanted, MostOfTail);

        // The shorter side is not misled by a gap or by wild labels.
        double quantile = residuals.Quantile(level);
        double below = quantile - residuals.Quantile(level - measured * Tail);
        double above = residuals.Quantile(level + measured * Tail) - quantile;
        double spacing = Math.Min(below, above) * (wanted / measured);
        double width = Math.Max(WidthPerSpacing * spacing, LeastOfResiduals * residuals.Spread());
        return Math.Max(isUnpenalized ? UnpenalizedShare * width : width, _leastWidth);
    }

    // Scales the loss at its best bias, so that the rest of the library can treat it like a squared one.
    private void Use(double width, WeightedValues residuals)
    {
        _width = width;
        double quantile = residuals.Quantile(level);
        Brent.TryFindRoot(MeanSlope, -Bracket, Bracket, Accuracy, maxIterations: 100, out double widths);
        (double[] losses, double[] slopes) = Evaluate(residuals, quantile + widths * width);
        double density = Density(residuals, slopes);
        double dispersion = residuals.MeanOf([.. slopes.Select(slope => slope * slope)]) / density;
        double perDeviance = dispersion / (2 * residuals.MeanOf(losses));
        _loss = new Quantile(level, width, 1 / density, _bulk)
        {
            DispersionPerDeviance = double.IsNormal(perDeviance) ? perDeviance : 1,
        };

        double MeanSlope(double shift) => residuals.MeanOf(Evaluate(residuals, quantile + shift * width).Slopes);
    }

    // The unscaled loss of each residual once the bias has moved, and minus its derivative.
    private (double[] Losses, double[] Slopes) Evaluate(WeightedValues residuals, double bias)
    {
        var losses = new double[residuals.Values.Length];
        var slopes = new double[losses.Length];
        var plain = new Quantile(level, _width, scale: 1, _bulk! with { Center = bias });
        plain.Evaluate(residuals.Values, [.. Enumerable.Repeat(bias, losses.Length)], losses, slopes);
        return (losses, slopes);
    }

    // Of the smoothed residuals at the bias, which is the loss's mean second derivative. It counts at least a part of a row.
    private double Density(WeightedValues residuals, double[] slopes)
    {
        double near = residuals.MeanOf([.. slopes.Select(slope => (level - slope) * (1 - level + slope))]);
        return Math.Max(near, level * (1 - level) / slopes.Length) / _width;
    }
}
