using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>The best model with no terms.</summary>
/// <param name="Bias">Its one coefficient.</param>
/// <param name="Value">The loss there.</param>
internal sealed record NullModel(double Bias, LossValue Value)
{
    // It sets lambda-max, so it is solved closely.
    private const double Tolerance = 1e-10;
    private const int MostNewtonSteps = 200;

    // Residuals that are this nearly all of one sign, at the best bias, are the rounding of a constant label.
    private const double Uncentered = 0.999;

    public double Loss => Value.Loss;

    /// <summary>What optimality gaps are measured against. It is huge if there is nothing to fit.</summary>
    public double Scale =>
        Math.Abs(Value.BiasGradient) >= Uncentered * Value.ResidualSize ? double.MaxValue : Value.ResidualSize;

    /// <summary>Moves a point whose working set is empty to the null model, by Newton's method.</summary>
    public static NullModel Solve(SmoothLoss loss, Iterate point)
    {
        LossValue value = point.Evaluate(loss);
        for (int step = 0; step < MostNewtonSteps; step++)
        {
            if (!(Math.Abs(value.BiasGradient) > Tolerance * value.ResidualSize))
                break;
            double before = point.Bias;
            double allowed = Stopping.WithRounding(value.Loss, 0);
            point.BeginStep();
            point.FollowWithBias(loss.Approximate(point.Set, point.Gradient, !loss.IsQuadratic), value.BiasGradient);
            point.Backtrack(() =>
            {
                value = point.Evaluate(loss);
                return value.Loss <= allowed;
            });
            if (point.Bias == before)
                break;
        }

        return new NullModel(point.Bias, value);
    }
}
