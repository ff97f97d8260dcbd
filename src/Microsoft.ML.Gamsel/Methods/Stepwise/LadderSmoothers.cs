using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Methods.Ridges;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Methods.Stepwise;

/// <summary>Backfitting on a quadratic model of the loss, with a smoother for every level of every group.</summary>
/// <param name="design">The columns.</param>
/// <param name="point">Its coefficients move with the model. Its bias does not.</param>
/// <param name="ladders">One per group.</param>
/// <param name="checkAlive">Throws when the fit is cancelled.</param>
internal sealed class LadderSmoothers(Design design, Iterate point, Ladder[] ladders, Action checkAlive)
{
    // Made when first needed, for one version of the Hessian.
    private readonly RidgeFit?[] _fits = new RidgeFit?[ladders.Length];
    private readonly double?[][] _ridges = Array.ConvertAll(ladders, ladder => new double?[ladder.Count]);
    private readonly double[] _scratch = new double[3 * design.Groups.Select(group => group.Size).DefaultIfEmpty().Max()];
    private object? _version;

    public QuadraticModel Model { get; private set; } = null!;

    public void Use(QuadraticModel model)
    {
        Model = model;
        if (model.Version == _version)
            return;
        _version = model.Version;
        Array.Clear(_fits);
        Array.ForEach(_ridges, Array.Clear);
    }

    /// <summary>How far each level of a group lowers the loss from that without the group, with the others held.</summary>
    public double[] Gains(int group)
    {
        checkAlive();
        Span<double> beta = point.Of(group);
        Span<double> z = _scratch.AsSpan(0, beta.Length);
        Model.Gradient(group, z);
        FitOf(group).AddProduct(beta, z);
        var gains = new double[ladders[group].Count];
        for (int level = 0; level < gains.Length; level++)
        {
            int width = ladders[group].Width(level, z.Length);
            gains[level] = width == 0 ? 0 : FitOf(group).Gain(z[..width], RidgeOf(group, level));
        }

        return gains;
    }

    /// <summary>Replaces a group by the smooth of its partial residual.</summary>
    /// <returns>The change in the loss, and the size of the move as a gradient.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double LossChange, double Size) Update(int group, int level)
    {
        Span<double> beta = point.Of(group);
        int width = ladders[group].Width(level, beta.Length);
        if (width <= 1 && design.Groups[group].IsStraight(beta))
            beta = beta[..1];
        Span<double> gradient = _scratch.AsSpan(0, beta.Length);
        Span<double> z = _scratch.AsSpan(beta.Length, beta.Length);
        Span<double> step = _scratch.AsSpan(2 * beta.Length, beta.Length);
        RidgeFit fit = FitOf(group);
        Model.Gradient(group, gradient);
        gradient.CopyTo(z);
        fit.AddProduct(beta, z);
        step.Clear();
        if (width > 0)
            fit.Solve(z[..width], RidgeOf(group, level), step[..width]);
        for (int k = 0; k < beta.Length; k++)
            (beta[k], step[k]) = (step[k], step[k] - beta[k]);
        Model.Move(group, step);

        z.Clear();
        fit.AddProduct(step, z);
        double squares = Math.Max(TensorPrimitives.Dot<double>(step, z), 0);
        return (squares / 2 - TensorPrimitives.Dot<double>(gradient, step), Math.Sqrt(squares * Model.BiasCurvature));
    }

    /// <summary>Sweeps over the groups that have an effect until none moves by more than the tolerance.</summary>
    /// <returns>The change in the loss, the largest move of all, and the number of sweeps.</returns>
    public (double LossChange, double LargestMove, int Sweeps) Backfit(int[] levels, double tolerance, int mostSweeps)
    {
        List<int> active = point.Set.Groups.FindAll(group => ladders[group].Freedom[levels[group]] > 0);
        double lossChange = 0;
        double largestOfAll = 0;
        double largest = double.PositiveInfinity;
        int sweeps = 0;
        for (; largest > tolerance && sweeps < mostSweeps; sweeps++)
        {
            checkAlive();
            largest = 0;
            foreach (int group in active)
            {
                (double change, double size) = Update(group, levels[group]);
                lossChange += change;
                largest = Math.Max(largest, size);
            }

            largestOfAll = Math.Max(largestOfAll, largest);
        }

        return (lossChange, largestOfAll, sweeps);
    }

    /// <summary>Runs something that moves the model and the coefficients, and then puts both back.</summary>
    public T Try<T>(Func<T> trial)
    {
        point.BeginStep();
        Model.Mark();
        T result = trial();
        Model.Keep(0);
        point.Set.Copy(point.Start, point.Beta);
        return result;
    }

    /// <summary>The sum of the smoothers' roughness penalties.</summary>
    public double Penalty(int[] levels) => point.Set.Groups.Sum(group =>
    {
        int width = ladders[group].Width(levels[group], point.Set.Width(group));
        return width == 0 ? 0 : FitOf(group).Penalty(point.Of(group)[..width], RidgeOf(group, levels[group]));
    });

    /// <summary>The trace of a level's smoother. It is less than the ladder says if the rows cannot carry that much.</summary>
    public double DegreesOfFreedom(int group, int level) =>
        (ladders[group].HasLine ? 1 : 0) + FitOf(group).Trace(RidgeOf(group, level));

    private RidgeFit FitOf(int group) =>
        _fits[group] ??= RidgeFit.Of(Model, point.Set, design, group, point.Set.Width(group), ladders[group].LeastRidge);

    private double RidgeOf(int group, int level)
    {
        Ladder ladder = ladders[group];
        double ofCurves = ladder.Freedom[level] - (ladder.HasLine ? 1 : 0);
        return _ridges[group][level] ??= Math.Max(FitOf(group).RidgeForTrace(ofCurves), ladder.LeastRidge);
    }
}
