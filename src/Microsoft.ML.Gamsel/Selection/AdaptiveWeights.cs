using System.Numerics.Tensors;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>A first-stage model, and the power that its effects are raised to.</summary>
internal sealed record Pilot(Coefficients Model, double Power);

/// <summary>
/// Divides each penalty by a power of what a first stage found there, so that strong effects are barely shrunk and weak
/// ones drop out.
/// </summary>
internal static class AdaptiveWeights
{
    /// <summary>
    /// The second stage's penalties. A line and its curves are weighed apart, and a part that was zero stays out unless
    /// it is unpenalized.
    /// </summary>
    public static GroupPenalty[] Apply(GroupPenalty[] penalties, Pilot? pilot, FitProblem problem)
    {
        if (pilot is null)
            return penalties;

        GroupPenalty[] adapted = Array.ConvertAll(
            penalties,
            own => own.LineWeight == 0 || own.GroupWeight == 0 ? Weigh(own, 0, 0) : GroupPenalty.Excluded);
        for (int i = 0; i < pilot.Model.Groups.Length; i++)
        {
            int group = pilot.Model.Groups[i];
            ReadOnlySpan<double> beta = pilot.Model[i];
            GroupPenalty penalty = penalties[group];
            if (double.IsInfinity(penalty.LineWeight))
            {
                adapted[group] = Weigh(penalty, 0, RootMeanSquare(problem.Data.Design.Groups[group], beta));
                continue;
            }

            // The pilot's roughness is taken out too. Otherwise one rough curve needs a lambda so small that all the
            // noise comes in.
            double curve = beta.Length > 1 ? TensorPrimitives.Norm(beta[1..]) : 0;
            double roughness = curve > 0 ? penalty.CurveNorm(beta) / curve : 1;
            GroupPenalty relieved = penalty with { GroupWeight = penalty.GroupWeight / roughness };
            adapted[group] = Weigh(relieved, Math.Abs(beta[0]), curve);
        }

        return adapted;

        GroupPenalty Weigh(GroupPenalty penalty, double slope, double rest) => penalty with
        {
            LineWeight = Divide(penalty.LineWeight, slope),
            GroupWeight = Divide(penalty.GroupWeight, rest),
        };

        double Divide(double weight, double size) =>
            weight == 0 ? 0 : size == 0 ? double.PositiveInfinity : weight / Math.Pow(size / problem.EffectUnit, pilot.Power);
    }

    /// <summary>The size of a group's effect over the training rows.</summary>
    public static double RootMeanSquare(ColumnGroup group, ReadOnlySpan<double> coefficients)
    {
        var shape = new Shape();
        group.Describe(coefficients, shape);
        return Math.Sqrt(shape.MeanSquare);
    }
}
