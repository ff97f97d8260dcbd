using Microsoft.ML.Gamsel.Families;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>Finds Huber's delta from the data: 1.345 robust standard deviations of the residuals, which is 95% efficient on normal noise.</summary>
internal static class HuberScale
{
    private const double Tuned = 1.345, NormalMedianDeviation = 0.6745;
    private const int SampledRows = 50_000, Rounds = 2;

    // A label this many robust standard deviations out pulls as hard as any further one, whose loss would round away that of all other rows.
    private const double FarOut = 1e8;

    // A pilot's bound is close, because BIC sees no gain in a loss that wild labels make up most of.
    private const double FarOutForPilot = 10;

    /// <param name="data">The rows.</param>
    /// <param name="given">The user's delta, if any.</param>
    /// <param name="fit">Fits a pilot model under a loss, and chooses its step without folds.</param>
    public static (Huber Loss, double Delta) Estimate(TrainingData data, double? given, Func<FitProblem, Solution> fit)
    {
        (double center, double spread) = Summarize(data, null);
        (double start, double residualSpread) = Summarize(data, Coefficients.OfBias(0));
        double delta = given ?? Tuned * residualSpread;
        for (int round = 0; given is null && round < Rounds && delta > 0; round++)
        {
            Solution pilot = fit(new FitProblem(data, Loss(FarOutForPilot), []));
            double remaining = Math.Max(1 - InformationCriteria.DegreesOfFreedom(pilot) / data.Profile.Labels.Rows, 0.25);
            delta = Math.Max(Tuned * Summarize(data, pilot.Coefficients).Spread / Math.Sqrt(remaining), 1e-2 * delta);
        }

        delta = delta > 0 ? delta : 1;
        return (Loss(FarOut), delta);

        Huber Loss(double reach) => new(delta, start, center - reach * Math.Max(spread, delta), center + reach * Math.Max(spread, delta));
    }

    // The median of a model's residuals, or with no model of the labels, and their median absolute deviation. That is of the
    // deviations that are not zero, so that a label with one common value has a scale too.
    private static (double Median, double Spread) Summarize(TrainingData data, Coefficients? model)
    {
        var residuals = new List<(double Value, double Weight)>();
        var eta = new double[RowBlock.Capacity];
        double share = (double)SampledRows / data.Profile.Labels.Rows;
        foreach (RowBlock block in data.Rows.Blocks.Where(block => !block.IsValidation))
        {
            data.Workers.CheckAlive();
            model?.Score(data.Design, block, eta);
            for (int i = 0; i < block.Count; i++)
            {
                if (block.Headers.Draws[i] <= share * uint.MaxValue)
                    residuals.Add((block.Headers.Labels[i] - eta[i], block.Headers.Weights[i]));
            }
        }

        double median = Median(residuals);
        return (median, Median([.. residuals.Where(r => r.Value != median).Select(r => (Math.Abs(r.Value - median), r.Weight))]) / NormalMedianDeviation);
    }

    private static double Median(List<(double Value, double Weight)> values)
    {
        values.Sort();
        double remaining = values.Sum(value => value.Weight) * (0.5 - 1e-11);
        return values.Find(value => (remaining -= value.Weight) <= 0).Value;
    }
}
