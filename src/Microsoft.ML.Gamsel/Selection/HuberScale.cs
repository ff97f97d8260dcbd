using Microsoft.ML.Gamsel.Families;
using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>
/// Finds Huber's delta from the data: 1.345 robust standard deviations of the residuals, which is 95% efficient on normal
/// noise.
/// </summary>
internal static class HuberScale
{
    private const double Tuned = 1.345;

    // The median absolute deviation of a standard normal variable.
    private const double NormalMedianDeviation = 0.6745;

    // Delta need only be roughly right, so a sample of the rows and two pilots will do.
    private const int SampledRows = 50_000;
    private const int Rounds = 2;

    // A pilot that nearly interpolates says little of the noise. These bound the correction for its degrees of freedom,
    // and how far one round can lower delta.
    private const double LeastRemainingShare = 0.25;
    private const double LeastDeltaRatio = 1e-2;

    // A little under a half, so that rounding does not choose between two middle values.
    private const double Half = 0.5 - 1e-11;

    // A label this many robust standard deviations out pulls as hard as any further one, whose loss would round away
    // that of all other rows.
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
            double used = InformationCriteria.DegreesOfFreedom(pilot) / data.Profile.Labels.Rows;
            double remaining = Math.Max(1 - used, LeastRemainingShare);
            double pilotSpread = Summarize(data, pilot.Coefficients).Spread;
            delta = Math.Max(Tuned * pilotSpread / Math.Sqrt(remaining), LeastDeltaRatio * delta);
        }

        delta = delta > 0 ? delta : 1;
        return (Loss(FarOut), delta);

        Huber Loss(double reach)
        {
            double distance = reach * Math.Max(spread, delta);
            return new Huber(delta, start, center - distance, center + distance);
        }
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
        List<(double Value, double Weight)> deviations =
            [.. residuals.Where(r => r.Value != median).Select(r => (Math.Abs(r.Value - median), r.Weight))];
        return (median, Median(deviations) / NormalMedianDeviation);
    }

    private static double Median(List<(double Value, double Weight)> values)
    {
        values.Sort();
        double remaining = values.Sum(value => value.Weight) * Half;
        foreach ((double value, double weight) in values)
        {
            remaining -= weight;
            if (remaining <= 0)
                return value;
        }

        return 0;
    }
}
