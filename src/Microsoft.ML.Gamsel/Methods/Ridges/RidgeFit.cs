using MathNet.Numerics.RootFinding;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Ridges;

/// <summary>
/// One group's ridge regression at any strength, with the bias at its best: the smoother that boosting and stepwise
/// search apply. Its input z is minus the loss's gradient where the group is zero. A span of length 1 means the line alone.
/// </summary>
internal abstract class RidgeFit
{
    // A ridge under this share of the curvature shrinks nothing that rounding has left.
    private const double WeakestRidge = 1e-18;

    // On the logarithm of the ridge.
    private const double RidgeAccuracy = 1e-9;
    private const int MostRootSteps = 200;

    /// <summary>The sum of the penalized directions' curvatures, each over its roughness.</summary>
    protected abstract double TotalCurvature { get; }

    /// <param name="model">Gives the group's Hessian.</param>
    /// <param name="set">The model's columns, which hold the group's.</param>
    /// <param name="design">All columns.</param>
    /// <param name="group">The group.</param>
    /// <param name="width">How many of its columns are fitted.</param>
    /// <param name="lineRidge">The ridge on its line, if it has one. Infinity leaves the line out.</param>
    public static RidgeFit Of(QuadraticModel model, WorkingSet set, Design design, int group, int width, double lineRidge)
    {
        ColumnGroup columns = design.Groups[group];
        if (columns.Indicators is { } levels)
            return new LevelRidge(model.Means.Slice(set.Slot(group, 0), width), levels.Scale);

        var hessian = new double[width * width];
        model.WriteHessian([(group, width)], hessian);
        double[] roughness = columns.Curve?.Roughness[..width] ?? [.. Enumerable.Repeat(1.0, width)];
        return new CurveRidge(hessian, roughness, columns.HasLine ? lineRidge : null, model.BiasCurvature);
    }

    /// <summary>How far the fit lowers the loss.</summary>
    public abstract double Gain(ReadOnlySpan<double> z, double ridge);

    public abstract void Solve(ReadOnlySpan<double> z, double ridge, Span<double> result);

    /// <summary>Adds the group's Hessian times a vector.</summary>
    public abstract void AddProduct(ReadOnlySpan<double> vector, Span<double> result);

    public abstract double Penalty(ReadOnlySpan<double> beta, double ridge);

    /// <summary>The trace of the smoother S, without the bias and the line.</summary>
    public abstract double Trace(double ridge);

    /// <summary>The trace of 2S - S^2, which is what the smoother gains on pure noise.</summary>
    public abstract double NoiseGain(double ridge);

    /// <summary>The ridge under which <see cref="Trace"/> is this; 0 if there are no more directions than that.</summary>
    public double RidgeForTrace(double target) => RidgeFor(Trace, target);

    /// <summary>The ridge under which <see cref="NoiseGain"/> is this; 0 if there are no more directions than that.</summary>
    public double RidgeForNoiseGain(double target) => RidgeFor(NoiseGain, target);

    private double RidgeFor(Func<double, double> freedom, double target)
    {
        if (target <= 0)
            return double.PositiveInfinity;
        double weakest = WeakestRidge * TotalCurvature;
        if (!(weakest > 0 && freedom(weakest) > target + RidgeAccuracy))
            return 0;

        // Neither measure exceeds twice the curvature over the ridge.
        double strongest = 2 * TotalCurvature / target;
        return Math.Exp(Brent.FindRoot(
            log => freedom(Math.Exp(log)) - target, Math.Log(weakest), Math.Log(strongest), RidgeAccuracy, MostRootSteps));
    }
}
